"""The options that several of a recogniser's scripts share, and the records that they become."""

import argparse
from pathlib import Path

from tickerasr.cli.script import Parser, settings_of
from tickerasr.speech.recognition.dict_dir import Pronouncing
from tickerasr.speech.recognition.phone_sets import DictOptions


def add_pronouncing(parser: Parser) -> None:
    parser.language()
    parser.add_argument("--lexicon", type=Path, help="lines of `word phone phone ...`")
    parser.add_argument("--phone-classes", type=Path, help="a class of phones a line, for the tree to ask about")
    parser.add_argument("--noises", default="", help="tags that each get a phone, as in '[breath] [music]'")
    parser.settings(DictOptions)


def pronouncing_of(args: argparse.Namespace) -> Pronouncing:
    return Pronouncing(args.lang, args.lexicon, args.phone_classes, args.noises, settings_of(args, DictOptions))
