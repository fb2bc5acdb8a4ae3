"""Transcribing a recording of any length: cut at pauses, then decode a few minutes at a time."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tickerasr.audio.mfcc import cmvn_stats, mfcc
from tickerasr.audio.speech import Span, chunks, levels
from tickerasr.engine.client import Engine
from tickerasr.formats.lattice import Lattice
from tickerasr.formats.lexicon import is_noise
from tickerasr.formats.timed import Word
from tickerasr.lattice.timing import WordTimer
from tickerasr.media.audio import audio_blocks, read_audio, write_wav
from tickerasr.progress import track
from tickerasr.recognition.bundle import Bundle
from tickerasr.recognition.decoder import Decoder

_WINDOW = 180.0  # seconds of speech that share a mean and a speaker transform

Reviser = Callable[[Lattice, Span], Lattice]  # rescores the lattice of a stretch of the recording


@dataclass(frozen=True)
class Transcript:
    """What was heard in one recording, as the stretches between its pauses."""

    segments: tuple[tuple[Word, ...], ...]
    duration: float

    @property
    def words(self) -> list[Word]:
        return [word for segment in self.segments for word in segment]

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)


class Transcriber:
    def __init__(
        self, bundle: Bundle, engine: Engine, graph: Path | None = None, revise: Reviser | None = None
    ) -> None:
        """`graph` is a graph directory to use in place of the model's own."""
        self._bundle, self._revise = bundle, revise
        self._decoder = Decoder(bundle.system, graph or bundle.folder, bundle.decode, engine)
        self._timer = WordTimer(bundle.system.transitions, self._decoder.lang)

    def __call__(self, path: Path) -> Transcript:
        rate = self._bundle.mfcc.sample_frequency
        with tempfile.TemporaryDirectory() as folder:
            sound = Path(folder) / f"{path.stem[:60]}.wav"
            duration = write_wav(sound, audio_blocks(path, rate, self._bundle.language), rate)
            spans = chunks(levels(audio_blocks(sound, rate), rate))
            count = max(round(sum(span.duration for span in spans) / _WINDOW), 1)
            windows = [spans[at * len(spans) // count : (at + 1) * len(spans) // count] for at in range(count)]
            heard = [words for window in track(windows, path.name, count) for words in self.decode(sound, window)]
        return Transcript(tuple(filter(None, heard)), round(duration, 3))

    def decode(self, sound: Path, spans: Sequence[Span]) -> Iterator[tuple[Word, ...]]:
        """The words in each span of a WAV file. The spans are taken to be one speaker's."""
        bundle, shift = self._bundle, self._bundle.mfcc.seconds_per_frame
        raw = {
            str(at): mfcc(read_audio(sound, bundle.mfcc.sample_frequency, *span), bundle.mfcc)
            for at, span in enumerate(spans)
        }
        if not (raw := {key: frames for key, frames in raw.items() if len(frames)}):
            return
        cmvn = cmvn_stats(np.vstack(list(raw.values())))
        for key, lattice in self._decoder.lattices(
            {key: bundle.system.frontend(each, cmvn) for key, each in raw.items()}
        ):
            if self._revise:
                lattice = self._revise(lattice, spans[int(key)])
            words = self._timer.best_words(lattice, bundle.weights)
            yield tuple(word.at(spans[int(key)].start, shift) for word in words if not is_noise(word.word))
