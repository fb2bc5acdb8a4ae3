#!/usr/bin/env python3
"""Gather scored experiments into results.json, and print them side by side.

A row that is given as NAME:BASELINE=DIR also says how many fewer word errors it makes than the row BASELINE, with the
95% interval. The model/ beside results.json gets its card, README.md, with these figures.

example: utils/write_results.py --note "real speech" tri=exp/tri/decode_test sat:tri=exp/sat/decode_test results.json
"""

from dataclasses import replace
from pathlib import Path

from tickerasr.cli.script import Parser, boolean, named_folder, run
from tickerasr.runs.report.results import Reference
from tickerasr.runs.rows import Rows, write_results


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("rows", nargs="*", type=named_folder, metavar="NAME=DIR", help="DIR has a result.json")
    parser.paths("out")
    parser.add_argument("--final", type=Path, metavar="DIR", help="add what steps/finish_model.py recorded there")
    parser.add_argument("--note", help="what the figures were measured on, in words")
    parser.add_argument("--synthetic", type=boolean, default=False, help="true if the speech is synthetic")
    explained = "the text that was scored against: a test set's own, held-out harvest, or the development set's"
    parser.add_argument("--reference", type=Reference, choices=list(Reference), help=explained)
    args = parser.parse_intermixed_args()
    named = [(*label.partition(":")[::2], folder) for label, folder in args.rows]
    rows = (Rows.read(args.final) if args.final else Rows()).after({name: folder for name, _, folder in named})
    rows = replace(rows, note=args.note or rows.note, reference=args.reference or rows.reference)
    if not rows.folders or not rows.note:
        parser.error("give a row and --note")
    baselines = {name: baseline for name, baseline, _ in named if baseline}
    print(write_results(rows, baselines, args.out, synthetic=args.synthetic))


if __name__ == "__main__":
    run(main)
