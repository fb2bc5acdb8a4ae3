#!/usr/bin/env python3
"""Turn transcribed speech into a seed, a development set, and long recordings with damaged, buried transcripts.

example: local/make_loose_corpus.py --lang ru --text prose.txt data/speech work/found
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.studies.found_speech.damaged_corpus import make_loose_corpus


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("speech", "out")
    parser.language()
    parser.files("--text", "unrelated prose (default: the language's common words at random)")
    args = parser.parse_args()
    make_loose_corpus(args.speech, args.text, language_of(args), args.out)


if __name__ == "__main__":
    run(main)
