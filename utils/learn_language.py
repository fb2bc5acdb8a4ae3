#!/usr/bin/env python3
"""Complete a language's alphabet from your text, and print what to give as --lang from then on.

That is the path of OUT/CODE.toml. It is --lang itself if that names a file, or if the text has no letter that the
language lacks. Our own files are added to only for a text in IPA.

example: lang=$(utils/learn_language.py --lang mdw --data data/read --text news.txt data/language)
"""

from pathlib import Path

from tickerasr.cli.script import Parser, print_path, run
from tickerasr.languages.documents.reader import DOCUMENT_SUFFIXES
from tickerasr.languages.steps import learn_language
from tickerasr.media.annotated_folder import is_annotated_folder
from tickerasr.media.folders import files_in
from tickerasr.timed.annotations.files import ANNOTATION_SUFFIXES


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.add_argument("--data", type=Path, action="append", default=[], help="a data directory, with text as written")
    parser.files("--text", "more text in the language: plain, HTML or subtitles")
    parser.add_argument("--documents", type=Path, action="append", default=[], metavar="DIR", help="a folder of such")
    args = parser.parse_args()
    documents = [path for folder in args.documents for path in files_in(folder, DOCUMENT_SUFFIXES)]
    annotated = list(filter(is_annotated_folder, args.data))
    documents += [path for folder in annotated for path in files_in(folder, ANNOTATION_SUFFIXES)]
    data = [folder for folder in args.data if folder not in annotated]
    print_path(learn_language(args.lang, args.out, data, args.text, documents))


if __name__ == "__main__":
    run(main)
