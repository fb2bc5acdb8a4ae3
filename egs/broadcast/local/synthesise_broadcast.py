#!/usr/bin/env python3
"""Speak dictation and news with synthetic voices and channels, from your texts or from made-up ones.

OUT has the data directories dictation, train, dev and test. text.txt and related.txt have what was not spoken.

example: local/synthesise_broadcast.py --lang hr --text hr.txt --related-lang sr --related-text sr.txt work/corpus
"""

from tickerasr.cli.script import Parser, jobs_of, language_of, run, settings_of
from tickerasr.languages.language import load_language
from tickerasr.studies.demonstration.broadcast import broadcast_corpus
from tickerasr.studies.demonstration.speech import DemoOptions
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.files("--text", "a sentence a line; the end of the first file is spoken")
    parser.files("--related-text", "the same in the other dialect")
    parser.add_argument("--related-lang", metavar="CODE", help="its language, if not --lang")
    parser.jobs()
    parser.settings(DemoOptions, "train_sentences", "test_sentences")
    args = parser.parse_args()
    language = language_of(args)
    related = load_language(args.related_lang or args.lang)
    options = settings_of(args, DemoOptions)
    inputs = [*args.text, *args.related_text, language.path, related.path]
    step = Step(args.out, inputs, [options, len(args.text), args.encoding])
    if not step.is_current():
        with step.building() as draft:
            sources = [(language, args.text), (related, args.related_text)]
            broadcast_corpus(sources, options, draft, args.out, jobs_of(args))


if __name__ == "__main__":
    run(main)
