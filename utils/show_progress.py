#!/usr/bin/env python3
"""Show how far a run has come, until it ends. It follows WORK/forecast.json.

example: utils/show_progress.py work/bootstrap &
"""

from tickerasr.cli.script import Parser, run
from tickerasr.runs.progress_bar import show_progress


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    show_progress(parser.parse_args().work)


if __name__ == "__main__":
    run(main)
