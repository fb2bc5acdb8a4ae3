#!/usr/bin/env python3
"""End a run of the main job: say what was harvested, how far to trust it, where the model is, and what to do next.

example: utils/sum_up.py work/bootstrap
"""

from tickerasr.cli.script import Parser, run
from tickerasr.runs.summary import sum_up


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.add_argument("--last-stage", type=int, default=99, metavar="N", help="at which the run has stopped")
    parser.add_argument("--prefix", default="", help="what must be typed before `tickerasr`")
    args = parser.parse_args()
    sum_up(args.work, args.last_stage, args.prefix)


if __name__ == "__main__":
    run(main)
