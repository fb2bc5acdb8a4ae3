"""One speaker's utterances, in each form that some acoustic model takes. A form is made only if it is asked for."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.archive import load_matrix
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.speech.audio.features import sounds
from tickerasr.speech.audio.mfcc import MfccOptions, cmvn_stats, mfcc
from tickerasr.speech.encoder.encoding import shared_encoder
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.speech.encoder.store import ENCODED_AGAIN, Encodings

Sounds = Iterable[tuple[str, np.ndarray]]  # utterances with their samples
Rows = Iterator[tuple[str, dict[EncoderSpec, np.ndarray]]]  # utterances, with what each encoder made of them


class Speech(Protocol):
    """Each form goes by the utterances' ids. One that is too short for a frame may be left out."""

    @property
    def mfcc(self) -> MfccOptions: ...

    def sounds(self) -> Sounds:
        """At the rate of `mfcc`."""

    def cepstra(self) -> tuple[dict[str, np.ndarray], np.ndarray | None]:
        """With the speaker's CMVN statistics."""

    def encoded(self, encoders: Sequence[EncoderSpec]) -> Rows: ...


@dataclass(frozen=True)
class RawSpeech:
    samples: Sounds  # which is gone through once
    mfcc: MfccOptions

    def sounds(self) -> Sounds:
        return self.samples

    def cepstra(self) -> tuple[dict[str, np.ndarray], np.ndarray | None]:
        every = ((key, mfcc(samples, self.mfcc)) for key, samples in self.samples)
        found = {key: frames for key, frames in every if len(frames)}
        return found, cmvn_stats(np.vstack(list(found.values()))) if found else None

    def encoded(self, encoders: Sequence[EncoderSpec]) -> Rows:
        copies = zip(encoders, itertools.tee(self.samples, len(encoders)), strict=True)
        streams = [shared_encoder(encoder).utterances(copy, self.mfcc.sample_frequency) for encoder, copy in copies]
        for found in zip(*streams, strict=True):
            yield found[0][0], {encoder: rows for encoder, (_, rows) in zip(encoders, found, strict=True)}


@dataclass(frozen=True)
class StoredSpeech:
    data: DataDir  # whose utterances have features
    mfcc: MfccOptions
    encodings: Sequence[Encodings] = ()

    def sounds(self) -> Sounds:
        missing = self.data.by_recording().keys() - self.data.recordings.keys()
        if missing:
            raise TickerAsrError(f"wav.scp has no line for {min(missing)}, and a network needs the sound. Add it.")
        return ((utterance.id, samples) for utterance, samples in sounds(self.data, self.mfcc.sample_frequency))

    def cepstra(self) -> tuple[dict[str, np.ndarray], np.ndarray | None]:
        cmvn = self.data.cmvn.get(self.data.utterances[0].speaker)
        return {u.id: load_matrix(str(u.features)) for u in self.data}, load_matrix(cmvn) if cmvn else None

    def encoded(self, encoders: Sequence[EncoderSpec]) -> Rows:
        recordings = self.data.by_recording().keys()
        stored = {each.encoder: each for each in self.encodings if recordings <= each.files.keys()}
        if not stored.keys() >= set(encoders):
            return RawSpeech(self.sounds(), self.mfcc).encoded(encoders)
        shift = self.mfcc.seconds_per_frame
        return (
            (u.id, {each: stored[each].rows(u.recording, u.start, u.num_frames * shift) for each in encoders})
            for u in self.data
        )


@dataclass(frozen=True)
class Forms:
    """What a data directory has of its speech, beside the sound and the cepstra."""

    mfcc: MfccOptions
    encodings: Encodings | None = None
    second: Encodings | None = None  # by another encoder

    @classmethod
    def of_data(cls, folder: Path, mfcc: MfccOptions | None = None) -> "Forms":
        return cls(
            mfcc or MfccOptions.of_data(folder), Encodings.of_data(folder), Encodings.of_data(folder, ENCODED_AGAIN)
        )

    def speakers(self, data: DataDir) -> Iterator[StoredSpeech]:
        stored = list(filter(None, (self.encodings, self.second)))
        return (StoredSpeech(data.subset(group), self.mfcc, stored) for group in data.by_speaker().values())
