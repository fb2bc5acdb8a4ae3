"""Found speech with loose text. Its directory is a data directory of untranscribed segments, with these beside:

texts/NAME.txt   a document as spoken words, a sentence a line. A video's is NAME@captions or NAME@subtitles,
                 or plain NAME for its crawl
times/NAME.txt   if it was on screen: for each line, the start and end of each showing
optional/NAME.txt  if any words may not be speech: for each line, their places
reco2texts       each recording, and the names of the documents to look in
sources.json     each recording, and the user's file that it came from
repeats          if any sound was left out as a repeat, as in data/harvested
"""

import bisect
import itertools
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from tickerasr.files import read_json, read_lines, write_json, write_lines
from tickerasr.harvest.selection import Heard
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.media.audio import audio_blocks
from tickerasr.progress import Remark, tell_by_kind
from tickerasr.speech.audio.speech import detect_speech
from tickerasr.timed.spans import Span
from tickerasr.timed.words import Word

_SOURCE_MARK = "@"
_SHORTEST = 1.0  # seconds of speech in a segment that is left over
_JOB_FRAMES = 360_000  # an hour; this bounds a job's memory


class Line(NamedTuple):
    """A sentence of a document, or a story of a ticker."""

    words: list[str]
    showings: list[Span]  # when it was on screen, if ever
    source: str = ""  # captions or subtitles, for a line of those
    optional: tuple[int, ...] = ()  # the places of its words that may not be speech at all

    @property
    def is_of_crawl(self) -> bool:
        return bool(self.showings) and not self.source

    @property
    def sure_words(self) -> list[str]:
        return [word for at, word in enumerate(self.words) if at not in self.optional]


def document_name(recording: str, source: str) -> str:
    """No id of a recording has the sign between them."""
    return recording if source == "crawl" else f"{recording}{_SOURCE_MARK}{source}"


def speech_segments(name: str, sound: Path) -> list[Utterance]:
    """A recording's speech, cut at pauses."""
    detected = detect_speech(audio_blocks(sound))
    return segments_outside(name, detected.chunks(), detected.spans(), ())


def segments_outside(
    name: str, spans: Sequence[Span], speech: Sequence[Span], taken: Sequence[Span]
) -> list[Utterance]:
    """What is left of one that is cut into must still have some speech."""
    starts = [each.start for each in speech]

    def has_speech(part: Span) -> bool:
        near = speech[max(bisect.bisect(starts, part.start) - 1, 0) : bisect.bisect(starts, part.end)]
        return sum(map(part.overlap, near)) >= _SHORTEST

    if taken:
        parts = ((span, part) for span in spans for part in outside(span, taken))
        spans = [part for span, part in parts if part == span or has_speech(part)]
    return [Utterance(f"{name}-p{at:05d}", name, name, *span) for at, span in enumerate(spans, 1)]


def outside(span: Span, taken: Sequence[Span]) -> list[Span]:
    parts = []
    start = span.start
    for other in sorted(other for other in taken if other.end > span.start and other.start < span.end):
        parts.append(Span(start, other.start))
        start = max(start, other.end)
    return [*parts, Span(start, span.end)]


def write_loose(
    segments: DataDir, texts: Mapping[str, Iterable[Sequence[str]]], paired: Mapping[str, Sequence[str]], folder: Path
) -> None:
    segments.write(folder)
    for name, sentences in texts.items():
        write_lines(folder / "texts" / f"{name}.txt", map(" ".join, sentences))
    write_table(folder / "reco2texts", {name: " ".join(paired[name]) for name in segments.by_recording()})


def read_segments(folder: Path) -> DataDir:
    """The segments that are long enough to have features."""
    segments = DataDir.read(folder, need=("feats.scp",))
    return segments.subset(segment for segment in segments if segment.features)


def parts_of(segments: DataDir, count: int) -> list[DataDir]:
    """Divided among at least `count` jobs, if there are enough."""
    return segments.split(max(count, -(-sum(segment.num_frames for segment in segments) // _JOB_FRAMES)))


def write_showings(name: str, lines: Sequence[Line], folder: Path) -> None:
    rows = (" ".join(f"{start:.2f} {end:.2f}" for start, end in line.showings) for line in lines)
    write_lines(folder / "times" / f"{name}.txt", rows)
    if any(line.optional for line in lines):
        write_lines(folder / "optional" / f"{name}.txt", (" ".join(map(str, line.optional)) for line in lines))


def write_sources(sources: Mapping[str, object], folder: Path) -> None:
    write_json(
        folder / "sources.json",
        {name: os.fsencode(str(path)).decode(errors="replace") for name, path in sources.items()},
    )


def read_sources(folder: Path) -> dict[str, str]:
    """What to call each recording in a message."""
    known = read_json(folder / "sources.json") if (folder / "sources.json").exists() else {}
    return {name: known.get(name, name) for name in texts_by_recording(folder)}


def warn_unspoken(folder: Path, recordings: Iterable[str]) -> None:
    sources = read_sources(folder)
    problem = "its text was not heard in its speech, so nothing is harvested from it."
    tell_by_kind([Remark(sources[name], f"warning: {sources[name]}: {problem}") for name in recordings])


def texts_by_recording(folder: Path) -> dict[str, tuple[str, ...]]:
    return {name: tuple(texts.split()) for name, texts in read_table(folder / "reco2texts").items()}


def read_text(folder: Path, texts: Iterable[str]) -> list[Line]:
    """The lines of these documents, one after another."""
    lines = []
    for name in texts:
        paths = (folder / kind / f"{name}.txt" for kind in ("times", "optional"))
        times, optional = (read_lines(path) if path.exists() else itertools.repeat("") for path in paths)
        sentences = map(str.split, read_lines(folder / "texts" / f"{name}.txt"))
        for words, row, places in zip(sentences, times, optional, strict=False):
            seconds = list(map(float, row.split()))
            showings = list(map(Span, seconds[::2], seconds[1::2]))
            lines.append(Line(words, showings, name.partition(_SOURCE_MARK)[2], tuple(map(int, places.split()))))
    return lines


def lines_by_recording(folder: Path) -> Callable[[str], list[Line]]:
    """A recording that isn't there has none."""
    texts = texts_by_recording(folder) if (folder / "reco2texts").exists() else {}
    return lambda name: read_text(folder, texts.get(name, ()))


def write_heard(path: Path, heard: Mapping[str, Sequence[Word]]) -> None:
    write_json(path, {key: [f"{w.start} {w.end} {w.confidence} {w.text}" for w in each] for key, each in heard.items()})


def read_heard(path: Path, segments: DataDir) -> dict[str, Heard]:
    """By recording."""
    rows = read_json(path)

    def words(key: str) -> list[Word]:
        return [Word(text, float(a), float(b), float(c)) for a, b, c, text in map(str.split, rows.get(key, ()))]

    return {
        name: [(segment, words(segment.id)) for segment in group] for name, group in segments.by_recording().items()
    }


def write_harvest(found: DataDir, segments: DataDir, folder: Path, **figures: float) -> None:
    """A data directory if anything was found, the recordings in which nothing was, and the yield with other figures."""
    if len(found):
        found.write(folder)
    write_lines(folder / "unmatched", sorted(segments.by_recording().keys() - found.by_recording().keys()))
    share = 100 * found.duration / segments.duration
    write_json(folder / "result.json", {"minutes": round(found.duration / 60, 2), "yield": round(share, 2), **figures})
