#!/usr/bin/env python3
"""Compare what was read and harvested from rendered bulletins with their truth.

Writes a result.json in each of OUT/ticker (case and punctuation count), OUT/verbatim and OUT/harvested.

example: local/score_harvest.py --lang tr rendered data/read data/verbatim data/harvested exp/harvest
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.files import read_lines, write_json
from tickerasr.formats.datadir import DataDir
from tickerasr.harvest.measure import harvest_result
from tickerasr.jobs.step import Step
from tickerasr.lattice.wer import total_errors
from tickerasr.text.normalise import normaliser


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("rendered", "read", "verbatim", "harvested", "out")
    parser.language()
    args = parser.parse_args()
    language = language_of(args)
    step = Step(
        args.out,
        [args.rendered / "shown", args.rendered / "truth", args.read, args.verbatim, args.harvested, language.path],
    )
    if step.is_current():
        return
    shown = {path.stem: " ".join(read_lines(path)).split() for path in (args.rendered / "shown").glob("*.txt")}
    read = {name: [w for u in group for w in u.words] for name, group in DataDir.read(args.read).by_recording().items()}
    errors = total_errors(shown, read)
    truth = DataDir.read(args.rendered / "truth")
    with step.building() as draft:
        write_json(draft / "ticker" / "result.json", {"wer": round(errors.rate, 2), **vars(errors)})
        for name, folder in (("verbatim", args.verbatim), ("harvested", args.harvested)):
            write_json(
                draft / name / "result.json", harvest_result(truth, DataDir.read(folder), normaliser(language).words)
            )


if __name__ == "__main__":
    run(main)
