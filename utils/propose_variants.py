#!/usr/bin/env python3
"""Propose pairs of words that are one word in two dialects, such as rijeka and reka, as OUT/variants.txt.

Each side is running text or `word count` lines. Copy the file, edit it, and give it to utils/add_variants.py.

example: utils/propose_variants.py --lang hr --text hr.txt --related-lang sr --related-text sr.txt data/variants
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.dialects import write_proposals


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.files("--text", "text in the dialect whose forms are to be written")
    parser.files("--related-text", "text in the other dialect")
    parser.add_argument("--related-lang", metavar="CODE", help="its language, if not --lang")
    args = parser.parse_args()
    if not args.text or not args.related_text:
        parser.error("--text and --related-text are both needed")
    related = load_language(args.related_lang or args.lang)
    write_proposals(args.text, language_of(args), args.related_text, related, args.out)


if __name__ == "__main__":
    run(main)
