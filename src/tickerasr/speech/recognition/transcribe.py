"""Transcribing a recording of any length: cut at pauses, tell the speakers apart, and decode each one's speech."""

import itertools
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from tickerasr.files import naming_a_full_disk
from tickerasr.kaldi.engine.client import Engine
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import Lattice
from tickerasr.kaldi.lattice.paths import best_path
from tickerasr.kaldi.lattice.timing import WordTimer
from tickerasr.languages.lm.rescore import read_rescorer
from tickerasr.media.audio import audio_blocks, fill_wav, read_audio
from tickerasr.progress import track, warn
from tickerasr.speech.audio.speech import Detection, Levelling, detect_speech
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.confidence import PASSAGE, Clue, clues_in, is_foreign
from tickerasr.speech.recognition.speech import RawSpeech
from tickerasr.speech.recognition.turns import by_speaker, windows
from tickerasr.speech.voices.diarising import SHORTEST_PAUSE, Diarised, diarise, stretches_in
from tickerasr.speech.voices.naming import KnownVoices
from tickerasr.timed.spans import Span
from tickerasr.timed.words import Phone, Word
from tickerasr.work.outputs.scratch import scratch_sound

_WINDOW = 900.0  # seconds of speech whose speakers are told apart together, which bounds the memory
_FIRST_FORMAT_WINDOW = 180.0  # that a model of format 1 takes for one speaker's, so that its words stay what they were
_LEAST_FOREIGN = 2.0  # seconds. Less may be a cough

T = TypeVar("T")
Reviser = Callable[[Lattice, Span], Lattice]  # rescores the lattice of a stretch of the recording


@dataclass(frozen=True)
class Changes:
    """What a model gets for one use, such as a lecture."""

    graph: Path | None = None
    revise: Reviser | None = None
    favoured: frozenset[str] = frozenset()  # words whose scores in that graph are not to be rescored
    rescores: bool = True  # whether the model's large LM is used at all


@dataclass(frozen=True)
class Transcript:
    """What was heard in one recording, as the stretches between its pauses and its changes of speaker."""

    segments: tuple[tuple[Word, ...], ...]
    duration: float

    @property
    def words(self) -> list[Word]:
        return [word for segment in self.segments for word in segment]

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)


class _Recording(NamedTuple):
    name: str
    sound: Path  # a WAV file, for the while
    duration: float
    detected: Detection


