"""Two acoustic models that share the listening, so that no speech is judged by a model that was trained on it.

The segments of each recording go to two folds in turn, which gives both folds every speaker. The judge of a fold is
trained only on what was harvested from the other. A model that has learnt a wrong pair would pass that very pair.
"""

import bisect
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.archive import load_matrix, write_matrices
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.subsets import spread
from tickerasr.kaldi.hmm.frontend import Frontend
from tickerasr.kaldi.hmm.schedule import LdaMlltOptions, MonoOptions
from tickerasr.kaldi.hmm.system import System
from tickerasr.kaldi.hmm.train import train
from tickerasr.speech.nnet.options import NnetOptions
from tickerasr.speech.nnet.train import train_network
from tickerasr.speech.recognition.acoustic import AcousticModel, model_files, read_model, running_mean_removed
from tickerasr.speech.recognition.speech import Forms
from tickerasr.work.jobs.runner import Jobs

FOLDS = (0, 1)
_MOST_SECONDS = 1200.0  # that a judge trains on. More would slow each round and add little to a biased search
_NETWORK_SECONDS = 3600.0  # likewise, for a network
_TRIPHONE_SECONDS = 120.0  # with less to learn from, monophones judge better
_MONOPHONE_SECONDS = 480.0  # are enough for the first alignments
_EDGE = 0.3  # seconds by which an utterance may stick out of its segment
_SHORTEST = 20  # frames
_FRONTEND = Frontend(normalise=False)  # a segment may have several speakers, so a running mean is removed instead

# A judge is trained anew in every round, so its schedules are short.
_MONOPHONES = MonoOptions(
    num_iters=14, max_iter_inc=10, realign_iters=(1, 2, 3, 4, 6, 8, 11), num_gaussians=600, frames_per_gaussian=80.0
)
# A few minutes of speech teach a large model their own speakers and words, so it is small.
_TRIPHONES = LdaMlltOptions(
    num_iters=10,
    max_iter_inc=7,
    realign_iters=(5,),
    mllt_iters=(2, 4),
    dim=24,
    frames_per_leaf=400.0,
    frames_per_gaussian=200.0,
    num_gaussians=3000,
)
# Once a harvest is confirmed, hardly any missing word is left in it to be learnt, and a larger model can hear them.
_SHARP_TRIPHONES = replace(_TRIPHONES, dim=32, frames_per_leaf=150.0, frames_per_gaussian=60.0)
_NETWORK = NnetOptions(width=192, layers=3, epochs=6, batch_size=16, frames_per_leaf=600.0, num_leaves=400)
_FEWEST_UPDATES = 200  # a network that has had fewer scores all phones much alike, and so confirms any text


class TrainingExample(NamedTuple):
    utterance: Utterance
    segment: Utterance  # that it lies in, and whose features it takes


def by_fold(segments: DataDir) -> list[DataDir]:
    groups = segments.by_recording().values()
    # Starting each recording with the other fold shares out those that have a single segment.
    turns = [(number + at, segment) for number, group in enumerate(groups) for at, segment in enumerate(group)]
    return [segments.subset(segment for turn, segment in turns if turn % len(FOLDS) == fold) for fold in FOLDS]


@dataclass(frozen=True)
class Judges:
    models: list[AcousticModel]  # by fold

    @classmethod
    def read(cls, folder: Path) -> Self:
        """From a directory of judges, or from one model, which then hears everything."""
        return cls([read_model(path, running_mean=path != folder) for path in judge_folders(folder)])

    @staticmethod
    def files(folder: Path) -> list[Path]:
        return [path for each in judge_folders(folder) for path in model_files(each)]

    def shares(self, segments: DataDir) -> list[tuple[AcousticModel, DataDir]]:
        """Each judge with the segments that it may hear."""
        return list(zip(self.models, by_fold(segments) if len(self.models) > 1 else [segments], strict=True))


def judge_folders(folder: Path) -> list[Path]:
    return [folder / str(fold) for fold in FOLDS] if (folder / "0").is_dir() else [folder]


def training_examples(fold: int, segments: DataDir, harvest: DataDir) -> list[TrainingExample]:
    """What the judge of `fold` learns from: the utterances that lie within a segment of the other fold."""
    others = by_fold(segments)[1 - fold].by_recording()
    found = {}
    for utterance in harvest:
        group = others.get(utterance.recording, [])
        at = bisect.bisect_right(group, utterance.start + _EDGE, key=lambda segment: segment.start) - 1
        if at >= 0 and utterance.start + utterance.duration <= group[at].start + group[at].duration + _EDGE:
            found[utterance] = group[at]
    return [TrainingExample(utterance, found[utterance]) for utterance in spread(list(found), _NETWORK_SECONDS)]


def train_judge(
    taught: Sequence[TrainingExample],
    forms: Forms,
    lang: Lang,
    earlier: System | None,
    out: Path,
    compute: Compute,
    sharp: bool = False,
) -> None:
    """A job. `earlier` is the same fold's last GMM system, whose alignments this one starts from.

    If `forms` has encodings, the judge is a network over them, and the GMM system only aligns for it.
    """
    scratch = out / "scratch"
    data = _with_features(taught, forms.mfcc.seconds_per_frame, scratch / "feats.ark")
    inline = replace(compute, jobs=Jobs(1, "inline"))
    is_enough = sum(example.utterance.duration for example in taught) >= _TRIPHONE_SECONDS
    if earlier and is_enough:
        system = earlier
    else:
        some = data.subset(spread(data.utterances, _MONOPHONE_SECONDS))
        system = train(some, lang, _MONOPHONES, scratch, inline, frontend=_FRONTEND)
    if is_enough:
        some = data.subset(spread(data.utterances, _MOST_SECONDS))
        system = train(some, lang, _SHARP_TRIPHONES if sharp else _TRIPHONES, scratch, inline, system, _FRONTEND)
    if forms.encodings:
        options = _NETWORK.for_at_least(_FEWEST_UPDATES, sum(utterance.num_frames for utterance in data))
        train_network(data, lang, system, forms.mfcc, options, scratch / "network", out, inline, forms.encodings)
    else:
        system.write(out)
    shutil.rmtree(scratch)


def _with_features(taught: Sequence[TrainingExample], shift: float, archive: Path) -> DataDir:
    lengths: dict[str, int] = {}

    def slices() -> Iterator[tuple[str, np.ndarray]]:
        for utterance, segment in taught:
            first = max(round((utterance.start - segment.start) / shift), 0)
            end = round((utterance.start + utterance.duration - segment.start) / shift)
            frames = running_mean_removed(load_matrix(str(segment.features)))[first:end]
            if len(frames) >= _SHORTEST:
                lengths[utterance.id] = len(frames)
                yield utterance.id, frames

    offsets = write_matrices(archive, slices())
    kept = [example.utterance for example in taught if example.utterance.id in offsets]
    return DataDir([replace(u, features=f"{archive}:{offsets[u.id]}", num_frames=lengths[u.id]) for u in kept])
