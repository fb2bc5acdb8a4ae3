#!/usr/bin/env python3
"""Copy a Kaldi data directory or a folder of annotated recordings into a run, as mono WAV and spoken words.

The source is never changed. What can't be used is listed in OUT/dropped.

example: utils/import_data.py --lang tr ~/corpus/test work/data/test
"""

from pathlib import Path

from tickerasr.cli.script import Parser, boolean, jobs_of, language_of, run
from tickerasr.speech.recognition.corpus import import_data


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("source", "out")
    parser.language()
    parser.add_argument("--allow-pipes", type=boolean, default=False, help="true runs the commands in wav.scp")
    parser.add_argument("--not-during", type=Path, metavar="DATA", help="leave out what overlaps these utterances")
    parser.add_argument("--lexicon", type=Path, help="leave the words of this lexicon as they are")
    parser.jobs()
    args = parser.parse_args()
    options = {"allow_pipes": args.allow_pipes, "lexicon": args.lexicon, "apart_from": args.not_during}
    import_data(args.source, args.out, language_of(args), jobs_of(args), **options)


if __name__ == "__main__":
    run(main)
