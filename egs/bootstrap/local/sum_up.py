#!/usr/bin/env python3
"""End a run of the main job: say what was harvested, how far to trust it, where the model is, and what to do next.

example: local/sum_up.py --with-model work/bootstrap
"""

from tickerasr.cli.script import Parser, run
from tickerasr.progress import tell
from tickerasr.runs.summary import ending


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.add_argument("--with-model", action="store_true", help="the run has made model/ and results.json")
    parser.add_argument("--prefix", default="", help="what must be typed before `tickerasr`")
    args = parser.parse_args()
    lines = [
        f"{heading + ':' * bool(heading):11}{line}" for heading, line in ending(args.work, args.with_model, args.prefix)
    ]
    tell("\n".join(["", *lines]))


if __name__ == "__main__":
    run(main)
