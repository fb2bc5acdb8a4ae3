"""A job's share of the data, with its alignments and speaker transforms in an experiment directory."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.kaldi.formats import archive
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.model import Transitions
from tickerasr.kaldi.hmm.frontend import Frontend, transformed
from tickerasr.kaldi.hmm.gaussians import Aligned

_MAX_FRAMES = 720_000  # two hours of speech; this bounds a job's memory
_latest: dict[tuple, dict[str, np.ndarray]] = {}  # training asks for the same features pass after pass

Features = Mapping[str, np.ndarray]  # by utterance
Alignments = Mapping[str, np.ndarray]


@dataclass(frozen=True)
class Shard:
    data: DataDir
    folder: Path
    number: int

    @property
    def alignment_path(self) -> Path:
        return self.folder / f"ali.{self.number}.gz"

    @property
    def transform_path(self) -> Path:
        return self.folder / f"trans.{self.number}"

    def stored(self) -> Iterator[tuple[Utterance, np.ndarray, np.ndarray | None]]:
        """Each utterance, with its features as they are stored and its speaker's CMVN statistics."""
        for speaker, utterances in self.data.by_speaker().items():
            cmvn = archive.load_matrix(self.data.cmvn[speaker]) if speaker in self.data.cmvn else None
            for utterance in utterances:
                assert utterance.features is not None
                yield utterance, archive.load_matrix(utterance.features), cmvn

    def features(self, frontend: Frontend) -> Features:
        """What the model sees before speaker adaptation."""
        locations = tuple(str(utterance.features) for utterance in self.data)
        archives = sorted({location.rpartition(":")[0] for location in locations})
        key = (frontend.key, locations, *(os.stat(path).st_mtime_ns for path in archives if os.path.exists(path)))
        if key not in _latest:
            _latest.clear()
            _latest[key] = {utterance.id: frontend(raw, cmvn) for utterance, raw, cmvn in self.stored()}
        return _latest[key]

    def adapted_features(self, frontend: Frontend) -> Features:
        return self.adapted(self.features(frontend), self.read_transforms())

    def adapted(self, features: Features, transforms: Mapping[str, np.ndarray]) -> Features:
        if not transforms:
            return features
        return {
            u.id: transformed(features[u.id], transforms[u.speaker]) if u.speaker in transforms else features[u.id]
            for u in self.data
        }

    def aligned(self, features: Features, alignments: Alignments, transitions: Transitions) -> Aligned:
        """The frames of all aligned utterances, in the order of `alignments`."""
        weights = {utterance.id: utterance.weight for utterance in self.data}
        tids = np.concatenate([np.zeros(0, np.int32), *alignments.values()])
        frames = np.vstack([next(iter(features.values()))[:0], *(features[key] for key in alignments)])
        repeated = np.repeat([weights[key] for key in alignments], [len(each) for each in alignments.values()])
        return Aligned(frames, transitions.ids.pdf[tids], repeated.astype(np.float32))

    def read_alignments(self) -> dict[str, np.ndarray]:
        return dict(archive.read_vectors(self.alignment_path))

    def write_alignments(self, alignments: Alignments) -> None:
        archive.write_vectors(self.alignment_path, alignments.items())

    def read_transforms(self) -> dict[str, np.ndarray]:
        return dict(archive.read_matrices(self.transform_path)) if self.transform_path.exists() else {}

    def write_transforms(self, transforms: Mapping[str, np.ndarray]) -> None:
        archive.write_matrices(self.transform_path, ((key, m.astype(np.float32)) for key, m in transforms.items()))


def make_shards(data: DataDir, folder: Path, nj: int) -> list[Shard]:
    """Divide the utterances that have features among at least `nj` jobs, if there are enough of them."""
    usable = data.subset(utterance for utterance in data if utterance.features)
    if not len(usable):
        raise TickerAsrError("No utterance has features. Run steps/make_mfcc.py on the data directory.")
    turns = -(-sum(utterance.num_frames for utterance in usable) // (_MAX_FRAMES * nj))  # that each process takes
    parts = usable.split(max(turns, 1) * nj)
    write_lines(folder / "num_jobs", [str(len(parts))])
    return [Shard(part, folder.absolute(), number) for number, part in enumerate(parts, 1)]
