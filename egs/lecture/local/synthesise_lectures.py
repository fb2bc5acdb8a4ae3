#!/usr/bin/env python3
"""Make up lectures, each with a talk and a PDF of slides, and a folder of documents.

example: local/synthesise_lectures.py --lang en work/corpus
"""

from tickerasr.cli.script import Parser, language_of, run, settings_of
from tickerasr.studies.demonstration.lectures import made_up_lectures
from tickerasr.studies.demonstration.speech import DemoOptions
from tickerasr.work.step import Step

_LECTURES = 3


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.settings(DemoOptions, "train_sentences")
    args = parser.parse_args()
    language = language_of(args)
    size = settings_of(args, DemoOptions).train_sentences
    step = Step(args.out, [language.path], size)
    if not step.is_current():
        with step.building() as draft:
            made_up_lectures(language, _LECTURES, size, draft)


if __name__ == "__main__":
    run(main)
