"""Annotated speech as a data directory: each annotation is an utterance, with its own times and its speaker.

An id is the recording, any speaker, and the millisecond at which it starts. So it lasts when others are added.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from tickerasr.harvest.videos import read_sources_of, read_stories
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.ids import make_ids
from tickerasr.media.audio import RATE, wav_length
from tickerasr.speech.audio.repeats import Repeat
from tickerasr.timed.spans import Span
from tickerasr.timed.stories import ANNOTATIONS, Story

TEST_MARK = "test-"  # before the name of a test set's recording, as the original of a repeat
_SHORTEST = 0.1  # seconds
_COPY = 120.0  # seconds. A shorter repeat, such as a programme's opening, is kept each time that it is annotated


def annotated_recordings(stories: DataDir, folder: Path) -> set[str]:
    """`folder` is data/read or data/spoken. Any other text that those recordings have is not used."""
    sources = read_sources_of(folder)
    return {story.recording for story in stories if sources[story.id] == ANNOTATIONS}


def annotations_in(read: Path) -> dict[tuple[str, float], list[Story]]:
    """Those of data/read, by their recording and their start."""
    found: dict[tuple[str, float], list[Story]] = {}
    for key, story in read_stories(read).items() if (read / "stories.json").exists() else ():
        if story.source == ANNOTATIONS:
            found.setdefault((key.rpartition("-")[0], story.start), []).append(story)
    return found


def annotation_of(utterance: Utterance, annotations: Mapping[tuple[str, float], Sequence[Story]]) -> Story | None:
    """Of two speakers who start at once, the one that its id names."""
    stories = annotations.get((utterance.recording, utterance.start), ())
    return max(stories, key=lambda story: utterance.speaker.endswith(f"-{make_ids([story.speaker])[0]}"), default=None)


def as_utterances(
    stories: Sequence[Utterance], speakers: Mapping[str, str], sound: Path, repeats: Sequence[Repeat], every: DataDir
) -> tuple[list[Utterance], dict[str, str]]:
    """One recording's, and the reasons for those that are left out. `every` has all recordings' annotations."""
    duration = wav_length(sound) / RATE
    kept, dropped = [], {}
    for utterance in _named(stories, speakers):
        utterance = replace(utterance, end=min(utterance.span.end, max(duration, utterance.start)))
        problem = _repeated(utterance.span, repeats, every)
        if utterance.duration < _SHORTEST:
            problem = "it lies past the end of the sound" if utterance.span.end >= duration else "it is too short"
        if problem:
            dropped[utterance.id] = utterance.described(problem)
        else:
            kept.append(utterance)
    return kept, dropped


def _named(stories: Sequence[Utterance], speakers: Mapping[str, str]) -> Iterator[Utterance]:
    names = sorted({speakers.get(story.id, "") for story in stories})
    ids = dict(zip(names, make_ids([name or "unknown" for name in names]), strict=True))
    counts: Counter[str] = Counter()
    for story in stories:
        speaker = f"{story.recording}-{ids[speakers.get(story.id, '')]}" if any(names) else story.recording
        name = f"{speaker}-{round(1000 * story.start):08d}"
        counts[name] += 1
        yield replace(story, id=f"{name}-{counts[name]:03d}", speaker=speaker)


def _repeated(span: Span, repeats: Sequence[Repeat], every: DataDir) -> str:
    for repeat in (repeat for repeat in repeats if repeat.span.overlap(span) > span.duration / 2):
        if repeat.original.startswith(TEST_MARK):
            return "its sound is in the test set"
        shift = repeat.original_span.start - repeat.span.start
        there = Span(span.start + shift, span.end + shift)
        others = (u for u in every if u.recording == repeat.original) if repeat.span.duration > _COPY else ()
        if sum(there.overlap(other.span) for other in others) > span.duration / 2:
            return "another recording has the same sound, and it is annotated there too"
    return ""
