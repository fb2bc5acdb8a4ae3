#!/usr/bin/env python3
"""Train the letter systems, and test them on speakers left out in turn. LETTERS has cuts of RECORDINGS.

example: local/train_letters.py --encoder exp/encoder --test data/test data/letters data/all exp
"""

from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, run
from tickerasr.speech.spelling.letters import SpellingOptions
from tickerasr.studies.spoken_letters.experiments import Experiments


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("letters", "recordings", "exp")
    parser.add_argument("--test", type=Path, metavar="DATA", help="its speakers are never trained on")
    parser.add_argument("--encoder", type=Path, metavar="DIR", help="also train a system over this encoder")
    parser.jobs()
    args = parser.parse_args()
    experiments = Experiments(args.letters, args.recordings, args.test, SpellingOptions.load(), jobs_of(args))
    experiments.run(args.encoder, args.exp)


if __name__ == "__main__":
    run(main)
