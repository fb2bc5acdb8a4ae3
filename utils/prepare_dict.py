#!/usr/bin/env python3
"""Write a Kaldi dict directory for some words, from your lexicon and the source that conf/dict.conf names.

Words that get no pronunciation are listed in OUT/missing, and count as the unknown word.
Letters that are common in the words become phones, if --lang is a code whose published alphabet lacks them.

example: utils/prepare_dict.py --lang tr --data data/train data/dict
"""

from pathlib import Path

from tickerasr.cli.recogniser_options import add_pronouncing, pronouncing_of
from tickerasr.cli.script import Parser, run, settings_of
from tickerasr.languages.lm.build import LmOptions
from tickerasr.speech.recognition.dict_dir import prepare_dict


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.add_argument("--data", type=Path, action="append", default=[], help="take the words of these transcripts")
    parser.files("--words", "take these words, one a line")
    parser.add_argument("--guessed", type=Path, metavar="FILE", help="number words that may be said in any form")
    add_pronouncing(parser)
    parser.settings(LmOptions, "number_class")
    args = parser.parse_args()
    lm = settings_of(args, LmOptions)
    prepare_dict(pronouncing_of(args), args.out, data=args.data, words=args.words, guessed=args.guessed, lm=lm)


if __name__ == "__main__":
    run(main)
