"""Training the acoustic network from a GMM system's alignments, in rounds that are each a job."""

import itertools
import shutil
from dataclasses import dataclass, replace
from functools import partial, reduce
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, write_json
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.arrays import read_arrays, write_arrays
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.hmm import passes
from tickerasr.kaldi.hmm.shard import Shard, make_shards
from tickerasr.kaldi.hmm.system import System
from tickerasr.progress import advance, expect, say, track, warn
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.store import Encodings
from tickerasr.speech.nnet.batches import Batches, Examples
from tickerasr.speech.nnet.breaks import BreakPdfs
from tickerasr.speech.nnet.encoded import Standardiser
from tickerasr.speech.nnet.examples import ExampleWriter
from tickerasr.speech.nnet.kinds import FromScratch, Kind, OverEncoder
from tickerasr.speech.nnet.options import NnetOptions
from tickerasr.speech.nnet.start import Start
from tickerasr.speech.nnet.tdnn import Weights, initial_weights
from tickerasr.speech.nnet.units import Units, UnitStats, build_units, gather, transitions_of

if TYPE_CHECKING:
    from tickerasr.speech.nnet.fitting import Fitter

_BEAMS = (10.0, 40.0)
_ROUND_UPDATES = 200  # a kill loses one round at most
_MOST_ROUNDS = 40  # on a cluster each must start JAX anew


@dataclass(frozen=True, eq=False)
class Course:
    """All that a round of training depends on."""

    folder: Path
    examples: Examples
    units: Units
    weights: Weights  # at first
    options: NnetOptions
    num_updates: int
    seed: int

    def checkpoint(self, update: int) -> Path:
        return self.folder / f"{update}.npz"


def train_network(
    data: DataDir,
    lang: Lang,
    system: System,
    mfcc: MfccOptions,
    options: NnetOptions,
    scratch: Path,
    out: Path,
    compute: Compute,
    encodings: Encodings | None = None,
    start: Start | None = None,
    seed: int = 0,
) -> list[dict[str, Any]]:
    """Write the system to `out`, and return the figures of each round. What `scratch` holds is not made again.

    With `encodings` of the data's recordings, the network hears those. From a `start` it learns on, briefly and gently.
    A `start` with no weights gives only the units.
    """
    frames = sum(utterance.num_frames for utterance in data)
    options = options.sized(frames * mfcc.seconds_per_frame / 60, over_encoder=encodings is not None)
    if encodings:
        kind: Kind = OverEncoder.of(data, system, lang, mfcc, encodings, start.weights if start else {})
    else:
        kind = FromScratch(ExampleWriter.of(data, system, lang, mfcc, options.copies))
    shards, paths = _prepare(data, lang, system, kind, scratch, out / "log", compute)
    examples = kind.examples(paths)
    if not start:
        parts = compute.jobs.stream(gather, [(shard, system, lang) for shard in shards], out / "log" / "tree")
        start = _with_units(reduce(UnitStats.merged, parts), lang, frames, options)
    if start.weights:
        options = options.for_going_on(start.weights)
    else:
        heads = {"units": start.units.num_outputs, "states": system.gmms.num_pdfs}
        start = replace(start, weights=initial_weights(examples.num_inputs, options.width, options.layers, heads, seed))
    updates = options.num_updates(frames)
    trained = {name: each for name, each in start.weights.items() if name not in Standardiser.NAMES}
    course = Course(scratch, examples, start.units, trained, options, updates, seed)
    say(f"training {options.layers} layers of {options.width} units for {options.epochs:g} epochs, or {updates} steps")
    history = _run_rounds(course, out / "log", compute)
    weights: Weights = read_arrays(scratch / "weights.npz")
    replace(start, weights=weights).write(out)
    if start.units.breaks is not None:
        weights = BreakPdfs.of(start.units.pdfs, lang).in_weights(weights)
    kind.trained(weights, transitions_of(start.tree, lang), start.tree).write(out)
    return history


