"""Placing text in a recording by its sound, to get the first pairs that a model can be trained on.

A synthetic voice reads each passage, and time warping finds where the recording sounds most like that. Only passages
that fit one place far better than any other are kept. A passage that was on screen is looked for near that time. Any
other is tried against an excerpt of the recording, and once one is found, its neighbours are looked for beside it.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.harvest.loose import Line, read_text
from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.kaldi.formats.lexicon import is_noise
from tickerasr.media.espeak import restart
from tickerasr.speech.synthetic.dtw import FRAME_SHIFT, RecordingFrames, best_match
from tickerasr.speech.synthetic.voice import Voice
from tickerasr.timed.spans import Span

SURE = 0.5  # the sureness that text which isn't spoken seldom reaches
_PASSAGE_WORDS = 40  # at most; the work grows as the square of a passage's length
_SHORT_LINE = 12  # words
_SHORT_STORY = 9  # words
_AT_ONCE = 2.0  # seconds
_NEXT_STORY = 8.0  # seconds
_FEWEST_FRAMES = 40  # of a reading that is worth looking for
_LONGEST_SHOWING = 180.0  # seconds; a ticker that stands still for longer says no more about the time
_EXCERPT = 420.0  # seconds of a recording that passages with no time are tried against
_PROBES = 100  # such passages, at most
_MISSES = 3  # neighbours in a row that aren't found, before the text is taken to part from the speech
_NEIGHBOURHOOD = 75.0  # seconds either side of a passage in which its neighbour is looked for
_LONGEST_FOLLOWED = 60  # passages in each direction: a seed needs no more
_PHRASE_SECONDS = 2.5  # at least
_LONG_PAUSE = 0.6  # seconds. A segment may end in one, and judges learn only from phrases within a segment
_POOR_PHRASE = 0.5  # of its passage's median similarity; such a phrase was probably reworded
_PAUSE_MARGIN = 0.25  # seconds of a pause that go with the phrase on either side


class Passage(NamedTuple):
    words: list[str]
    showings: list[Span]


class Phrase(NamedTuple):
    span: Span
    words: list[str]


class Placement(NamedTuple):
    span: Span
    sureness: float
    phrases: list[Phrase]


def passages_of(lines: Sequence[Line]) -> list[Passage]:
    """Stories are cut to a length that is quick to match. Lines with no times are first joined up to that length."""
    lines = [Line(line.sure_words, line.showings, line.source) for line in lines]
    untimed = [word for line in lines if not line.showings for word in line.words]
    passages = []
    timed = [line for line in lines if line.showings]
    for words, showings, *_ in (*_lengthened(timed), *_short_stories_joined(timed), Line(untimed, [])):
        count = math.ceil(len(words) / _PASSAGE_WORDS)
        for part in range(count):
            own = words[part * len(words) // count : (part + 1) * len(words) // count]
            times = [
                Span(s.start + s.duration * part / count, s.start + s.duration * (part + 1) / count) for s in showings
            ]
            passages.append(Passage([word for word in own if not is_noise(word)], times))
    return [passage for passage in passages if passage.words]


def _lengthened(lines: Sequence[Line]) -> list[Line]:
    """A few words fit many places, so a short subtitle takes in those that follow it at once."""
    result: list[Line] = []
    for line in lines:
        last = result[-1] if result else None
        if last and line.source and last.source == line.source and len(last.words) < _SHORT_LINE:
            pause = line.showings[0].start - last.showings[-1].end
            if len(last.showings) == len(line.showings) == 1 and abs(pause) < _AT_ONCE:
                span = Span(last.showings[0].start, line.showings[0].end)
                result[-1] = Line(last.words + line.words, [span], line.source)
                continue
        result.append(line)
    return result


def _short_stories_joined(lines: Sequence[Line]) -> Iterator[Line]:
    """A crawl's order may or may not be that of the speech, so its short stories are tried both singly and thus."""
    run: list[Line] = []
    for line in sorted((line for line in lines if line.is_of_crawl), key=lambda line: line.showings[0]):
        if run and line.showings[0].start - run[-1].showings[0].end > _NEXT_STORY:
            run = []
        run = [*run, line] if len(line.words) < _SHORT_STORY else []
        words = [word for each in run for word in each.words]
        if len(words) >= _SHORT_LINE:
            yield Line(words, [Span(run[0].showings[0].start, line.showings[0].end)])
            run = []


def place_near_showings(
    sound: Path,
    loose: Path,
    texts: Sequence[str],
    voice: Voice,
    max_lag: float,
    stride: int = 1,
    most: int | None = None,
) -> list[Placement]:
    """A job, which tries one passage in every `stride`, and only the first `most` of those."""
    passages = [passage for passage in passages_of(read_text(loose, texts)) if passage.showings][::stride][:most]
    if not passages:
        return []
    placer = Placer(sound, voice)
    found = []
    for words, showings in passages:
        searched_until = -math.inf
        for shown in showings:
            if shown.start >= searched_until - max_lag / 2:  # a loop shows it again before the last search has ended
                searched_until = min(shown.end, shown.start + _LONGEST_SHOWING) + max_lag
                found.append(placer.place(words, Span(shown.start - max_lag, searched_until)))
    return [placement for placement in found if placement]


