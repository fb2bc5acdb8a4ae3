#!/usr/bin/env python3
"""Harvest WORK/data/loose round by round, starting from the pairs in WORK/data/paired or from a model.

best      run rounds until the matches stop growing, and confirm the best into data/harvested
each      the same, but confirm each round into data/harvestN, and print the numbers of those that have speech

For a recipe that takes the steps itself:
try       only run the rounds, and print the folder of the best one's matches, or nothing if no text is heard
grow      only run the rounds, and print the number of the best
match     only run --round, and print whether it found anything
confirm   only confirm --round, into --out
refuse    say that no text is spoken, and move an earlier run's corpus aside

The status is 1 if no text is spoken. DICT gives the judges' phones.

example: steps/harvest.py --lang tr best work/data/dict_harvest work
"""

from pathlib import Path

from tickerasr.cli.recipes import ROOT
from tickerasr.cli.script import Parser, positive, print_path, run
from tickerasr.harvest.selection import SpotOptions
from tickerasr.runs.rounds import Hearers, Rounds
from tickerasr.runs.work import Work


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("action", choices=("best", "each", "try", "grow", "match", "confirm", "refuse"))
    parser.paths("dict", "work")
    parser.language()
    explained = "a model to hear the first round, and the dict directory of its phones"
    parser.add_argument("--seed", type=Path, nargs=2, metavar=("MODEL", "DICT"), help=explained)
    parser.add_argument("--encoder", type=Path, metavar="DIR", help="from utils/choose_encoder.py, for the judges")
    parser.add_argument("--also", type=Path, metavar="DATA", help="transcribed speech for every judge to learn from")
    parser.add_argument("--max-rounds", type=positive, default=6, metavar="N", help="(default: 6)")
    parser.add_argument("--round", type=positive, default=1, metavar="N")
    parser.add_argument("--out", type=Path, metavar="DATA", help="in place of data/harvested")
    for name, script in {"judge": "train_judges", "hearing": "decode_biased", "confirm": "confirm_matches"}.items():
        explained = f"for steps/{script}.py, as in --{name}-option=--nj=1; may be repeated"
        parser.add_argument(f"--{name}-option", action="append", default=[], metavar="OPTION", help=explained)
    args = parser.parse_args()
    work = Work(args.work, args.lang, ROOT)
    rounds = Rounds(
        work,
        args.dict,
        SpotOptions.load().min_growth,
        seed=args.seed and Hearers(*args.seed),
        encoder=args.encoder,
        also=args.also,
        judge_options=args.judge_option,
        hearing_options=args.hearing_option,
    )
    out = args.out or work.data / "harvested"

    if args.action == "best":
        if not rounds.confirm(rounds.best(list(rounds.growing(args.max_rounds))), out, args.confirm_option):
            rounds.refuse()
    elif args.action == "each":
        print(*confirm_each(rounds, args.max_rounds, args.confirm_option))
    elif args.action == "try":
        numbers = list(rounds.growing(args.max_rounds))
        print_path(rounds.matched(rounds.best(numbers)) if numbers else "")
    elif args.action == "grow":
        print(rounds.best(list(rounds.growing(args.max_rounds))))
    elif args.action == "match":
        print("true" if rounds.match(args.round) else "false")
    elif args.action == "confirm":
        rounds.confirm(args.round, out, args.confirm_option)
    else:
        rounds.refuse()


def confirm_each(rounds: Rounds, most: int, options: list[str]) -> list[int]:
    numbers = []
    for number in rounds.growing(most):
        if not rounds.confirm(number, rounds.work.data / f"harvest{number}", options):
            break
        numbers.append(number)
    return numbers or rounds.refuse()


if __name__ == "__main__":
    run(main)
