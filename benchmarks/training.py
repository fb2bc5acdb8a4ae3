#!/usr/bin/env python3
"""One training pass (compile graphs, align, accumulate) with one job and with all cores, beside stock pykaldi.

A later pass finds its workers started, and its graphs and features in memory.

example: benchmarks/training.py work/asr/exp/tri work/asr/data/lang work/asr/data/train
"""

import tempfile
import time
from pathlib import Path

from measure import stock_kaldi

from tickerasr.cli.script import Parser, run
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.engine.install import choose_engine
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.hmm import passes
from tickerasr.kaldi.hmm.shard import Shard, make_shards
from tickerasr.kaldi.hmm.system import System
from tickerasr.runs.report.tables import table
from tickerasr.work.jobs import local
from tickerasr.work.jobs.allotment import cores
from tickerasr.work.jobs.runner import Jobs


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "lang", "data")
    args = parser.parse_args()
    system = System.read(args.model)
    lang = Lang(args.lang.absolute())
    data = DataDir.read(args.data)
    task = {"model": args.model / "final.mdl", "tree": args.model / "tree", "lexicon": args.lang / "L.fst"}
    task |= {
        "words": args.lang / "words.txt",
        "disambig": args.lang / "phones" / "disambig.int",
        "texts": {u.id: u.text for u in data},
    }
    stock = stock_kaldi("train", task, Shard(data, Path(), 0).features(system.frontend))["seconds"]
    rows: list[list[object]] = [["stock pykaldi", stock, 1.0, None, None]]
    for name, nj in (("pykaldi", 1), ("pykaldi", cores()), ("portable", cores())):
        compute = Compute(Jobs(nj), choose_engine(name))
        local.close()  # so that no first pass finds its graphs or features cached
        with tempfile.TemporaryDirectory() as folder:
            first, later = (_pass(system, lang, data, Path(folder), compute) for _ in range(2))
        rows.append([f"{name} engine, --nj {nj}", first, stock / first, later, stock / later])
    print(f"{data.summary()}\n")
    print(table(["", "first pass, s", "times as fast", "later pass, s", "times as fast"], rows))


def _pass(system: System, lang: Lang, data: DataDir, folder: Path, compute: Compute) -> float:
    started = time.perf_counter()
    shards = make_shards(data, folder, compute.jobs.nj)
    compute.jobs.run(passes.align, [(shard, system, lang, (10.0,), compute) for shard in shards], folder / "align")
    compute.jobs.run(passes.accumulate, [(shard, system) for shard in shards], folder / "accumulate")
    return time.perf_counter() - started


if __name__ == "__main__":
    run(main)
