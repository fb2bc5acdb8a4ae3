#!/usr/bin/env python3
"""Speak dictation and news with synthetic voices and channels, from your texts or from made-up ones.

OUT has the data directories dictation, train, dev and test. text.txt and related.txt have what was not spoken.

example: local/synthesise_broadcast.py --lang hr --text hr.txt --related-lang sr --related-text sr.txt work/corpus
"""

from tickerasr.cli.script import Parser, jobs_of, language_of, run
from tickerasr.languages.language import load_language
from tickerasr.studies.demonstration.broadcast import synthesise_broadcast
from tickerasr.studies.demonstration.speech import DemoOptions


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.files("--text", "a sentence a line; the end of the first file is spoken")
    parser.files("--related-text", "the same in the other dialect")
    parser.add_argument("--related-lang", required=True, metavar="CODE", help="its language")
    parser.jobs()
    args = parser.parse_args()
    dialects = [(language_of(args), args.text), (load_language(args.related_lang), args.related_text)]
    synthesise_broadcast(dialects, DemoOptions.load(), args.out, jobs_of(args))


if __name__ == "__main__":
    run(main)
