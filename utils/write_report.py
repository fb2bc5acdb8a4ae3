#!/usr/bin/env python3
"""Write WORK/report.html: one self-contained page with the run's results, data, training curves and errors.

It shows whatever the directory holds so far, so it also serves a run that stopped early.

example: utils/write_report.py work/bootstrap
"""

from tickerasr.cli.script import Parser, run
from tickerasr.progress import say
from tickerasr.runs.report.upkeep import update_report


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.add_argument("--title", help="default: the directory's name")
    args = parser.parse_args()
    update_report(args.work, args.title or "")
    say(f"See {args.work / 'report.html'}")


if __name__ == "__main__":
    run(main)
