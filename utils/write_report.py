#!/usr/bin/env python3
"""Write WORK/report.html: one self-contained page with the run's results, data, training curves and errors.

It shows whatever the directory holds so far, so it also serves a run that stopped early.

example: utils/write_report.py work/bootstrap
"""

from tickerasr.cli.script import Parser, run
from tickerasr.errors import TickerAsrError
from tickerasr.progress import say
from tickerasr.runs.report.run import write_report


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.add_argument("--title", help="default: the directory's name")
    args = parser.parse_args()
    if not (args.work / "data").is_dir():
        raise TickerAsrError(f"{args.work}: has no data/, so it isn't a work directory. Give the --work of a run.")
    write_report(args.work, args.title or "")
    say(f"See {args.work / 'report.html'}")


if __name__ == "__main__":
    run(main)