def _with_units(stats: UnitStats, lang: Lang, frames: int, options: NnetOptions) -> Start:
    leaves = min(options.num_leaves, int(frames / options.frames_per_leaf))
    units, tree = build_units(stats, lang, leaves, options.word_breaks)
    if units.breaks is not None:
        tree = BreakPdfs.of(units.pdfs, lang).in_tree(tree, lang)
    return Start(units, tree, {})


def _prepare(
    data: DataDir, lang: Lang, system: System, kind: Kind, scratch: Path, log: Path, compute: Compute
) -> tuple[list[Shard], list[Path]]:
    """Align the data and write the examples, unless that has been done."""
    listing = scratch / "examples.json"
    shards = make_shards(data, scratch, read_json(listing)["nj"] if listing.exists() else compute.jobs.nj)
    examples = [scratch / f"examples.{shard.number}" for shard in shards]
    if not listing.exists():
        for shard in shards:
            shard.transform_path.unlink(missing_ok=True)
        work = [(shard, system, lang, _BEAMS, compute) for shard in shards]
        compute.jobs.run(passes.align, work, log / "align", "aligning")
        compute.jobs.run(kind.write_examples, zip(shards, examples, strict=True), log / "examples", "making examples")
        write_json(listing, {"nj": compute.jobs.nj})
    return shards, examples


def _run_rounds(course: Course, log: Path, compute: Compute) -> list[dict[str, Any]]:
    count = min(-(-course.num_updates // _ROUND_UPDATES), _MOST_ROUNDS)
    rounds = list(itertools.pairwise(course.num_updates * number // count for number in range(count + 1)))
    record = course.folder / "history.json"
    history = read_json(record) if record.exists() else []
    if history:
        say(f"going on from step {history[-1]['step']}")
    # One job has the whole of this machine or of a node, so the processes of earlier jobs would only hold memory.
    compute.jobs.release()
    is_own_step = compute.jobs.cmd != "inline"
    if is_own_step:
        expect(count - len(history))
    for first, last in track(rounds[len(history) :], "training round", count - len(history)):
        figures = compute.jobs.whole().run(_train_round, [(course, first, last)], log / "train")[0]
        if not np.isfinite(figures["mmi"]):
            shutil.rmtree(course.folder)
            raise TickerAsrError("Training the network diverged. Lower --learning-rate in nnet.conf.")
        history.append(figures)
        if is_own_step:
            advance(1)
        write_json(record, history)
        course.checkpoint(first).unlink(missing_ok=True)
        losses = f"MMI {figures['mmi']:.3f}, cross-entropy {figures['cross_entropy']:.2f}"
        say(f"step {last} of {course.num_updates}: {losses}")
        if not first and figures["device"] == "cpu" and shutil.which("nvidia-smi"):
            warn("JAX sees no GPU, so the processor trains the network. docs/network.md says how to use the GPU.")
    return list(history)


_fitters: dict[Path, "Fitter"] = {}  # a process that serves the next round too has then nothing to compile


def _train_round(course: Course, first: int, last: int) -> dict[str, Any]:
    """A job."""
    from tickerasr.speech.nnet import fitting, objective  # which start JAX

    options = course.options
    if course.folder not in _fitters:
        descent = fitting.Descent(course.num_updates, options.learning_rate, options.weight_decay)
        _fitters[course.folder] = fitting.Fitter(partial(objective.loss, course.units), course.weights, descent)
    fitter = _fitters[course.folder]
    if first:
        fitter.load(course.checkpoint(first))
    shape = options.layers, options.width
    batches = Batches(course.examples, options.batch_size, shape, options.dropout)
    figures = [fitter.update(batches(course.seed * course.num_updates + number)) for number in range(first, last)]
    if last < course.num_updates:
        fitter.save(course.checkpoint(last))
    else:
        write_arrays(course.folder / "weights.npz", _fitters.pop(course.folder).weights)
    means = {name: round(float(np.mean([each[name] for each in figures])), 4) for name in figures[0]}
    return {"step": last, "device": fitting.device(), **means}
