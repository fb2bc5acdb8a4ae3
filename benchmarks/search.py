#!/usr/bin/env python3
"""Queries over a million indexed words, beside a scan of the same stories with SQLite's LIKE.

Each query is timed from opening the index to having its ten hits, and again as a whole command.

example: benchmarks/search.py ruslit.txt.xz
"""

import itertools
import random
import statistics
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

from measure import measure

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_lines
from tickerasr.runs.report.tables import table
from tickerasr.search.query import search
from tickerasr.search.store import Passage, opened
from tickerasr.search.terms import terms_in

_WORDS = 1_000_000  # words
_STORY = 50  # words
_FILE = 5000  # words


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("text")
    parser.encoding()
    args = parser.parse_args()
    tokens = (token for line in read_lines(args.text) for token in line.split() if terms_in(token))
    words = list(itertools.islice(tokens, _WORDS))
    rng = random.Random(0)
    common = [term for term, _ in Counter(terms_in(" ".join(words))).most_common(10)]
    kinds = {
        "one word": [[rng.choice(words)] for _ in range(20)],
        "three words": [rng.sample(words, 3) for _ in range(20)],
        "the commonest words": [[term] for term in common],
        "two of the commonest": [list(pair) for pair in itertools.pairwise(common)],
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "index.db"
        with opened(path, write=True) as index:
            for first in range(0, len(words), _FILE):
                stories = (words[at : at + _STORY] for at in range(first, min(first + _FILE, len(words)), _STORY))
                passages = (Passage(0, 20, " ".join(story), [0.0] * len(story)) for story in stories)
                index.put_passages(index.put_file(Path(f"/{first}.mp4"), "", ""), "speech", "", passages)
        rows = []
        for name, queries in kinds.items():
            ours, scan = ([_milliseconds(partial(way, path, query)) for query in queries] for way in (_search, _scan))
            command = measure("tickerasr", "search", "--index", path, "--", *queries[0]).seconds
            rows.append([name, statistics.median(ours), max(ours), sum(scan) / sum(ours), 1000 * command])
        print(f"{len(words)} words in {path.stat().st_size / 1e6:.0f} MB\n")
    print(table(["query", "median ms", "slowest ms", "times as fast as LIKE", "whole command, ms"], rows))


def _milliseconds(action: Callable[[], None]) -> float:
    started = time.perf_counter()
    action()
    return 1000 * (time.perf_counter() - started)


def _search(path: Path, query: list[str]) -> None:
    with opened(path) as index:
        search(index, [[terms_in(word)] for word in query], 10)


def _scan(path: Path, query: list[str]) -> None:
    with opened(path) as index:
        index.connection.execute(
            "SELECT count(*) FROM stories WHERE " + " AND ".join(["text LIKE ?"] * len(query)),
            [f"%{w}%" for w in query],
        ).fetchall()


if __name__ == "__main__":
    run(main)
