#!/usr/bin/env python3
"""Write texts as spoken words, a sentence a line, in the language's main script.

example: utils/normalise_text.py --lang sr cyrillic.txt data/text_sr
"""

import itertools
from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.files import write_lines
from tickerasr.languages.documents.reader import running_text
from tickerasr.languages.learning import fitted_to_words, is_built
from tickerasr.languages.letter_use import tokens_of
from tickerasr.languages.lm.sources import Kind, Source, write_sources
from tickerasr.languages.normalise import normaliser
from tickerasr.work.step import Step

_SAMPLE_LINES = 5000  # of each text, that show which marks and apostrophes are part of the spelling


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("texts", nargs="+", type=Path)
    parser.add_argument("out", type=Path, help="the directory for text.txt")
    parser.language()
    args = parser.parse_args()
    language = language_of(args)
    if is_built(args.lang, language):
        samples = (itertools.islice(running_text(path, language), _SAMPLE_LINES) for path in args.texts)
        language = fitted_to_words(language, tokens_of(itertools.chain.from_iterable(samples)))
    names = [path.name for path in args.texts]
    step = Step(args.out, [*args.texts, language.path], [args.encoding, names])
    if not step.is_current():
        with step.building() as draft:
            write_lines(draft / "text.txt", map(" ".join, normaliser(language).sentences(args.texts)))
            write_sources([Source(Kind.TEXT, names)], draft / "text.txt")


if __name__ == "__main__":
    run(main)
