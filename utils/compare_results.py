#!/usr/bin/env python3
"""Add to rows of results.json how many fewer word errors each makes than another, with the 95% interval.

Each directory has been scored, on the same utterances as its baseline's. The interval comes from resampling those.

example: utils/compare_results.py --row sat exp/sat/decode_test tri exp/tri/decode_test work/results.json
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.kaldi.lattice import wer
from tickerasr.runs.report.tables import table
from tickerasr.work.outputs.folders import write_json_note


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("results")
    names = ("NAME", "DIR", "BASELINE", "ITS_DIR")
    parser.add_argument("--row", nargs=4, action="append", default=[], metavar=names, help="may be repeated")
    args = parser.parse_args()
    results = read_json(args.results)
    shown = []
    for name, folder, baseline, its_folder in args.row:
        before, after = errors_in(Path(its_folder)), errors_in(Path(folder))
        if name not in results:
            raise TickerAsrError(f"{args.results}: has no row {name}. Choose from {', '.join(results)}.")
        if before.keys() != after.keys():
            raise TickerAsrError(f"{folder}: was scored on other utterances than {its_folder}. Decode the same data.")
        gain = wer.gain(before, after)
        results[name] |= gain.figures("gain") | {"baseline": baseline}
        shown.append([name, baseline, str(gain)])
    write_json_note(args.results, results)
    print(f"\n{table(['experiment', 'against', 'fewer errors % (95% interval)'], shown)}")


def errors_in(decoded: Path) -> dict[str, wer.Errors]:
    details = decoded / "scoring_kaldi"
    best = next(details.glob("penalty_*/*.txt"), None)
    if best is None:
        raise TickerAsrError(f"{decoded}: has not been scored. Run steps/score.py on it.")
    said, heard = ({k: text.split() for k, text in read_table(p).items()} for p in (details / "test_filt.txt", best))
    return wer.errors_by_utterance(said, heard)


if __name__ == "__main__":
    run(main)
