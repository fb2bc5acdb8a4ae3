#!/usr/bin/env python3
"""Prepare each lecture's talk, slides and documents as spoken words, and say some of its sentences synthetically.

Each folder in LECTURES has talk.txt or words_timed.txt, and may have slides.pdf, a video, and title.txt. A PDF with no
video is filmed, for the OCR rows.

example: local/prepare_lectures.py --lang en --documents ~/papers ~/lectures data/lectures
"""

from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.pictures.slides.adaptation import AdaptOptions
from tickerasr.studies.demonstration.lectures import synthesise_lectures
from tickerasr.studies.demonstration.speech import DemoOptions
from tickerasr.studies.lectures.talks import prepare_lectures


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("lectures", "out")
    parser.language()
    parser.add_argument("--documents", type=Path, metavar="DIR")
    parser.add_argument("--made-up", type=Path, metavar="DIR", help="first make up DIR/lectures and DIR/documents")
    args = parser.parse_args()
    language, sizes = language_of(args), DemoOptions.load()
    if args.made_up:
        synthesise_lectures(language, sizes.train_sentences, args.made_up)
    prepare_lectures(args.lectures, args.documents, language, AdaptOptions.load(), sizes.test_sentences, args.out)


if __name__ == "__main__":
    run(main)
