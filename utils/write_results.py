#!/usr/bin/env python3
"""Gather scored experiments into results.json, and print them side by side.

The model/ beside results.json gets its card, README.md, with these figures.

example: utils/write_results.py --note "real speech" tri=exp/tri/decode_test work/results.json
"""

from pathlib import Path

from tickerasr.cli.script import Parser, boolean, run
from tickerasr.files import read_json, read_lines
from tickerasr.runs.export.model_card import row_of, write_run_card
from tickerasr.runs.report.results import Reference, facts
from tickerasr.runs.report.tables import kept_note, results_table
from tickerasr.work.outputs.folders import write_json_note

_LISTENED = "clips from all of the speech, typed out by a listener"


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument(
        "rows", nargs="+", metavar="NAME=DIR", help="an experiment, and the directory of its result.json"
    )
    parser.paths("out")
    parser.add_argument("--note", required=True, help="what the figures were measured on, in words")
    explained = "true if the speech is synthetic"
    parser.add_argument("--synthetic", type=boolean, default=False, metavar="true|false", help=explained)
    explained = "the text that was scored against: a test set's own, held-out harvest, or the development set's"
    parser.add_argument("--reference", choices=list(map(str, Reference)), default=Reference.GIVEN, help=explained)
    parser.add_argument("--listener", metavar="NAME", help="the experiment that was scored against a listener's text")
    parser.add_argument("--in-model", metavar="NAME", help="the experiment that model/ holds")
    parser.add_argument("--final", type=Path, metavar="DIR", help="add the rows of steps/finish_model.py's exp/final")
    args = parser.parse_intermixed_args()
    folders = {name: Path(folder) for name, _, folder in (row.partition("=") for row in args.rows)}
    in_model = args.in_model
    if args.final:
        added = (row.partition("=") for row in read_lines(args.final / "rows"))
        folders |= {name: args.final.parent / folder for name, _, folder in added}
        in_model = in_model or next(read_lines(args.final / "in_model"))
    measured_on = facts(args.note, args.synthetic, args.reference)
    results = {name: read_json(folder / "result.json") | measured_on for name, folder in folders.items()}
    if args.listener in results:
        results[args.listener] |= facts(_LISTENED, args.synthetic, Reference.LISTENER)
    if in_model in results:
        results[in_model]["in_model"] = True
    write_json_note(args.out, results)
    work = args.out.parent
    if args.out.name == "results.json" and (work / "model" / "model.json").is_file():
        write_run_card(work, in_model or row_of(work / "model", folders), work / "data" / "train")
    listened = f" The row {args.listener} is on {_LISTENED}." if args.listener in results else ""
    print(f"Measured on {args.note}.{listened}\n\n{results_table(results)}\n\n{kept_note(results)}".rstrip())


if __name__ == "__main__":
    run(main)
