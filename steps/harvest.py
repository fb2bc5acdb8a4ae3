#!/usr/bin/env python3
"""Harvest WORK/data/loose round by round, from the pairs in WORK/data/paired or from a model, into data/harvested.

DICT gives the judges' phones. The answers of a review are applied. The status is 1 if no text is spoken.

With --each-round, round N goes into data/harvestN, and WORK/exp/rounds lists their numbers.

example: steps/harvest.py --lang tr work/data/dict_harvest work
"""

from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, language_of, positive, run
from tickerasr.files import write_lines
from tickerasr.harvest.hearing import Hearers
from tickerasr.harvest.rounds import Rounds


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("dict", "work")
    parser.language()
    explained = "a model to hear the first round, and the dict directory of its phones"
    parser.add_argument("--seed", type=Path, nargs=2, metavar=("MODEL", "DICT"), help=explained)
    parser.add_argument("--lm", type=Path, help="with --seed, a general LM in place of the language's word list")
    parser.add_argument("--encoder", type=Path, metavar="DIR", help="from utils/choose_encoder.py, for the judges")
    parser.add_argument("--also", type=Path, metavar="DATA", help="transcribed speech for every judge to learn from")
    parser.add_argument(
        "--checked", type=Path, metavar="DIR", help="from steps/check_annotations.py, to join the harvest"
    )
    parser.add_argument("--each-round", type=positive, metavar="MOST", help="confirm each of up to so many rounds")
    parser.compute()
    args = parser.parse_args()
    seed = Hearers(args.seed[0], args.seed[1], args.lm) if args.seed else None
    rounds = Rounds(args.work, args.dict, language_of(args), compute_of(args), seed, args.encoder, args.also)
    if args.each_round:
        write_lines(args.work / "exp" / "rounds", map(str, rounds.harvest_each(args.each_round)))
    else:
        rounds.harvest_best(args.checked)


if __name__ == "__main__":
    run(main)
