#!/usr/bin/env python3
"""Speak made-up news with synthetic voices, into the data directories OUT/train and OUT/test. Their voices differ.

example: local/synthesise_corpus.py --lang tr work/corpus
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.studies.demonstration.speech import DemoOptions, synthesise_corpus


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    args = parser.parse_args()
    synthesise_corpus(language_of(args), DemoOptions.load(), args.out)


if __name__ == "__main__":
    run(main)