class Transcriber:
    def __init__(self, bundle: Bundle, engine: Engine, changes: Changes | None = None) -> None:
        changes = changes or Changes()
        self._bundle = bundle
        self._revise = changes.revise
        self._voices = KnownVoices.read(bundle.folder)
        bundle.system.prepare()
        graph = changes.graph or bundle.folder
        self._decode_speaker = bundle.system.decoder(graph, bundle.decode, engine)
        self._frame_shift = bundle.system.stride * bundle.mfcc.seconds_per_frame
        lang = Lang(graph)
        self._timer = WordTimer(bundle.system.transitions, lang)
        large_lm = bundle.rescoring if changes.rescores else None
        self._rescore = large_lm and read_rescorer(large_lm, lang.words, bundle.weights, changes.favoured)

    def __call__(
        self, path: Path, checks_language: bool = True, speakers: int | None = None, channel: int | None = None
    ) -> Transcript:
        """`speakers` is their number, if that is known."""
        with self._opened(path, channel) as heard, ThreadPoolExecutor(1) as meanwhile:
            speech = heard.detected.spans(SHORTEST_PAUSE)
            voices = meanwhile.submit(stretches_in, heard.sound, self._bundle.mfcc.sample_frequency, speech)
            stretches = self._each_stretch(heard, lambda lattice, span: (self._clues(lattice), span))
            spoken = [self._spoken(*each, heard.detected) for each in stretches]
            spans = [Span(word.start, word.end) for segment in spoken for word in segment]
            segments = self._with_speakers(spoken, diarise(voices.result(), speech, spans, speakers), speakers)
        if checks_language and _is_mostly_foreign({span: clues for clues, span in stretches}):
            warn(
                f"{path}: seems to be mostly in another language than the model's ({self._bundle.language.name}), or "
                "else very unlike the speech that it learnt from. Nearly all of those words will be wrong."
            )
        return Transcript(segments, heard.duration)

    def within(self, path: Path, speakers: Sequence[Sequence[Span]]) -> dict[Span, tuple[Word, ...]]:
        """The words in each of these spans, of which each speaker has some."""
        with self._opened(path) as heard:
            usable = ([s for s in spans if s.start >= 0 and heard.detected.may_be_speech(s)] for spans in speakers)
            lattices = self._lattices(heard, [part for spans in usable if spans for part in windows(spans, _WINDOW)])
            return {span: self._spoken(self._clues(lattice), span, heard.detected) for lattice, span in lattices}

    def each_stretch(self, path: Path, use: Callable[[Lattice, Span], T]) -> tuple[list[T], float]:
        """What `use` makes of each stretch between pauses, in order of time; and the duration."""
        with self._opened(path) as heard:
            return self._each_stretch(heard, use), heard.duration

    @contextmanager
    def _opened(self, path: Path, channel: int | None = None) -> Iterator[_Recording]:
        rate = self._bundle.mfcc.sample_frequency
        # The encoder's threads and Kaldi fill the cores, and BLAS threads would spin against them.
        with scratch_sound() as sound, threadpool_limits(1):
            with naming_a_full_disk(Path(tempfile.gettempdir())):
                blocks = audio_blocks(path, rate, self._bundle.language, channel=channel)
                duration = fill_wav(sound, blocks, rate, path.stem)
            yield _Recording(path.name, sound, round(duration, 3), detect_speech(audio_blocks(sound)))

    def _each_stretch(self, heard: _Recording, use: Callable[[Lattice, Span], T]) -> list[T]:
        bundle, detected = self._bundle, heard.detected
        if bundle.version == 1:
            speakers = windows(detected.chunks(), _FIRST_FORMAT_WINDOW)
        elif not bundle.system.adapts:
            speakers = [detected.chunks()]
        else:
            speech = detected.spans()
            parts = windows(detected.chunks(), _WINDOW)
            speakers = [spans for part in parts for spans in by_speaker(heard.sound, part, speech, bundle.mfcc)]
        made = {span: use(lattice, span) for lattice, span in self._lattices(heard, speakers)}
        return [made[span] for span in sorted(made)]

    def _spoken(self, clues: Sequence[Clue], span: Span, detected: Detection) -> tuple[Word, ...]:
        """A beep or a note in a short pause lies inside a stretch."""
        return tuple(word for word in self._words(clues, span) if detected.may_be_speech(Span(word.start, word.end)))

    def _with_speakers(
        self, segments: Sequence[Sequence[Word]], found: Diarised, count: int | None
    ) -> tuple[tuple[Word, ...], ...]:
        """A segment is cut where the speaker changes."""
        names = self._voices.names_for(found, are_distinct=count is not None)
        speakers = iter(found.speakers)
        named = ([replace(word, speaker=names[next(speakers)]) for word in segment] for segment in segments)
        return tuple(tuple(run) for words in named for _, run in itertools.groupby(words, lambda word: word.speaker))

    def words_in(self, lattice: Lattice, span: Span) -> tuple[Word, ...]:
        return self._words(self._clues(lattice), span)

    def _clues(self, lattice: Lattice) -> list[Clue]:
        bundle = self._bundle
        clues = clues_in(lattice, self._timer, bundle.weights, bundle.decode.acoustic_scale)
        return bundle.calibration.calibrated(clues)

    def _words(self, clues: Sequence[Clue], span: Span) -> tuple[Word, ...]:
        return tuple(clue.word.at(span.start, self._frame_shift) for clue in clues)

    def phones_in(self, lattice: Lattice, span: Span) -> list[Phone]:
        """Of the same path as the words, with its pauses."""
        shift = self._frame_shift
        tids = np.array([tid for arc in best_path(lattice, self._bundle.weights) for tid in arc.tids], np.int32)
        return [
            Phone(name, round(span.start + phone.start * shift, 2), round(span.start + phone.end * shift, 2))
            for name, phone in zip(self._timer.phone_names(tids), self._timer.phones(tids), strict=True)
        ]

    def _lattices(self, heard: _Recording, speakers: Sequence[Sequence[Span]]) -> Iterator[tuple[Lattice, Span]]:
        level = heard.detected.levelling()
        lattices = (each for spans in speakers for each in self._of_one_speaker(heard.sound, spans, level))
        return track(lattices, heard.name, sum(map(len, speakers)))

    def _of_one_speaker(self, sound: Path, spans: Sequence[Span], level: Levelling) -> Iterator[tuple[Lattice, Span]]:
        rate = self._bundle.mfcc.sample_frequency
        sounds = ((str(at), level(read_audio(sound, rate, *span), span)) for at, span in enumerate(spans))
        for key, lattice in self._decode_speaker(RawSpeech(sounds, self._bundle.mfcc)):
            span = spans[int(key)]
            if self._revise:
                lattice = self._revise(lattice, span)
            if self._rescore:
                lattice = self._rescore(lattice)
            yield lattice, span


def _is_mostly_foreign(clues: Mapping[Span, Sequence[Clue]]) -> bool:
    passages = windows(list(clues), PASSAGE)
    foreign = (spans for spans in passages if is_foreign([clue for span in spans for clue in clues[span]]))
    seconds = sum(span.duration for spans in foreign for span in spans)
    return seconds > max(sum(span.duration for span in clues) / 2, _LEAST_FOREIGN)
