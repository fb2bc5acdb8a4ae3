#!/usr/bin/env python3
"""Read the user's text, lexicon and font files once, so that a bad one is refused before any slow work.

example: utils/check_inputs.py --lang tr --text news.txt --lexicon lexicon.txt
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.lexicon import read_lexicon
from tickerasr.languages.documents.reader import running_text
from tickerasr.pictures.glyphs.shaping import Font


def main() -> None:
    parser = Parser(__doc__)
    parser.language()
    for option in ("--text", "--lexicon", "--font"):
        parser.files(option, "a file to check")
    args = parser.parse_args()
    language = language_of(args)
    for path in args.text:
        if not any(any(map(str.isalnum, line)) for line in running_text(path, language)):
            raise TickerAsrError(f"{path}: holds no words. Give a text file in {language.name}.")
    for path in args.lexicon:
        read_lexicon(path)
    for path in args.font:
        Font(path)


if __name__ == "__main__":
    run(main)
