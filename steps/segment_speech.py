#!/usr/bin/env python3
"""Extract each recording's sound, cut it into segments at pauses, and give it each source's stories as loose text.

Sound that is repeated is taken once, and OUT/repeats lists the rest. The recordings of --text-dir that have no story in
DATA are untranscribed speech, whose segments go to --untranscribed.

example: steps/segment_speech.py --lang tr data/spoken audio data/loose
"""

from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, language_of, run
from tickerasr.harvest.segmenting import Textless, segment_speech


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "audio", "out")
    parser.language()
    parser.add_argument("--untranscribed", type=Path, metavar="DIR", help="where to list the speech that has no text")
    parser.add_argument(
        "--text-dir", type=Path, metavar="DIR", help="the exp/text of the main job's stage 2, if it is there"
    )
    parser.add_argument("--test", type=Path, metavar="DATA", help="a test set, whose sound is left out where it recurs")
    parser.add_argument("--annotated", type=Path, metavar="DIR", help="where to list annotations, as utterances")
    parser.jobs()
    args = parser.parse_args()
    if args.untranscribed and not args.text_dir:
        parser.error("--untranscribed needs --text-dir, which lists all the recordings.")
    textless = Textless(args.text_dir, args.untranscribed) if args.untranscribed and args.text_dir.is_dir() else None
    segment_speech(
        args.data, args.audio, language_of(args), args.out, jobs_of(args), textless, args.test, args.annotated
    )


if __name__ == "__main__":
    run(main)
