#!/usr/bin/env python3
"""Compare what was read and harvested from rendered bulletins with their truth.

Writes a result.json in each of OUT/ticker (case and punctuation count), OUT/verbatim, OUT/harvested and OUT/durations.

example: local/score_harvest.py --lang tr rendered data/read data/verbatim data/harvested exp/harvest
"""

from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.files import read_json, read_lines, write_json
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.languages.normalise import normaliser
from tickerasr.runs.report.rates import error_rates
from tickerasr.studies.harvest_errors import harvest_result
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("rendered", "read", "verbatim", "harvested", "out")
    parser.language()
    parser.add_argument(
        "--durations", type=Path, metavar="DATA", help="the stories as egs/bootstrap/local/pair_stories.py pairs them"
    )
    args = parser.parse_args()
    language = language_of(args)
    harvests = {name: vars(args)[name] for name in ("verbatim", "harvested", "durations") if vars(args)[name]}
    inputs = [args.rendered / "shown", args.rendered / "truth", args.read, *harvests.values(), language.path]
    step = Step(args.out, inputs)
    if step.is_current():
        return
    shown = {path.stem: " ".join(read_lines(path)).split() for path in (args.rendered / "shown").glob("*.txt")}
    read = {name: [w for u in group for w in u.words] for name, group in DataDir.read(args.read).by_recording().items()}
    truth = DataDir.read(args.rendered / "truth")
    path = args.rendered / "truth" / "shared"
    shared = read_table(path) if path.exists() else None
    with step.building() as draft:
        write_json(draft / "ticker" / "result.json", error_rates(shown, read))
        for name, folder in harvests.items():
            data = DataDir.read(folder) if (folder / "utt2spk").exists() else DataDir([])
            own = read_json(folder / "result.json") if (folder / "result.json").exists() else {}
            measured = harvest_result(truth, data, normaliser(language).words, shared)
            write_json(draft / name / "result.json", measured | own)


if __name__ == "__main__":
    run(main)