def place_anywhere(sound: Path, loose: Path, texts: Sequence[str], voice: Voice) -> list[Placement]:
    """A job. Its time is bounded, however long the recording and the text are."""
    passages = passages_of(read_text(loose, texts))
    placer = Placer(sound, voice)
    excerpt = Span((placer.duration - _EXCERPT) / 2, (placer.duration + _EXCERPT) / 2)
    found: dict[int, Placement] = {}
    for number in itertools.islice(coarse_to_fine(len(passages)), _PROBES):
        placement = None if number in found else placer.place(passages[number].words, excerpt)
        if placement:
            found[number] = placement
            for direction in (1, -1):
                _follow(placer, passages, found, number, direction)
        if sum(each.span.overlap(excerpt) for each in found.values()) > min(_EXCERPT, placer.duration) / 2:
            break
    return list(found.values())


def _follow(
    placer: "Placer", passages: Sequence[Passage], found: dict[int, Placement], start: int, direction: int
) -> None:
    last = found[start].span
    misses = 0
    for number in range(start + direction, start + direction * _LONGEST_FOLLOWED, direction):
        if number in found or not 0 <= number < len(passages) or misses == _MISSES:
            return
        edge = (last.end if direction > 0 else last.start) + direction * misses * last.duration
        placement = placer.place(passages[number].words, Span(edge - _NEIGHBOURHOOD, edge + _NEIGHBOURHOOD))
        misses = 0 if placement else misses + 1
        if placement:
            found[number] = placement
            last = placement.span


def coarse_to_fine(count: int) -> Iterator[int]:
    """All numbers below `count`, in an order of which any beginning is evenly spread."""
    bits = max(count - 1, 1).bit_length()
    mirrored = (int(f"{number:0{bits}b}"[::-1], 2) for number in range(1 << bits))
    return (number for number in mirrored if number < count)


def surest(placements: Sequence[Placement]) -> list[Placement]:
    """Where two claim the same speech, the surer has it."""
    kept: list[Placement] = []
    for placement in sorted(placements, key=lambda each: -each.sureness):
        if all(placement.span.overlap(other.span) < 1.0 for other in kept):
            kept.append(placement)
    return sorted(kept)


def as_utterances(name: str, placements: Sequence[Placement]) -> list[Utterance]:
    phrases = [phrase for placement in placements for phrase in placement.phrases]
    return [
        Utterance(f"{name}-{at:05d}", name, name, round(span.start, 2), round(span.end, 2), " ".join(words))
        for at, (span, words) in enumerate(phrases, 1)
    ]


class Placer:
    def __init__(self, sound: Path, voice: Voice) -> None:
        restart()  # so that it doesn't matter which jobs this process had before
        self._frames = RecordingFrames(sound)
        self._voice = voice
        self.duration = self._frames.count * FRAME_SHIFT

    def place(self, words: list[str], within: Span) -> Placement | None:
        reading = self._voice.read(words)
        first = max(round(within.start / FRAME_SHIFT), 0)
        window = self._frames.between(first, round(within.end / FRAME_SHIFT))
        if not _FEWEST_FRAMES <= len(reading.frames) < len(window):
            return None
        match = best_match(reading.frames, list(reading.word_starts.values()), window)
        if match.sureness < SURE:
            return None
        times = (first + match.frames) * FRAME_SHIFT
        phrases = _phrases(words, reading.word_starts, times, match.similarities)
        return Placement(Span(float(times[0]), float(times[-1])), match.sureness, phrases)


def _phrases(
    words: list[str], word_starts: dict[int, int], times: np.ndarray, similarities: np.ndarray
) -> list[Phrase]:
    """Training from nothing needs short utterances, so the path cuts the passage between words."""
    cuts = {0: 0}  # a word's number -> its first frame of the reading
    last = 0
    for number, frame in word_starts.items():
        is_long_enough = min(times[frame] - times[last], times[-1] - times[frame]) >= _PHRASE_SECONDS
        follows_a_pause = frame > last and times[frame] - times[frame - 1] >= _LONG_PAUSE
        if is_long_enough or follows_a_pause:
            cuts[number] = last = frame
    cuts[len(words)] = len(times)
    phrases = []
    fits = []
    for (first_word, first), (end_word, end) in itertools.pairwise(cuts.items()):
        before = (times[first] - times[first - 1]) / 2 if first else FRAME_SHIFT
        after = (times[end] - times[end - 1]) / 2 if end < len(times) else FRAME_SHIFT
        start = max(times[first] - min(before, _PAUSE_MARGIN), 0)
        span = Span(float(start), float(times[end - 1] + FRAME_SHIFT + min(after, _PAUSE_MARGIN)))
        phrases.append(Phrase(span, words[first_word:end_word]))
        fits.append(similarities[first:end].mean())
    return [phrase for phrase, fit in zip(phrases, fits, strict=True) if fit >= _POOR_PHRASE * np.median(fits)]
