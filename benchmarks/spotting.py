#!/usr/bin/env python3
"""Placing a 300-word hypothesis with 60% errors in a million words: `tickerasr spot` beside the paper's methods.

The hypotheses are passages of the text, damaged with its own words. Times include start-up and reading the text.

example: benchmarks/spotting.py ruslit.txt.xz
"""

import itertools
import json
import random
import statistics
import tempfile
from pathlib import Path

from measure import measure

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_lines, write_lines
from tickerasr.harvest.methods import METHODS
from tickerasr.runs.report.tables import table

_WORDS = 1_000_000
_LENGTH = 300
_TRIALS = 5


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("text")
    parser.encoding()
    args = parser.parse_args()
    tokens = (token for line in read_lines(args.text) for token in line.split())
    words = list(itertools.islice(tokens, _WORDS))
    rng = random.Random(0)
    rows = []
    starts = [rng.randrange(len(words) - _LENGTH) for _ in range(_TRIALS)]
    with tempfile.TemporaryDirectory() as folder:
        text = Path(folder) / "text.txt"
        write_lines(text, words)
        for start in starts:
            heard = []
            for word in words[start : start + _LENGTH]:  # 40% replaced, 10% lost, 10% followed by another
                heard += rng.choices([[word], [rng.choice(words)], [], [word, rng.choice(words)]], [40, 40, 10, 10])[0]
            write_lines(Path(folder) / f"{start}.txt", heard)
        for method in METHODS:
            runs = [measure("tickerasr", "spot", f"{folder}/{start}.txt", text, "--method", method) for start in starts]
            best = [(json.loads(each.output)["islands"] or [{"start": -1e9, "end": 0}])[0] for each in runs]
            placed = sum(
                max(abs(i["start"] - s), abs(i["end"] - s - _LENGTH)) < _LENGTH / 3
                for i, s in zip(best, starts, strict=True)
            )
            seconds = statistics.median(each.seconds for each in runs)
            rows.append([method, f"{placed} of {_TRIALS}", seconds, max(each.gigabytes for each in runs)])
    rows = [[*row, row[2] / rows[0][2]] for row in rows]  # type: ignore[operator]
    print(f"{len(words)} words\n\n{table(['method', 'placed', 'seconds', 'peak GB', 'time against seeds'], rows)}")


if __name__ == "__main__":
    run(main)
