#!/usr/bin/env python3
"""Speak made-up news with synthetic voices, into the data directories OUT/train and OUT/test. Their voices differ.

example: local/synthesise_corpus.py --lang tr work/corpus
"""

from tickerasr.cli.script import Parser, language_of, run, settings_of
from tickerasr.studies.demonstration.speech import DemoOptions, synthetic_corpus
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.settings(DemoOptions, "train_sentences", "test_sentences")
    args = parser.parse_args()
    language = language_of(args)
    options = settings_of(args, DemoOptions)
    step = Step(args.out, [language.path], [options.train_sentences, options.test_sentences])
    if not step.is_current():
        with step.building() as draft:
            synthetic_corpus(language, options, draft, args.out)


if __name__ == "__main__":
    run(main)
