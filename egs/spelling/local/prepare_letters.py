#!/usr/bin/env python3
"""Make the data directory WORK/corpus of recordings named SPEAKER/b_1.wav, or SPEAKER/a-n-n_1.wav for a sequence.

Any audio format will do. Without --from, synthetic voices first record the language's letters into WORK/recordings.

example: local/prepare_letters.py --lang en --from ~/letters work/spelling
"""

from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.studies.spoken_letters.recordings import prepare_letters, synthesise_letters


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.language()
    parser.add_argument("--from", dest="source", type=Path, metavar="DIR")
    args = parser.parse_args()
    if not args.source:
        synthesise_letters(language_of(args), args.work / "recordings")
    prepare_letters(args.source or args.work / "recordings", language_of(args), args.work / "corpus")


if __name__ == "__main__":
    run(main)
