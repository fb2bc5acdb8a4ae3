"""What one job does with its shard, in each kind of pass over the data."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from tickerasr.kaldi.engine.client import Stats
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.model import Model, Transitions
from tickerasr.kaldi.formats.tree import Tree
from tickerasr.kaldi.hmm import alignment, transforms
from tickerasr.kaldi.hmm.frontend import Frontend
from tickerasr.kaldi.hmm.gaussians import Aligned, expect
from tickerasr.kaldi.hmm.shard import Alignments, Features, Shard
from tickerasr.kaldi.hmm.system import System
from tickerasr.kaldi.hmm.transforms import FmllrStats, LdaStats
from tickerasr.kaldi.hmm.tree_building import TreeStats, summed


def segment(shard: Shard, system: System, segmenter: alignment.FlatStart) -> int:
    """Write first alignments without a model, and return how many there are."""
    alignments = {}
    for utterance, features, _ in shard.stored():
        guess = segmenter(utterance, features)
        if guess:
            alignments[utterance.id] = alignment.even_alignment(system.transitions, system.tree, *guess)
    shard.write_alignments(alignments)
    return len(alignments)


def align(shard: Shard, system: System, lang: Lang, beams: Sequence[float], compute: Compute) -> int:
    """Write alignments, and return how many there are. An adapted system also gets transforms, if it has none."""

    def run(model: Model) -> dict[str, np.ndarray]:
        features = shard.adapted_features(system.frontend)
        found = {
            u.id: compute.engine.align(model, system.tree, lang, lang.encode(u.words), features[u.id], beams)
            for u in shard.data
        }
        alignments = {key: tids for key, tids in found.items() if tids is not None}
        shard.write_alignments(alignments)
        return alignments

    if system.unadapted and not shard.transform_path.exists():
        shard.write_transforms(speaker_transforms(shard, system, lang, run(system.unadapted), {}))
    return len(run(system.model))


def accumulate(shard: Shard, system: System, unadapted: bool = False) -> Stats:
    """Statistics for an update. `unadapted` takes the moments from the features before their speaker transforms."""
    alignments = shard.read_alignments()
    aligned = shard.aligned(shard.adapted_features(system.frontend), alignments, system.transitions)
    counted = shard.aligned(shard.features(system.frontend), alignments, system.transitions) if unadapted else None
    stats = expect(system.gmms, aligned, counted=None if counted is None else counted.features).stats
    tids = np.concatenate([np.zeros(0, int), *alignments.values()])
    return replace(stats, transitions=np.bincount(tids, aligned.weights, len(system.transitions.log_probs)))


def gather_lda(shard: Shard, transitions: Transitions, frontend: Frontend, lang: Lang, with_silence: bool) -> LdaStats:
    alignments = shard.read_alignments()
    num_pdfs = int(transitions.ids.pdf.max()) + 1
    total = None
    batch: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
    for number, (utterance, raw, cmvn) in enumerate(shard.stored(), 1):
        tids = alignments.get(utterance.id, np.zeros(0, int))
        weights = utterance.weight * (with_silence | ~np.isin(transitions.ids.phone[tids], lang.silence))
        batch.append((frontend.unprojected(raw, cmvn)[: len(tids)], transitions.ids.pdf[tids], weights))
        if sum(len(item[1]) for item in batch) > 20_000 or number == len(shard.data):
            features, pdfs, weights = (np.concatenate(column) for column in zip(*batch, strict=True))
            scaled = features * np.sqrt(weights, dtype=np.float32)[:, None]
            sums = summed(pdfs, features, num_pdfs, weights)
            stats = LdaStats(np.bincount(pdfs, weights, num_pdfs), sums, (scaled.T @ scaled).astype(np.float64))
            total = stats if total is None else total.merged(stats)
            batch = []
    assert total is not None
    return total


def gather_mllt(shard: Shard, system: System, lang: Lang) -> tuple[float, np.ndarray]:
    aligned = _without_silence(shard, system, lang, shard.features(system.frontend), shard.read_alignments())
    return transforms.mllt_stats(system.gmms, aligned)


def gather_tree(shard: Shard, transitions: Transitions, frontend: Frontend, lang: Lang, width: int) -> TreeStats:
    alignments = shard.read_alignments()
    features, _, weights = shard.aligned(shard.adapted_features(frontend), alignments, transitions)
    windows = [alignment.events(transitions, tids, width, width // 2) for tids in alignments.values()]
    events = np.vstack([np.zeros((0, width + 1), np.int32), *windows])
    independent = np.isin(events[:, width // 2], lang.ids("context_indep"))
    events[np.ix_(independent, np.flatnonzero(np.arange(width) != width // 2))] = 0
    return TreeStats.of(events, np.column_stack([np.ones(len(features), np.float32), features, features**2]), weights)


def convert(shard: Shard, old: Transitions, new: Transitions, tree: Tree) -> None:
    alignments = shard.read_alignments()
    converted = alignment.convert(list(alignments.values()), old, new, tree)
    shard.write_alignments(dict(zip(alignments, converted, strict=True)))


def update_transforms(shard: Shard, system: System, lang: Lang) -> None:
    shard.write_transforms(speaker_transforms(shard, system, lang, shard.read_alignments(), shard.read_transforms()))


def speaker_transforms(
    shard: Shard, system: System, lang: Lang, alignments: Alignments, current: Mapping[str, np.ndarray]
) -> dict[str, np.ndarray]:
    """Each speaker's fMLLR transform. Frames are shared among Gaussians as they look under `current`."""
    plain = shard.features(system.frontend)
    groups = {name: [u.id for u in group if u.id in alignments] for name, group in shard.data.by_speaker().items()}
    groups = {name: keys for name, keys in groups.items() if keys}
    ordered = {key: alignments[key] for keys in groups.values() for key in keys}
    aligned = _without_silence(shard, system, lang, shard.adapted(plain, current), ordered)
    expectation = expect(system.gmms, aligned, terms_of=system.gmms)
    result: dict[str, np.ndarray] = {}
    pending: dict[str, FmllrStats] = {}
    start = 0
    for number, (name, keys) in enumerate(groups.items(), 1):
        features = np.vstack([plain[key] for key in keys])
        rows = slice(start, start + len(features))
        start = rows.stop
        terms = expectation.precisions[rows], expectation.targets[rows]
        pending[name] = FmllrStats.of(features, *terms, float(aligned.weights[rows].sum()))
        if len(pending) == 32 or number == len(groups):
            result.update(zip(pending, transforms.estimate_fmllr(list(pending.values())), strict=True))
            pending = {}
    return result


def _without_silence(shard: Shard, system: System, lang: Lang, features: Features, alignments: Alignments) -> Aligned:
    aligned = shard.aligned(features, alignments, system.transitions)
    silent = np.isin(aligned.pdfs, silence_pdfs(system.transitions, lang))
    return aligned._replace(weights=aligned.weights * ~silent)


def silence_pdfs(transitions: Transitions, lang: Lang) -> np.ndarray:
    return np.unique(transitions.triples[np.isin(transitions.triples[:, 0], lang.silence), 2])
