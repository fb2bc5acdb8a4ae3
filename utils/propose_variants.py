#!/usr/bin/env python3
"""Propose pairs of words that are one word in two dialects, such as rijeka and reka, as OUT/variants.txt.

Each side is running text or `word count` lines. Copy the file, edit it, and give it to utils/add_variants.py.

example: utils/propose_variants.py --lang hr --text hr.txt --related-lang sr --related-text sr.txt data/variants
"""

from collections import Counter

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.languages.language import load_language
from tickerasr.languages.variants import propose_variants, variant_lines
from tickerasr.languages.wordlists import read_counts
from tickerasr.progress import say
from tickerasr.work.step import Step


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
    language = language_of(args)
    related = load_language(args.related_lang or args.lang)
    if not language.alternations:
        raise TickerAsrError(f"{language.path}: lists no `alternations` between dialects. See docs/languages.md.")
    step = Step(
        args.out, [*args.text, *args.related_text, language.path, related.path], [len(args.text), args.encoding]
    )
    if step.is_current():
        return

    own = sum((read_counts(path, language) for path in args.text), Counter[str]())
    other = sum((read_counts(path, related) for path in args.related_text), Counter[str]())
    pairs = [pair for pair in propose_variants(own, other, language) if all(map(language.pronounce, pair))]
    with step.building() as draft:
        write_lines(draft / "variants.txt", variant_lines(pairs, own, other))
    say(f"{args.out / 'variants.txt'}: {len(pairs)} pairs")


if __name__ == "__main__":
    run(main)
