#!/usr/bin/env python3
"""Gather the text that was on screen but was not harvested into WORK/data/unspoken, for the language models.

The held-out videos give none. Nor does a line that shares a run of words with the development set or a test set,
since it may be the same story from another source or another day. Nor does text that a listener threw out.

example: local/unspoken_text.py work
"""

from tickerasr.cli.script import Parser, run
from tickerasr.harvest.unspoken import gather_unspoken


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    gather_unspoken(parser.parse_args().work)


if __name__ == "__main__":
    run(main)
