#!/usr/bin/env python3
"""Complete a language's alphabet from your text, and print what to give as --lang from then on.

That is the path of OUT/CODE.toml. It is --lang itself if that names a file, ours or yours, or if the text has no letter
that the language lacks.

example: lang=$(utils/learn_language.py --lang mdw --data data/read --text news.txt data/language)
"""

import contextlib
import shutil
from collections import Counter
from pathlib import Path

from tickerasr.cli.script import Parser, language_of, print_path, run
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.tables import read_rows
from tickerasr.languages.documents.reader import DOCUMENT_SUFFIXES, running_text
from tickerasr.languages.language import Language
from tickerasr.languages.learning import is_built, learnt_language
from tickerasr.languages.letter_use import main_script, tokens_of
from tickerasr.media.folders import files_in
from tickerasr.progress import say
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.add_argument("--data", type=Path, action="append", default=[], help="a data directory, with text as written")
    parser.files("--text", "more text in the language: plain, HTML or subtitles")
    parser.add_argument("--documents", type=Path, action="append", default=[], metavar="DIR", help="a folder of such")
    args = parser.parse_args()
    language = language_of(args)
    if not is_built(args.lang, language):
        print_path(args.lang)
        return
    documents = [path for folder in args.documents for path in files_in(folder, DOCUMENT_SUFFIXES)]
    step = Step(
        args.out, [*(folder / "text" for folder in args.data), *args.text, *documents, language.path], args.encoding
    )
    if not step.is_current():
        learnt = _learnt(language, args.data, args.text, documents)
        with step.building() as draft:
            if learnt:
                shutil.copyfile(learnt.path, draft / language.path.name)
                say(f"{args.out}: the phones of {learnt.name} are {' '.join(learnt.phones)}")
    path = args.out.absolute() / language.path.name
    print_path(path if path.is_file() else args.lang)


def _learnt(language: Language, folders: list[Path], texts: list[Path], documents: list[Path]) -> Language | None:
    spoken: Counter[str] = Counter()
    written: Counter[str] = Counter()
    for folder in folders:
        if not (folder / "text").is_file():
            raise TickerAsrError(f"{folder}: is not a whole data directory, as it has no text. See docs/formats.md.")
        spoken += tokens_of(text for _, _, text in read_rows(folder / "text"))
    for path in texts:
        written += tokens_of(running_text(path, language))
    for path in documents:
        with contextlib.suppress(TickerAsrError):  # a bad one is named when it is read for its words
            spoken += tokens_of(running_text(path, language))
    if language.guessed_letters and not main_script(spoken + written):
        sources = " ".join(map(str, [*folders, *texts])) or f"--lang {language.code}"
        raise TickerAsrError(f"{sources}: there are no words to learn the alphabet from. Give text in {language.name}.")
    return learnt_language(language, spoken, written)


if __name__ == "__main__":
    run(main)
