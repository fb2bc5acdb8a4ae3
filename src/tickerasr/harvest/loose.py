"""Found speech with loose text. Its directory is a data directory of untranscribed pieces, with these beside:

texts/NAME.txt   a document as spoken words, a sentence a line
reco2texts       each recording, and the names of the documents to look in
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from tickerasr.audio.speech import Span, chunks, levels, speech_spans
from tickerasr.files import read_json, read_lines, write_json, write_lines
from tickerasr.formats.datadir import DataDir, Utterance
from tickerasr.formats.tables import read_table, write_table
from tickerasr.formats.timed import Word
from tickerasr.harvest.selection import Heard
from tickerasr.media.audio import RATE, audio_blocks

_SHORTEST = 1.0  # seconds of speech in a piece that is left over


def speech_pieces(name: str, sound: Path, taken: Sequence[Span] = ()) -> list[Utterance]:
    """A recording's speech, cut at pauses, less the spans that are `taken`."""
    loudness = levels(audio_blocks(sound), RATE)
    spans = chunks(loudness)
    if taken:
        speech = speech_spans(loudness)
        parts = (part for span in spans for part in _outside(span, taken))
        spans = [part for part in parts if sum(map(part.overlap, speech)) >= _SHORTEST]
    return [Utterance(f"{name}-p{at:05d}", name, name, *span) for at, span in enumerate(spans, 1)]


def _outside(span: Span, taken: Sequence[Span]) -> list[Span]:
    parts, start = [], span.start
    for other in sorted(other for other in taken if other.end > span.start and other.start < span.end):
        parts.append(Span(start, other.start))
        start = max(start, other.end)
    return [*parts, Span(start, span.end)]


def write_loose(
    pieces: DataDir, texts: Mapping[str, Iterable[Sequence[str]]], paired: Mapping[str, Sequence[str]], folder: Path
) -> None:
    pieces.write(folder)
    for name, sentences in texts.items():
        write_lines(folder / "texts" / f"{name}.txt", map(" ".join, sentences))
    write_table(folder / "reco2texts", {name: " ".join(paired[name]) for name in pieces.by_recording()})


def texts_by_recording(folder: Path) -> dict[str, tuple[str, ...]]:
    return {name: tuple(texts.split()) for name, texts in read_table(folder / "reco2texts").items()}


def read_sentences(folder: Path, texts: Iterable[str]) -> list[list[str]]:
    return [line.split() for name in texts for line in read_lines(folder / "texts" / f"{name}.txt")]


def write_heard(path: Path, heard: Mapping[str, Sequence[Word]]) -> None:
    write_json(path, {key: [f"{w.start} {w.end} {w.confidence} {w.text}" for w in each] for key, each in heard.items()})


def read_heard(path: Path, pieces: DataDir) -> dict[str, Heard]:
    """By recording."""
    rows = read_json(path)

    def words(key: str) -> list[Word]:
        return [Word(text, float(a), float(b), float(c)) for a, b, c, text in map(str.split, rows.get(key, ()))]

    return {name: [(piece, words(piece.id)) for piece in group] for name, group in pieces.by_recording().items()}
