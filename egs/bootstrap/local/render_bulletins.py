#!/usr/bin/env python3
"""Render news bulletins, with synthetic voices or with the real speech of a corpus, under a ticker.

OUT has videos/ and test/, a data directory of held-out speech. The truth is in shown/<video>.txt and in truth/, where
`shared` has each sentence's words that are both shown and said.

example: local/render_bulletins.py --lang tr work/rendered
"""

from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, language_of, run
from tickerasr.studies.demonstration.channel import render_bulletins
from tickerasr.studies.demonstration.running_order import BulletinOptions


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.add_argument("--speech", type=Path, help="a folder with the data directories train and test")
    parser.jobs()
    args = parser.parse_args()
    render_bulletins(language_of(args), args.speech, [], BulletinOptions.load(), args.out, jobs_of(args))


if __name__ == "__main__":
    run(main)
