#!/usr/bin/env python3
"""Learn how a related dialect's words differ from ours, and respell its text to match.

Our words are those of --transcripts and --text. OUT has changes.txt, the rules that were learnt; text.txt, the related
text respelled; word_list.txt, that dialect's words with their counts in both spellings; and variants.txt, the pairs
that both sides' words bear out, for utils/add_variants.py.

example: utils/respell_text.py --lang hr --transcripts data/train --related-text standard.txt data/respelled
"""

from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.dialects import respell_text


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.add_argument("--transcripts", type=Path, required=True, metavar="DATA")
    parser.files("--text", "more text in our dialect")
    parser.files("--related-text", "text in the other dialect")
    parser.add_argument("--related-lang", metavar="CODE", help="its language, if not --lang")
    args = parser.parse_args()
    if not args.related_text:
        parser.error("--related-text is needed")
    related = load_language(args.related_lang or args.lang)
    respell_text(args.transcripts, args.text, language_of(args), args.related_text, related, args.out)


if __name__ == "__main__":
    run(main)
