#!/usr/bin/env python3
"""Divide a data directory in two, setting aside an evenly spread share of its speakers, recordings or stories.

example: utils/hold_out.py --unit speaker --share 0.1 data/all data/train data/dev
"""

from dataclasses import replace
from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.formats.datadir import DataDir, core_files
from tickerasr.formats.tables import read_table
from tickerasr.harvest.holdout import UNITS, hold_out, is_typical
from tickerasr.harvest.rereadings import on_one_side
from tickerasr.jobs.step import Step
from tickerasr.progress import say, warn

_FEWEST_ELIGIBLE = 10  # utterances
_MOST_OF_ELIGIBLE = 0.5


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("source", "rest", "held")
    parser.add_argument("--unit", choices=UNITS, default="speaker", help="what is kept whole")
    parser.add_argument("--share", type=float, default=0.1, help="how much to set aside, up to an hour")
    parser.add_argument(
        "--or-else", choices=UNITS, help="a smaller unit, if those set aside are far from typical in size"
    )
    explained = "keep the readings of one script on one side"
    parser.add_argument("--whole-scripts", action="store_true", help=explained)
    explained = "a table of recordings that are not to be set aside, as their text is a machine's. It need not exist"
    parser.add_argument("--not-from", type=Path, metavar="FILE", help=explained)
    args = parser.parse_args()
    unheld = frozenset(read_table(args.not_from)) if args.not_from and args.not_from.exists() else frozenset()
    settings = [args.unit, args.share, *filter(None, [args.or_else, args.whole_scripts, sorted(unheld)])]
    steps = [Step(out, core_files(args.source), settings) for out in (args.rest, args.held)]
    if all(step.is_current() for step in steps):
        return
    data = DataDir.read(args.source)
    eligible = data.subset(u for u in data if u.recording not in unheld)
    if unheld and len(eligible) < _FEWEST_ELIGIBLE:
        warn(
            "a machine wrote nearly all of the subtitles, so some of them must serve for tuning and testing. The error "
            "rates then show only how far the two machines agree. `tickerasr review` makes a true test set."
        )
        eligible = data
        unheld = frozenset()
    share = min(args.share * len(data) / len(eligible), max(args.share, _MOST_OF_ELIGIBLE))
    _, held, unit = hold_out(eligible, share, args.unit)
    if args.or_else and (unit != args.unit or not is_typical(held, eligible, unit)):
        _, held, unit = hold_out(eligible, share, args.or_else)
    ids = {utterance.id for utterance in held}
    parts = data.subset(u for u in data if u.id not in ids), held
    if args.whole_scripts:
        parts = on_one_side(*parts, unheld)
    for step, part in zip(steps, parts, strict=True):
        with step.building() as draft:
            part.subset(replace(utterance, features=None) for utterance in part).write(draft)
        say(f"{step.out}: {part.summary()}")
    say(f"Held out by {unit}" + ("." if unit == args.unit else f", as no whole {args.unit} could be spared."))
    if unit == "recording":
        say(f"Not trained on: {' '.join(sorted(parts[1].by_recording().keys() - parts[0].by_recording().keys()))}")


if __name__ == "__main__":
    run(main)
