#!/usr/bin/env python3
"""Transcribe recorded lectures with each kind of adaptation, and score them, into WORK/exp/recorded.

A lecture is a folder in RECORDINGS that has recordings. Each of those has subtitles or a text file of its name, which
only the scoring sees. The slides are the folder's slides.pdf, or else what the pictures show. Its other documents, and
those of --documents, are searched by its title.txt, or else by its name.

example: local/recorded_lectures.py --lang en --documents ~/course work/asr/model ~/lessons work/lecture
"""

from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, language_of, run
from tickerasr.pictures.slides.adaptation import AdaptOptions
from tickerasr.studies.lectures.recorded import prepare_recorded
from tickerasr.studies.lectures.recorded_scores import score_recorded


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "recordings", "work")
    parser.language()
    parser.add_argument("--documents", type=Path, metavar="DIR", help="more documents, for every lecture")
    parser.compute()
    args = parser.parse_args()
    options = AdaptOptions.load()
    listing = prepare_recorded(args.recordings, args.documents, language_of(args), options, args.work / "data/recorded")
    score_recorded(args.model, listing, options, args.work / "exp/recorded", compute_of(args))


if __name__ == "__main__":
    run(main)
