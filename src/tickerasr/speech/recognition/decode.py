"""Decoding a data directory into lat.N.gz files."""

import itertools
import time
from collections.abc import Callable
from pathlib import Path

from tickerasr.files import read_lines, write_json, write_lines
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import read_lattices, write_lattices
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.kaldi.hmm.shard import Shard, make_shards
from tickerasr.kaldi.lattice.paths import Weights, best_path, words_of
from tickerasr.kaldi.lattice.timing import WordTimer
from tickerasr.languages.lm.rescore import Rescorer
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.recognition.acoustic import AcousticModel
from tickerasr.speech.recognition.confidence import Calibration, clues_in
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.speech import Forms

RELATIVE_COSTS = "relative_costs"  # marks lattices whose acoustic costs count from each step's best score


def lattice_paths(folder: Path) -> list[Path]:
    return [folder / f"lat.{number}.gz" for number in range(1, int(next(read_lines(folder / "num_jobs"))) + 1)]


def decode_data(
    model: AcousticModel,
    graph: Path,
    data: DataDir,
    options: DecodeOptions,
    folder: Path,
    compute: Compute,
    forms: Forms | None = None,
) -> None:
    """Also writes log/timing.json, with the jobs' seconds of decoding, less the loading of the graph."""
    shards = make_shards(data, folder, compute.jobs.nj)
    work = [(shard, model, graph.absolute(), options, forms or Forms(MfccOptions()), compute) for shard in shards]
    seconds = compute.jobs.run(_decode, work, folder / "log" / "decode", "decoding")
    write_lines(folder / RELATIVE_COSTS, [])
    write_json(folder / "log" / "timing.json", {"seconds": sum(seconds), "frames": sum(u.num_frames for u in data)})


def _decode(
    shard: Shard, model: AcousticModel, graph: Path, options: DecodeOptions, forms: Forms, compute: Compute
) -> float:
    compute.engine.load_graph(graph / "HCLG.fst")
    started = time.perf_counter()
    found = map(model.decoder(graph, options, compute.engine), forms.speakers(shard.data))
    write_lattices(shard.folder / f"lat.{shard.number}.gz", itertools.chain.from_iterable(found))
    return time.perf_counter() - started


def rescore_file(source: Path, target: Path, make_rescorer: Callable[[], Rescorer]) -> None:
    """One job of rescoring. It makes the rescorer itself, since that may map its LMs from disk."""
    rescorer = make_rescorer()
    write_lattices(target, ((key, rescorer(lattice)) for key, lattice in read_lattices(source)))


def calibration_on(folder: Path, timer: WordTimer, weights: Weights, is_fair: bool) -> Calibration:
    """From a scored decode directory of held-out speech."""
    said = read_table(folder / "scoring_kaldi" / "test_filt.txt")
    scale = DecodeOptions.read(folder / "decode.conf").acoustic_scale
    lattices = (item for path in lattice_paths(folder) for item in read_lattices(path))
    heard = ((clues_in(lattice, timer, weights, scale), said[key].split()) for key, lattice in lattices)
    return Calibration.learnt(heard, is_fair)


def hypotheses_in(folder: Path, lang: Lang, weights: Weights) -> dict[str, list[str]]:
    """The best words of each lattice in a decode directory."""
    lattices = (item for path in lattice_paths(folder) for item in read_lattices(path))
    return {key: [lang.words[word] for word in words_of(best_path(lattice, weights))] for key, lattice in lattices}
