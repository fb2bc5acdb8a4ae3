#!/usr/bin/env python3
"""Divide a data directory in two, setting aside a share of its speakers, recordings or stories.

They are chosen by their names. HELD/held_out lists the recordings that are set aside whole, and later runs keep to it.

example: utils/hold_out.py --unit speaker --share 0.1 data/all data/train data/dev
"""

from dataclasses import replace
from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.files import write_lines
from tickerasr.harvest.holdout import HELD_OUT, UNITS, held_out_recordings, hold_out
from tickerasr.harvest.rereadings import on_one_side
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.progress import say, warn
from tickerasr.work.step import Step

_FEWEST_ELIGIBLE = 10  # utterances
_MOST_OF_ELIGIBLE = 0.5
_READ_AGAIN = "its text is also read on the other side of the division"


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("source", "rest", "held")
    parser.add_argument("--unit", choices=UNITS, default="speaker", help="what is kept whole")
    parser.add_argument("--share", type=float, default=0.1, help="how much to set aside, up to an hour")
    parser.add_argument("--or-else", choices=UNITS, help="a smaller unit, if none can be spared whole")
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
    earlier = held_out_recordings(args.held, args.rest)
    _, held, unit = hold_out(eligible, share, *filter(None, [args.unit, args.or_else]), kept=earlier)
    ids = {utterance.id for utterance in held}
    rest = data.subset(u for u in data if u.id not in ids)
    whole = set(held.by_recording()) if unit == "recording" else set()
    if args.whole_scripts:
        rest, held = on_one_side(rest, held, unheld)
    # No utterance follows its text out of a whole recording, or into the set of them.
    crossed = [*(u for u in rest if u.recording in whole), *(u for u in held if whole and u.recording not in whole)]
    dropped = {utterance.id: utterance.described(_READ_AGAIN) for utterance in crossed}
    with steps[0].building() as rest_draft, steps[1].building() as held_draft:
        for part, draft, out in ((rest, rest_draft, args.rest), (held, held_draft, args.held)):
            kept = part.subset(replace(u, features=None) for u in part if u.id not in dropped)
            kept.write(draft)
            say(f"{out}: {kept.summary()}")
        # One that yields nothing for now is still not to be learnt from.
        write_lines(held_draft / HELD_OUT, sorted(whole | (earlier - data.by_recording().keys())))
        if dropped:
            write_table(held_draft / "dropped", dropped)
    say(f"Held out by {unit}" + ("." if unit == args.unit else f", as no whole {args.unit} could be spared."))
    if whole:
        say(f"Not trained on: {' '.join(sorted(whole))}")


if __name__ == "__main__":
    run(main)
