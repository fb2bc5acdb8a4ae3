#!/usr/bin/env python3
"""Write a Kaldi dict directory for some words, from their spelling or from your lexicon.

Words that get no pronunciation are listed in OUT/missing, and count as the unknown word.

example: utils/prepare_dict.py --lang tr --data data/train data/dict
"""

from dataclasses import replace
from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run, settings_of
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, write_lines
from tickerasr.formats.datadir import DataDir
from tickerasr.formats.lexicon import read_lexicon
from tickerasr.jobs.step import Step
from tickerasr.lm.build import LmOptions
from tickerasr.progress import say, warn_about
from tickerasr.recognition.dictionary import make_dictionary, read_phone_classes
from tickerasr.recognition.pronounce import english_lexicon
from tickerasr.text.numbers import NumberSpeller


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
        default="false",
        help="true takes English from CMUdict and espeak-ng; auto does so for English with no --lexicon",
    )
    parser.settings(LmOptions, "number_class")
    args = parser.parse_args()
    language = language_of(args)
    is_english = language.voice.startswith("en") and not args.lexicon
    cmudict = is_english if args.cmudict == "auto" else args.cmudict == "true"
    inputs = [*(folder / "text" for folder in args.data), *args.words, args.lexicon, args.phone_classes, language.path]
    numbers = NumberSpeller(language).forms() if settings_of(args, LmOptions).number_class else {}
    step = Step(args.out, inputs, [args.noises, args.encoding, cmudict, bool(numbers)])
    if step.is_current():
        return
    words = {word for folder in args.data for utterance in DataDir.read(folder) for word in utterance.words}
    words |= {word for path in args.words for line in read_lines(path) for word in line.split()}
    given = read_lexicon(args.lexicon, language.legacy, language.fold) if args.lexicon else None
    if cmudict:
        given = english_lexicon(words, given or {})
    dictionary, missing = make_dictionary(words, language, given, args.noises.lower().split(), numbers)
    if len(missing) > 0.9 * len(words):
        raise TickerAsrError(
            f"Hardly any word has a pronunciation ({' '.join(missing[:5])} ...). Check --lang and --lexicon."
        )
    if args.phone_classes:
        classes = read_phone_classes(args.phone_classes, dictionary, language)
        dictionary = replace(dictionary, questions=dictionary.questions + classes)
    with step.building() as draft:
        dictionary.write(draft)
        write_lines(draft / "missing", missing)
    warn_about(missing, "words have no pronunciation", args.out / "missing")
    say(f"{args.out}: {len(dictionary.lexicon)} words")


if __name__ == "__main__":
    run(main)
