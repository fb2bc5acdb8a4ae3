"""Training the acoustic network from a GMM system's alignments."""

from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any

from tickerasr.files import read_json, write_json
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.hmm import passes
from tickerasr.kaldi.hmm.shard import Shard, make_shards
from tickerasr.kaldi.hmm.system import System
from tickerasr.progress import say
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.store import Encodings
from tickerasr.speech.nnet.breaks import BreakPdfs
from tickerasr.speech.nnet.encoded import Standardiser
from tickerasr.speech.nnet.examples import ExampleWriter
from tickerasr.speech.nnet.kinds import FromScratch, Kind, OverEncoder
from tickerasr.speech.nnet.options import NnetOptions
from tickerasr.speech.nnet.rounds import Course, run_rounds
from tickerasr.speech.nnet.start import Start
from tickerasr.speech.nnet.tdnn import initial_weights
from tickerasr.speech.nnet.units import UnitStats, build_units, gather, transitions_of

_BEAMS = (10.0, 40.0)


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
    course = Course(scratch, examples, start.units, options, updates, seed)
    say(f"training {options.layers} layers of {options.width} units for {options.epochs:g} epochs, or {updates} steps")
    weights, history = run_rounds(course, trained, out / "log", compute.jobs)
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
