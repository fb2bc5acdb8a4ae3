"""Training examples on disk: the corpus as it is and in distorted copies, a record for each frame.

A speaker's utterances are dealt into groups of every size, each with a mean and a transform of its own. So the network
learns to hear a query of a few seconds as well as an hour of one voice.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.hmm.passes import silence_pdfs
from tickerasr.kaldi.hmm.shard import Shard
from tickerasr.kaldi.hmm.system import System
from tickerasr.speech.audio.features import sounds
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.audio.spectra import Spectra
from tickerasr.speech.nnet.batches import CHUNK_FRAMES, LABELS, Chunk, Places, labels_of, mask_times
from tickerasr.speech.nnet.distortion import Distortion
from tickerasr.speech.nnet.inputs import NUM_BANKS, Adapter, Evidence, Heard, Speaker, middles
from tickerasr.speech.nnet.tdnn import STACKED_FRAMES, stacked
from tickerasr.speech.nnet.units import phone_classes

_FRAMES_AT_ONCE = 40_000  # which bounds a job's memory
_GROUP_FRAMES = (300, 18_000)  # the sizes are even between these, on a log scale
_UNADAPTED_SHARE = 0.2  # of the groups, which get no transform, as in a first pass
_BANK_MASKS = 2
_WIDEST_BANK_MASK = 8
_LONGEST_TIME_MASK = 8  # frames
_MOST_PROJECTED_MASKED = 0.3  # of those features
_TILT = 0.15  # the deviation of a random level and slope of the filter banks


def _record_type(system: System) -> np.dtype:
    return np.dtype([("inputs", "<f2", NUM_BANKS + system.gmms.dim), *LABELS])


class _Said(NamedTuple):
    spectra: Spectra
    tids: np.ndarray
    weight: float  # 1 for the heaviest


@dataclass(frozen=True)
class ExampleWriter:
    system: System
    lang: Lang
    mfcc: MfccOptions
    copies: int
    heaviest: float  # of the utterances' weights

    @classmethod
    def of(cls, data: DataDir, system: System, lang: Lang, mfcc: MfccOptions, copies: int) -> Self:
        return cls(system, lang, mfcc, copies, max(utterance.weight for utterance in data))

    def __call__(self, shard: Shard, path: Path) -> None:
        """A job."""
        rng = np.random.default_rng(shard.number)
        adapter = Adapter(self.system, silence_pdfs(self.system.transitions, self.lang))
        with open(path, "wb") as stream:
            for speakers in self._lots(shard):
                for copy in range(self.copies):
                    for records in self._copy(speakers, copy > 0, adapter, rng):
                        stream.write(records.data)

    def _lots(self, shard: Shard) -> Iterator[list[list[_Said]]]:
        """A few minutes of the aligned utterances at a time, by speaker."""
        alignments = shard.read_alignments()
        lot: dict[str, list[_Said]] = {}
        frames = 0
        for group in shard.data.by_speaker().values():
            aligned = [utterance for utterance in group if utterance.id in alignments]
            for utterance, samples in sounds(shard.data.subset(aligned), self.mfcc.sample_frequency):
                spectra = Spectra.of(samples, self.mfcc)
                tids = alignments[utterance.id]
                if len(tids) == len(spectra.power):
                    lot.setdefault(utterance.speaker, []).append(_Said(spectra, tids, utterance.weight / self.heaviest))
                    frames += len(tids)
                if frames > _FRAMES_AT_ONCE:
                    yield list(lot.values())
                    lot = {}
                    frames = 0
        if lot:
            yield list(lot.values())

    def _copy(
        self, speakers: Sequence[Sequence[_Said]], distorted: bool, adapter: Adapter, rng: np.random.Generator
    ) -> Iterator[np.ndarray]:
        voices = [said.spectra for speaker in speakers for said in speaker]
        heard: list[Speaker] = []
        labels: list[list[np.ndarray]] = []
        evidence = []
        for group in (group for speaker in speakers for group in _groups(speaker, rng)):
            distortion = Distortion.random(rng) if distorted else Distortion()
            utterances = [Heard.of(distortion(said.spectra, voices, rng), distortion.warp) for said in group]
            heard.append(Speaker.of(utterances, self.system))
            labels.append([self._labels(said.tids, distortion.rows(len(said.tids))) for said in group])
            features = middles(np.vstack(heard[-1].projected))
            pdfs = middles(np.concatenate([each["state"] for each in labels[-1]]))
            size = 0 if rng.random() < _UNADAPTED_SHARE else len(pdfs)
            evidence.append(Evidence(features[:size], pdfs[:size]))
        for speaker, own, transform in zip(heard, labels, adapter(evidence), strict=True):
            for at, records in enumerate(own):
                records["inputs"] = speaker.inputs(at, transform)
                yield records

    def _labels(self, tids: np.ndarray, rows: np.ndarray) -> np.ndarray:
        return labels_of(tids, rows, self.system, self.lang, self._classes, _record_type(self.system))

    @cached_property
    def _classes(self) -> np.ndarray:
        return phone_classes(self.lang)


def _groups(utterances: Sequence[_Said], rng: np.random.Generator) -> Iterator[list[_Said]]:
    """A lighter utterance is in fewer of the copies."""
    group: list[_Said] = []
    room = 0.0
    for said in (utterances[at] for at in rng.permutation(len(utterances))):
        if rng.random() > said.weight:
            continue
        if not group:
            room = np.exp(rng.uniform(*np.log(_GROUP_FRAMES)))
        group.append(said)
        room -= len(said.tids)
        if room <= 0:
            yield group
            group = []
    if group:
        yield group


class StoredExamples:
    def __init__(self, paths: Sequence[Path], system: System) -> None:
        record = _record_type(system)
        self.num_inputs = STACKED_FRAMES * record["inputs"].shape[0]
        self._places = Places(paths, record, CHUNK_FRAMES)

    def draw(self, rng: np.random.Generator) -> Chunk:
        records = self._places.draw(rng)[1]
        return Chunk(records, stacked(_masked(records["inputs"], rng)))


def _masked(stored: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    inputs = stored.astype(np.float32)
    banks = inputs[:, :NUM_BANKS]
    projected = inputs[:, NUM_BANKS:]
    banks += rng.normal(0, _TILT) + rng.normal(0, _TILT) * np.linspace(-1, 1, NUM_BANKS, dtype=np.float32)
    for width in rng.integers(_WIDEST_BANK_MASK + 1, size=_BANK_MASKS):
        first = rng.integers(NUM_BANKS - width + 1)
        banks[:, first : first + width] = 0
    projected *= rng.random(projected.shape[1]) >= rng.uniform(0, _MOST_PROJECTED_MASKED)
    mask_times(inputs, _LONGEST_TIME_MASK, rng)
    return inputs
