#!/usr/bin/env python3
"""Score a decode directory's best words again, with each word's variants counted as one. Writes DECODE/normalised.

example: local/score_normalised.py --lang data/language/language.toml exp/sat/decode_test
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.studies.broadcast_news.variant_scoring import score_normalised


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("decode")
    parser.language()
    args = parser.parse_args()
    score_normalised(args.decode, language_of(args))


if __name__ == "__main__":
    run(main)
