#!/usr/bin/env python3
"""Decode again, giving each utterance the words of its lattice and the other forms of their stems.

LM should have every word of your text. Further forms come from --word-list, or else the language's packaged list.
OUT has its own words.txt, so it is also the GRAPH that steps/score.py wants.

example: local/adapt_lexicon.py --lang ru data/test data/lang_test all.arpa.gz exp/tri/decode_test exp/tri/decode_hdla
"""

from tickerasr.cli.script import Parser, compute_of, language_of, run
from tickerasr.studies.broadcast_news.hdla import adapt_lexicon


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "lang_dir", "lm", "decode", "out")
    parser.language()
    parser.files("--word-list", "text, or lines of `word count`")
    parser.compute()
    args = parser.parse_args()
    inputs = args.data, args.decode, args.lang_dir, args.lm, args.word_list
    adapt_lexicon(*inputs, language_of(args), args.out, compute_of(args))


if __name__ == "__main__":
    run(main)
