"""Transcribing a recording of any length: cut at pauses, tell the speakers apart, and decode each one's speech."""

import tempfile
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from tickerasr.audio.speech import Span, chunks, levels
from tickerasr.engine.client import Engine
from tickerasr.formats.lattice import Lattice
from tickerasr.formats.lexicon import is_noise
from tickerasr.formats.timed import Word
from tickerasr.lattice.large_lm import Rescorer
from tickerasr.lattice.timing import WordTimer
from tickerasr.media.audio import audio_blocks, read_audio, write_wav
from tickerasr.progress import track
from tickerasr.recognition.bundle import Bundle
from tickerasr.recognition.listeners import listener_for
from tickerasr.recognition.turns import by_speaker, windows

_WINDOW = 900.0  # seconds of speech whose speakers are told apart together, which bounds the memory
_FIRST_FORMAT_WINDOW = 180.0  # that a model of format 1 takes for one speaker's, so that its words stay what they were

Reviser = Callable[[Lattice, Span], Lattice]  # rescores the lattice of a stretch of the recording


@dataclass(frozen=True)
class Changes:
    """What a model gets for one use, such as a lecture."""

    graph: Path | None = None
    revise: Reviser | None = None
    favoured: Container[str] = ()  # words whose scores in that graph are not to be rescored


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
    def __init__(self, bundle: Bundle, engine: Engine, changes: Changes | None = None) -> None:
        changes = changes or Changes()
        self._bundle = bundle
        self._revise = changes.revise
        self._listener = listener_for(bundle.system, changes.graph or bundle.folder, bundle.mfcc, bundle.decode, engine)
        lang = self._listener.lang
        self._timer = WordTimer(bundle.system.transitions, lang)
        self._rescore = bundle.rescoring and Rescorer(bundle.rescoring, lang.words, bundle.weights, changes.favoured)

    def __call__(self, path: Path) -> Transcript:
        bundle = self._bundle
        rate = bundle.mfcc.sample_frequency
        with tempfile.TemporaryDirectory() as folder:
            sound = Path(folder) / f"{path.stem[:60]}.wav"
            duration = write_wav(sound, audio_blocks(path, rate, bundle.language), rate)
            loudness = levels(audio_blocks(sound, rate), rate)
            if bundle.version == 1:
                speakers = windows(chunks(loudness), _FIRST_FORMAT_WINDOW)
            else:
                parts = windows(chunks(loudness), _WINDOW)
                speakers = [spans for part in parts for spans in by_speaker(sound, part, loudness, bundle.mfcc)]
            heard = (words for spans in speakers for words in self.decode(sound, spans))
            segments = [words for words in track(heard, path.name, sum(map(len, speakers))) if words]
        return Transcript(tuple(sorted(segments, key=lambda words: words[0].start)), round(duration, 3))

    def decode(self, sound: Path, spans: Sequence[Span]) -> Iterator[tuple[Word, ...]]:
        """The words in each span of a WAV file. The spans are taken to be one speaker's."""
        rate = self._bundle.mfcc.sample_frequency
        shift = self._listener.seconds_per_step
        sounds = ((str(at), read_audio(sound, rate, *span)) for at, span in enumerate(spans))
        for key, lattice in self._listener.lattices(sounds):
            span = spans[int(key)]
            if self._revise:
                lattice = self._revise(lattice, span)
            if self._rescore:
                lattice = self._rescore(lattice)
            words = self._timer.best_words(lattice, self._bundle.weights)
            yield tuple(word.at(span.start, shift) for word in words if not is_noise(word.word))
