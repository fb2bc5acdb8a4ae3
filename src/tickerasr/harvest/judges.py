"""Two acoustic models that share the listening, so that no speech is judged by a model that was trained on it.

The pieces of each recording go to two folds in turn, which gives both folds every speaker. The judge of a fold is
trained only on what was harvested from the other. A model that has learnt a wrong pair would pass that very pair.
"""

import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from tickerasr.audio.mfcc import cmvn_stats
from tickerasr.engine.compute import Compute
from tickerasr.formats.archive import load_matrix, write_matrices
from tickerasr.formats.datadir import DataDir, Utterance
from tickerasr.formats.lang import Lang
from tickerasr.hmm.schedule import LdaMlltOptions, MonoOptions, Schedule, TriOptions
from tickerasr.hmm.system import System, system_files
from tickerasr.hmm.train import train
from tickerasr.jobs.runner import Jobs

import os
FOLDS = (0, 1)
_MOST_SECONDS = 2400.0  # that a judge trains on. More would slow each round and add little to a biased search
_EDGE = 0.3  # seconds by which an utterance may stick out of its piece
_SHORTEST = 20  # frames

# A judge is trained anew in every round, so its schedules are short.
_FIRST = MonoOptions(num_iters=14, max_iter_inc=10, realign_iters=(1, 2, 3, 4, 6, 8, 11), num_gaussians=600, frames_per_gaussian=80.0)
_LATER = LdaMlltOptions(
    num_iters=10, max_iter_inc=7, realign_iters=(5,), mllt_iters=(2, 4), dim=32, frames_per_leaf=400.0, frames_per_gaussian=80.0, num_gaussians=3000
)


def by_fold(pieces: DataDir) -> list[DataDir]:
    groups = pieces.by_recording().values()
    # Starting each recording with the other fold shares out those that have a single piece.
    turns = [(number + at, piece) for number, group in enumerate(groups) for at, piece in enumerate(group)]
    return [pieces.subset(piece for turn, piece in turns if turn % len(FOLDS) == fold) for fold in FOLDS]


@dataclass(frozen=True)
class Judges:
    systems: list[System]  # by fold

    @classmethod
    def read(cls, folder: Path) -> Self:
        """From a directory of judges, or from one model, which then hears everything."""
        return cls([System.read(path) for path in _folders(folder)])

    @staticmethod
    def files(folder: Path) -> list[Path]:
        return [path for each in _folders(folder) for path in system_files(each)]

    def shares(self, pieces: DataDir) -> list[tuple[System, DataDir]]:
        """Each judge with the pieces that it may hear."""
        if len(self.systems) == 1:
            return [(self.systems[0], pieces)]
        return [(system, as_judges_hear(fold)) for system, fold in zip(self.systems, by_fold(pieces), strict=True)]


def _folders(folder: Path) -> list[Path]:
    return [folder / str(fold) for fold in FOLDS] if (folder / "0").is_dir() else [folder]


def as_judges_hear(pieces: DataDir) -> DataDir:
    """Each piece is normalised by its own mean, since the speaker or the music may change with every one."""
    return pieces if os.environ.get("RECMN") else replace(pieces, cmvn={})


def lessons(fold: int, pieces: DataDir, harvest: DataDir, shift: float) -> list[tuple[Utterance, Utterance]]:
    """What the judge of `fold` learns from: utterances that lie within a piece of the other fold, each with its piece."""
    own = by_fold(pieces)[1 - fold].by_recording()
    found = []
    for utterance in harvest:
        group = own.get(utterance.recording, [])
        at = bisect.bisect_right(group, utterance.start + _EDGE, key=lambda piece: piece.start) - 1
        if at >= 0 and utterance.start + utterance.duration <= group[at].start + group[at].duration + _EDGE:
            found.append((utterance, group[at]))
    share = _MOST_SECONDS / max(sum(utterance.duration for utterance, _ in found), _MOST_SECONDS)
    return [found[int(at)] for at in np.arange(0, len(found), 1 / share)]


def train_judge(
    taught: Sequence[tuple[Utterance, Utterance]], shift: float, lang: Lang, earlier: System | None, out: Path, compute: Compute, cm=None
) -> None:
    """A job. `earlier` is the same fold's last judge, whose alignments this one starts from."""
    scratch = out / "scratch"
    data = _with_features(taught, shift, scratch, cm)
    inline = replace(compute, jobs=Jobs(1, "inline"))
    first = earlier or train(data, lang, _FIRST, scratch, inline)
    system = train(data, lang, _LATER, scratch, inline, first) if earlier or os.environ.get("TRI1") else first
    system.write(out)
    import shutil
    shutil.rmtree(scratch)


def _with_features(taught: Sequence[tuple[Utterance, Utterance]], shift: float, folder: Path, cm) -> DataDir:
    """An utterance's features are cut from its piece's, and share that piece's mean."""
    lengths: dict[str, int] = {}
    means: dict[str, np.ndarray] = {}

    def slices() -> Iterator[tuple[str, np.ndarray]]:
        for utterance, piece in taught:
            frames = load_matrix(str(piece.features))
            first = max(round((utterance.start - piece.start) / shift), 0)
            end = round((utterance.start + utterance.duration - piece.start) / shift)
            if len(frames[first:end]) >= _SHORTEST:
                lengths[utterance.id] = len(frames[first:end])
                means[piece.id] = load_matrix(cm[piece.speaker]) if os.environ.get("RECMN") else cmvn_stats(frames)
                yield utterance.id, frames[first:end]

    offsets = write_matrices(folder / "feats.ark", slices())
    cmvn = {key: f"{folder / 'cmvn.ark'}:{at}" for key, at in write_matrices(folder / "cmvn.ark", means.items()).items()}
    utterances = [
        replace(u, speaker=piece.id, features=f"{folder / 'feats.ark'}:{offsets[u.id]}", num_frames=lengths[u.id])
        for u, piece in taught
        if u.id in offsets
    ]
    return DataDir(utterances, {}, cmvn)
