#!/usr/bin/env python3
"""Cut long recordings into segments at pauses, and turn their loose text into spoken words.

A recording's text is the documents, books or subtitles beside it that share its name, as talk.mp3 and talk.hr.srt do.
Any other document in RECORDINGS or --documents joins one pool, for the recordings that have no text of their own.

example: local/prepare_loose.py --lang ro --documents ~/articles ~/recordings audio data/loose
"""

from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, language_of, run
from tickerasr.harvest.documents import pair_with_documents


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("recordings", "audio", "out")
    parser.language()
    parser.add_argument("--documents", type=Path, metavar="DIR", help="more documents, for the pool")
    parser.files("--text", "properly spelled text, to learn diacritics from")
    parser.jobs()
    args = parser.parse_args()
    language = language_of(args)
    pair_with_documents(args.recordings, args.documents, args.text, language, args.audio, args.out, jobs_of(args))


if __name__ == "__main__":
    run(main)
