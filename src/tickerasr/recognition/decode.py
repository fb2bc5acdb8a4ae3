"""Decoding a data directory into lat.N.gz files."""

import time
from collections.abc import Iterator
from pathlib import Path

from tickerasr.engine.compute import Compute
from tickerasr.files import read_lines, write_json
from tickerasr.formats.datadir import DataDir
from tickerasr.formats.lang import Lang
from tickerasr.formats.lattice import Lattice, read_lattices, write_lattices
from tickerasr.hmm.shard import Shard, make_shards
from tickerasr.hmm.system import System
from tickerasr.lattice.paths import Weights, best_path, words_of
from tickerasr.lattice.rescore import rescore
from tickerasr.lm.query import open_kenlm
from tickerasr.recognition.decoder import DecodeOptions, Decoder


def lattice_paths(folder: Path) -> list[Path]:
    return [folder / f"lat.{number}.gz" for number in range(1, int(next(read_lines(folder / "num_jobs"))) + 1)]


def decode_data(
    system: System, graph: Path, data: DataDir, options: DecodeOptions, folder: Path, compute: Compute
) -> None:
    """Also writes log/timing.json, with the jobs' seconds of decoding, less the loading of the graph."""
    work = [(shard, system, graph.absolute(), options, compute) for shard in make_shards(data, folder, compute.jobs.nj)]
    seconds = compute.jobs.run(_decode, work, folder / "log" / "decode", "decoding")
    write_json(folder / "log" / "timing.json", {"seconds": sum(seconds), "frames": sum(u.num_frames for u in data)})


def _decode(shard: Shard, system: System, graph: Path, options: DecodeOptions, compute: Compute) -> float:
    compute.engine.load_graph(graph / "HCLG.fst")
    started = time.perf_counter()
    decoder, features = Decoder(system, graph, options, compute.engine), shard.features(system.frontend)

    def lattices() -> Iterator[tuple[str, Lattice]]:
        for utterances in shard.data.by_speaker().values():
            yield from decoder.lattices({utterance.id: features[utterance.id] for utterance in utterances})

    write_lattices(shard.folder / f"lat.{shard.number}.gz", lattices())
    return time.perf_counter() - started


def rescore_file(source: Path, target: Path, lang: Lang, old: Path, new: Path) -> None:
    """One job of rescoring. The two ARPA files are of our own writing."""
    models = open_kenlm(old), open_kenlm(new)
    write_lattices(target, ((key, rescore(lattice, lang.words, *models)) for key, lattice in read_lattices(source)))


def hypotheses_in(folder: Path, lang: Lang, weights: Weights) -> dict[str, list[str]]:
    """The best words of each lattice in a decode directory."""
    lattices = (item for path in lattice_paths(folder) for item in read_lattices(path))
    return {key: [lang.words[word] for word in words_of(best_path(lattice, weights))] for key, lattice in lattices}
