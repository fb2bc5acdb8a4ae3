"""The options that several of a recogniser's scripts share, and the records that they become."""

import argparse
from pathlib import Path

from tickerasr.cli.script import Parser, settings_of
from tickerasr.languages.lm.lm_dir import Texts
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


def add_texts(parser: Parser) -> None:
    parser.files("--text", "running text, which is normalised here")
    parser.files("--shown-text", "the same, or a folder of it, but of the recordings themselves, and so not private")
    parser.add_argument("--words-of", type=Path, action="append", default=[], metavar="DATA", help="add their words")


def texts_of(args: argparse.Namespace) -> Texts:
    shown = [file for path in args.shown_text for file in (sorted(path.glob("*.txt")) if path.is_dir() else [path])]
    return Texts(args.text, shown, args.words_of)
