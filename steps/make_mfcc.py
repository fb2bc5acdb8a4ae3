#!/usr/bin/env python3
"""Add MFCC features and each speaker's CMVN statistics to data directories.

example: steps/make_mfcc.py data/train data/dev
"""

from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, run, settings_of
from tickerasr.speech.audio.features import make_mfcc
from tickerasr.speech.audio.mfcc import MfccOptions


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("data", nargs="+", type=Path)
    parser.jobs()
    parser.settings(MfccOptions)
    args = parser.parse_args()
    for folder in args.data:
        make_mfcc(folder, jobs_of(args), settings_of(args, MfccOptions))


if __name__ == "__main__":
    run(main)
