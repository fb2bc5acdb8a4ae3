#!/usr/bin/env python3
"""Divide a data directory in two, setting aside an evenly spread share of its speakers, recordings or stories.

example: utils/hold_out.py --unit speaker --share 0.1 data/all data/train data/dev
"""

from dataclasses import replace

from tickerasr.cli.script import Parser, run
from tickerasr.formats.datadir import DataDir, core_files
from tickerasr.harvest.holdout import UNITS, hold_out, is_typical
from tickerasr.jobs.step import Step
from tickerasr.progress import say


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("source", "rest", "held")
    parser.add_argument("--unit", choices=UNITS, default="speaker", help="what is kept whole")
    parser.add_argument("--share", type=float, default=0.1, help="how much to set aside, up to an hour")
    parser.add_argument(
        "--or-else", choices=UNITS, help="a smaller unit, if those set aside are far from typical in size"
    )
    args = parser.parse_args()
    settings = [args.unit, args.share, *filter(None, [args.or_else])]
    steps = [Step(out, core_files(args.source), settings) for out in (args.rest, args.held)]
    if all(step.is_current() for step in steps):
        return
    data = DataDir.read(args.source)
    *parts, unit = hold_out(data, args.share, args.unit)
    if args.or_else and (unit != args.unit or not is_typical(parts[1], data, unit)):
        *parts, unit = hold_out(data, args.share, args.or_else)
    for step, part in zip(steps, parts, strict=True):
        with step.building() as draft:
            part.subset(replace(utterance, features=None) for utterance in part).write(draft)
        say(f"{step.out}: {part.summary()}")
    say(f"Held out by {unit}" + ("." if unit == args.unit else f", as no whole {args.unit} could be spared."))
    if unit == "recording":
        say(f"Not trained on: {' '.join(parts[1].by_recording())}")


if __name__ == "__main__":
    run(main)
