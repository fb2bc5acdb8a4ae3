#!/usr/bin/env python3
"""Write a Kaldi dict directory for some words, from your lexicon and the source that conf/dict.conf names.

Words that get no pronunciation are listed in OUT/missing, and count as the unknown word.
Letters that are common in the words become phones, if --lang is a code whose published alphabet lacks them.

example: utils/prepare_dict.py --lang tr --data data/train data/dict
"""

import argparse
from dataclasses import replace
from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run, settings_of
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, write_lines
from tickerasr.harvest.alternatives import write_alternatives
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lexicon import read_lexicon
from tickerasr.languages.language import Language
from tickerasr.languages.learning import fitted_to_words, is_built
from tickerasr.languages.lm.build import LmOptions
from tickerasr.languages.lm.open_vocabulary import VocabularyOptions
from tickerasr.languages.numbers import NumberSpeller
from tickerasr.progress import say, warn_about
from tickerasr.speech.recognition.dictionary import make_dictionary, read_phone_classes
from tickerasr.speech.recognition.phone_sets import DictOptions, lexicon_for, source_for
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.add_argument("--data", type=Path, action="append", default=[], help="take the words of these transcripts")
    parser.files("--words", "take these words, one a line")
    parser.add_argument("--lexicon", type=Path, help="lines of `word phone phone ...`")
    parser.add_argument("--phone-classes", type=Path, help="a class of phones a line, for the tree to ask about")
    parser.add_argument("--noises", default="", help="tags that each get a phone, as in '[breath] [music]'")
    parser.add_argument(
        "--cmudict",
        choices=("true", "false", "auto"),
        default="auto",
        help="true is short for --pronunciations cmudict, and false for spelling",
    )
    parser.add_argument(
        "--guessed", type=Path, metavar="FILE", help="number words that also get their other forms' pronunciations"
    )
    parser.settings(DictOptions)
    parser.settings(LmOptions, "number_class")
    args = parser.parse_args()
    language = language_of(args)
    fitted = fitted_to_words(language, _words(args)) if is_built(args.lang, language) else language
    source = _source(args, language if fitted.base == language.base else fitted)
    if source == "spelling" or fitted.base != language.base:
        _note_new_phones(fitted, language)
        language = fitted
    inputs = [*(folder / "text" for folder in args.data), *args.words, args.lexicon, args.phone_classes, language.path]
    numbers = NumberSpeller(language).forms() if settings_of(args, LmOptions).number_class else {}
    if args.guessed and args.guessed.exists():
        inputs.append(args.guessed)
        guessed = set(read_lines(args.guessed))
        numbers |= {word: forms for word, forms in NumberSpeller(language).forms().items() if word in guessed}
    # Stamps tell spelling and CMUdict as false and true.
    stamped = {"spelling": False, "cmudict": True}.get(source, source)
    step = Step(args.out, inputs, [args.noises, args.encoding, stamped, bool(numbers)])
    if step.is_current():
        return
    words = _words(args)
    given = read_lexicon(args.lexicon, language.fold) if args.lexicon else None
    forms = {form for word in words & numbers.keys() for form in numbers[word]}
    lexicon = lexicon_for(words | forms, language, given, source)
    dictionary, missing = make_dictionary(words, language, lexicon, args.noises.lower().split(), numbers)
    if len(missing) > 0.9 * len(words):
        raise TickerAsrError(
            f"Hardly any word has a pronunciation ({' '.join(missing[:5])} ...). Check --lang and --lexicon."
        )
    if args.phone_classes:
        classes = read_phone_classes(args.phone_classes, dictionary, language)
        dictionary = replace(dictionary, questions=dictionary.questions + classes)
    with step.building() as draft:
        dictionary.write(draft)
        if args.guessed:
            write_alternatives(numbers, make_dictionary({*numbers, *forms}, language, lexicon)[0].lexicon, draft)
        write_lines(draft / "missing", missing)
    warn_about(missing, "words have no pronunciation", args.out / "missing")
    say(f"{args.out}: {len(dictionary.lexicon)} words")


def _words(args: argparse.Namespace) -> set[str]:
    words = {word for folder in args.data for utterance in DataDir.read(folder) for word in utterance.words}
    return words | {word for path in args.words for line in read_lines(path) for word in line.split()}


def _note_new_phones(fitted: Language, language: Language) -> None:
    new = sorted(set(fitted.phones) - set(language.phones))
    if new:
        say(
            f"These words add phones to {language.name}: {' '.join(new)}. "
            "To have the same ones in every dictionary, take --lang from utils/learn_language.py."
        )


def _source(args: argparse.Namespace, language: Language) -> str:
    if args.cmudict != "auto":
        return "cmudict" if args.cmudict == "true" else "spelling"
    if args.lexicon:
        return "lexicon"
    wanted = settings_of(args, DictOptions).pronunciations
    if wanted != "auto":
        return wanted
    has_subwords = LmOptions.load().units != "words" or VocabularyOptions.load().kind in ("subwords", "both")
    return "spelling" if has_subwords else source_for(language)


if __name__ == "__main__":
    run(main)
