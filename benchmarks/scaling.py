#!/usr/bin/env python3
"""Time, memory and disk of features and triphone training, on a tenth of a corpus and on all of it.

example: benchmarks/scaling.py work/asr/exp/mono work/asr/data/lang work/asr/data/train
"""

import tempfile
from dataclasses import replace
from pathlib import Path

from measure import measure

from tickerasr.cli.script import Parser, run
from tickerasr.formats.datadir import DataDir
from tickerasr.report.tables import table


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("mono", "lang", "data")
    args = parser.parse_args()
    whole = DataDir.read(args.data)
    rows = []
    for stride in (10, 1):
        part = whole.subset(replace(utterance, features=None) for utterance in whole.utterances[::stride])
        with tempfile.TemporaryDirectory() as name:
            part.write(data := Path(name) / "data")
            # The same model size both times, so that only the data differs.
            sizes = "--num-leaves", 500, "--frames-per-leaf", 1, "--num-gaussians", 2000, "--frames-per-gaussian", 1
            steps = {
                "features": ["make_mfcc.py", data],
                "triphones": ["train_gmm.py", "tri", *sizes, "--from", args.mono, data, args.lang, f"{name}/tri"],
            }
            for step, command in steps.items():
                before = _megabytes(Path(name))
                done = measure(*command)
                rows.append(
                    [
                        step,
                        sum(u.duration for u in part) / 3600,
                        done.seconds,
                        done.gigabytes,
                        _megabytes(Path(name)) - before,
                    ]
                )
    print(table(["step", "hours of speech", "seconds", "peak GB", "MB written"], sorted(rows)))


def _megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


if __name__ == "__main__":
    run(main)
