#!/usr/bin/env python3
"""Decoding to lattices on one core: each of our engines beside pykaldi's stock GmmLatticeFasterRecognizer.

All get the same model, graph, features and beams. Loading the graph is not timed.

example: benchmarks/decoding.py work/asr/exp/tri work/asr/exp/tri/graph_main work/asr/data/test
"""

import time
from pathlib import Path

from measure import stock_kaldi
from programs import keep_to_one_core
from threadpoolctl import threadpool_limits

from tickerasr.cli.script import Parser, run, settings_of
from tickerasr.kaldi.engine.client import shared_engine
from tickerasr.kaldi.engine.install import choose_engine
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.hmm.shard import Shard
from tickerasr.kaldi.hmm.system import System
from tickerasr.kaldi.lattice.paths import Weights, best_path, words_of
from tickerasr.kaldi.lattice.wer import total_errors
from tickerasr.runs.report.tables import table
from tickerasr.speech.recognition.decoder import DecodeOptions, Decoder


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "graph", "data")
    parser.settings(DecodeOptions, "beam", "lattice_beam", "max_active", "acoustic_scale")
    args = parser.parse_args()
    keep_to_one_core()
    threadpool_limits(1)
    options = settings_of(args, DecodeOptions)
    system = System.read(args.model)
    data = DataDir.read(args.data)
    features = Shard(data, Path(), 0).features(system.frontend)
    graph = args.graph / "HCLG.fst"
    files = {"model": args.model / "final.mdl", "graph": graph, "words": args.graph / "words.txt"}
    stock = stock_kaldi("decode", files | vars(options), features)
    runs = {"stock pykaldi": (stock["seconds"], stock["texts"])}
    for name in ("pykaldi", "portable"):
        engine = shared_engine(choose_engine(name))
        engine.load_graph(graph)
        started = time.perf_counter()
        decoder = Decoder(system, args.graph, options, engine)
        paths = {
            key: best_path(lattice, Weights(1 / options.acoustic_scale)) for key, lattice in decoder.lattices(features)
        }
        texts = {key: [decoder.lang.words[word] for word in words_of(path)] for key, path in paths.items()}
        runs[f"{name} engine"] = time.perf_counter() - started, texts
    truth = {utterance.id: utterance.words for utterance in data}
    rows = [
        [name, seconds, stock["seconds"] / seconds, total_errors(truth, texts).rate]
        for name, (seconds, texts) in runs.items()
    ]
    print(f"{data.summary()}; {system.gmms.num_pdfs} pdfs, {len(system.gmms.weights)} Gaussians\n")
    print(table(["decoder", "seconds", "times as fast", "WER %"], rows))


if __name__ == "__main__":
    run(main)
