"""Words with times, and the files that carry them: CTM, RTTM, SRT and WebVTT."""

import html
import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tickerasr.spacing import directed, joined

_LINE = 42  # characters; the limits of common subtitling guides
_LONGEST_CUE = 7.0  # seconds
_SHORTEST_CUE = 1.0  # seconds
_PAUSE = 0.8  # seconds
_FEWEST_WORDS = 3  # in the last cue of a stretch of speech that needs several


@dataclass(frozen=True)
class Word:
    """A word as shown or as heard. Times are in seconds; a ticker's are when it passed the middle of the band."""

    text: str
    start: float
    end: float
    confidence: float
    cut_off: bool = False  # by the edge of the screen, so it may be only part of a word
    speaker: str = ""


class Phone(NamedTuple):
    text: str
    start: float
    end: float


class Cue(NamedTuple):
    start: float
    end: float
    lines: list[str]


def cues(passages: Iterable[Sequence[Word]]) -> list[Cue]:
    """Subtitles of at most two lines. One never spans two passages, or a pause."""
    groups = sorted((group for words in passages for group in _groups(words)), key=lambda g: min(w.start for w in g))
    spans = [(min(word.start for word in group), max(word.end for word in group)) for group in groups]
    result = []
    for group, (start, end), (following, _) in zip(groups, spans, [*spans[1:], (float("inf"), 0)], strict=False):
        readable = min(start + _SHORTEST_CUE, following)
        result.append(Cue(start, max(end, readable, start + 0.001), _wrapped([word.text for word in group])))
    return result


def whole_cue(words: Sequence[Word]) -> Cue:
    """For words that were shown together."""
    return Cue(words[0].start, max(words[-1].end, words[0].start + 0.001), _wrapped([word.text for word in words]))


def _groups(words: Sequence[Word]) -> list[list[Word]]:
    groups: list[list[Word]] = []
    for word in words:
        if groups and _is_one_cue([*groups[-1], word]):
            groups[-1].append(word)
        else:
            groups.append([word])
    for before, group in itertools.pairwise(groups):
        while len(group) < _FEWEST_WORDS < len(before) and _is_one_cue([before[-1], *group]):
            group.insert(0, before.pop())
    return groups


def _is_one_cue(words: Sequence[Word]) -> bool:
    fits = max(map(len, _wrapped([word.text for word in words]))) <= _LINE
    is_brief = max(words[-1].end - words[0].start, words[0].end - words[-1].start) <= _LONGEST_CUE
    has_pause = any(after.start - before.end > _PAUSE for before, after in itertools.pairwise(words))
    return fits and is_brief and not has_pause


def _wrapped(words: list[str]) -> list[str]:
    """One line if it fits, else the two most even ones."""
    if len(joined(words)) <= _LINE or len(words) == 1:
        return [joined(words)]
    halves = ([joined(words[:at]), joined(words[at:])] for at in range(1, len(words)))
    return min(halves, key=lambda lines: max(map(len, lines)))


def clock(seconds: float, mark: str) -> str:
    minutes, milliseconds = divmod(round(seconds * 1000), 60_000)
    return f"{minutes // 60:02d}:{minutes % 60:02d}:{milliseconds // 1000:02d}{mark}{milliseconds % 1000:03d}"


def srt_lines(subtitles: Iterable[Cue]) -> Iterator[str]:
    for number, cue in enumerate(subtitles, 1):
        # SRT has no escapes. An invisible word joiner stops players from seeing a tag or a time line.
        lines = (
            line.replace("<", "<\u2060").replace("{", "{\u2060").replace("-->", "--\u2060>")
            for line in directed(cue.lines)
        )
        yield from (str(number), f"{clock(cue.start, ',')} --> {clock(cue.end, ',')}", *lines, "")


def vtt_lines(subtitles: Iterable[Cue], speakers: Mapping[float, str] = {}) -> Iterator[str]:
    """`speakers` go by their cues' starts."""
    yield from ("WEBVTT", "")
    for cue in subtitles:
        lines = [html.escape(line, quote=False) for line in directed(cue.lines)]
        if speaker := speakers.get(cue.start):
            lines[0] = f"<v {html.escape(speaker, quote=False)}>{lines[0]}"
        yield from (f"{clock(cue.start, '.')} --> {clock(cue.end, '.')}", *lines, "")


def ctm_lines(name: str, words: Iterable[Word]) -> Iterator[str]:
    return (f"{name} 1 {w.start:.2f} {w.end - w.start:.2f} {w.text} {w.confidence:.2f}" for w in words)


def rttm_lines(name: str, utterances: Iterable[Sequence[Word]]) -> Iterator[str]:
    for words in utterances:
        times = f"{words[0].start:.2f} {words[-1].end - words[0].start:.2f}"
        yield f"SPEAKER {name} 1 {times} <NA> <NA> {'_'.join(words[0].speaker.split()) or 'unknown'} <NA> <NA>"
