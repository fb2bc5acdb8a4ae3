"""One video's stories as utterances: its sound, the speech in it, and the stretch that each story transcribes."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from tickerasr.harvest.loose import Line
from tickerasr.harvest.pairing import PairOptions, pair_by_duration
from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.media.audio import audio_blocks
from tickerasr.speech.audio.speech import detect_speech
from tickerasr.timed.spans import Span

_HEADLINE_WORDS = 6
_MARGIN = 0.3  # seconds of silence kept around a story


class SpokenStory(NamedTuple):
    """A story's words as they would be said, and when it was on screen."""

    id: str
    band: int
    shown: Span
    text: str


@dataclass(frozen=True)
class Pairing:
    utterances: list[Utterance]
    unpaired: list[SpokenStory]
    timeline: dict[str, Any]


def ticker_lines(
    stories: Sequence[Utterance],
    bands: Mapping[str, str],
    source: str = "crawl",
    optional: Mapping[str, tuple[int, ...]] = {},
) -> list[Line]:
    """A video's stories as loose text, band by band. One that comes round again is one line with several showings.

    Subtitles follow the speech, so they keep their order, and what is said twice is there twice.
    """
    if source != "crawl":
        lines = [Line(story.words, [story.span], source, optional.get(story.id, ())) for story in stories]
        lines.sort(key=lambda line: line.showings)
        return lines if source == "subtitles" else _without_repeats(lines)
    showings: dict[str, list[Span]] = {}
    for story in sorted(stories, key=lambda story: (int(bands[story.id]), story.start)):
        showings.setdefault(story.text or "", []).append(story.span)
    return [Line(text.split(), sorted(spans)) for text, spans in showings.items()]


def _without_repeats(lines: Sequence[Line]) -> list[Line]:
    """Headlines come round as a crawl's stories do. A short caption that recurs is more likely said each time."""
    result: dict[object, Line] = {}
    for number, line in enumerate(lines):
        key = tuple(line.words) if len(line.words) >= _HEADLINE_WORDS else number
        if key in result:
            result[key].showings.extend(line.showings)
        else:
            result[key] = line
    return list(result.values())


def pair_video(name: str, sound: Path, stories: Sequence[SpokenStory], options: PairOptions) -> Pairing:
    """Of several bands, only the one whose stories account for the most speech is taken as the transcript."""
    detected = detect_speech(audio_blocks(sound))
    speech = detected.spans(options.min_pause)
    found: dict[SpokenStory, Span] = {}
    for group in _transcript_candidates(stories):
        spans = pair_by_duration([story.shown for story in group], speech, options)
        paired = {story: span for story, span in zip(group, spans, strict=True) if span}
        found = max(found, paired, key=lambda each: sum(span.duration for span in each.values()))
    before = {b.start: (a.end + b.start) / 2 for a, b in itertools.pairwise(speech)}
    after = {a.end: before[b.start] for a, b in itertools.pairwise(speech)}
    utterances = []
    for story, (start, end) in found.items():
        start = max(start - _MARGIN, before.get(start, 0))
        end = min(end + _MARGIN, after.get(end, detected.duration))
        utterances.append(Utterance(story.id, name, name, round(start, 2), round(end, 2), story.text))
    rows = [{"id": story.id, "shown": story.shown, "spoken": found.get(story)} for story in stories]
    timeline = {"duration": detected.duration, "speech": speech, "stories": rows}
    return Pairing(utterances, [story for story in stories if story not in found], timeline)


def _transcript_candidates(stories: Sequence[SpokenStory]) -> list[list[SpokenStory]]:
    """Each band's stories, with those of other bands that were shown while it was empty: a ticker may have moved."""
    groups = []
    for band in sorted({story.band for story in stories}):
        own = [story for story in stories if story.band == band]
        others = (story for story in stories if story.band != band)
        between = [s for s in others if all(s.shown.end < o.shown.start or o.shown.end < s.shown.start for o in own)]
        groups.append(sorted(own + between, key=lambda story: story.shown))
    return groups
