"""The errors of one transcript against another, in any of the formats that tickerasr reads or writes."""

import bisect
import itertools
import json
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.kaldi.formats.ids import make_ids
from tickerasr.kaldi.lattice.wer import Errors
from tickerasr.languages.documents.annotated import read_transcription
from tickerasr.languages.documents.reader import DOCUMENT_SUFFIXES, cues_in, read_document
from tickerasr.languages.language import Language
from tickerasr.media.folders import AUDIO_SUFFIXES, VIDEO_SUFFIXES, files_in
from tickerasr.progress import some_names, warn
from tickerasr.timed.annotations.files import ANNOTATION_SUFFIXES
from tickerasr.timed.annotations.transcription import file_key
from tickerasr.timed.kinds import PROSE, SUBTITLE_SUFFIXES
from tickerasr.timed.reader import format_of, is_annotation_file
from tickerasr.timed.remarks import speech_of
from tickerasr.timed.spans import Span

_TAGS = {".auto", ".annotations", ".aligned", ".draft", ".corrected", *AUDIO_SUFFIXES, *VIDEO_SUFFIXES}
_NEAR = 1.5  # seconds from an annotation, within which a word is compared with it
_LONGEST_CONFUSION = 3  # words or letters on either side
_CTM = re.compile(r"\S+ \S+ (\d+\.?\d*) (\d+\.?\d*) (\S+)(?: \S+)?")


class Piece(NamedTuple):
    text: str
    span: Span | None = None


@dataclass
class Tally:
    """Of words, or of letters."""

    joint: str
    errors: Errors = field(default_factory=Errors)
    confusions: Counter[tuple[str, str]] = field(default_factory=Counter)

    def add(self, reference: Sequence[str], hypothesis: Sequence[str]) -> Errors:
        """Errors that touch are one confusion, so a wrong word break shows as such."""
        edits = Levenshtein.editops(reference, hypothesis)
        kinds = Counter(edit.tag for edit in edits)
        errors = Errors(len(reference), kinds["insert"], kinds["delete"], kinds["replace"])
        self.errors += errors
        for is_right, group in itertools.groupby(edits.as_opcodes(), lambda block: block.tag == "equal"):
            first, *_, last = 2 * list(group)
            sides = reference[first.src_start : last.src_end], hypothesis[first.dest_start : last.dest_end]
            if is_right:
                continue
            if len(sides[0]) == len(sides[1]) and "".join(sides[0]) != "".join(sides[1]):
                self.confusions.update(zip(*sides, strict=True))
            elif max(map(len, sides)) <= _LONGEST_CONFUSION:
                self.confusions[self.joint.join(sides[0]), self.joint.join(sides[1])] += 1
        return errors


def paired_files(reference: Path, hypothesis: Path) -> dict[str, tuple[Path, Path]]:
    """By their names, less the suffixes."""
    if not reference.is_dir() and not hypothesis.is_dir():
        return {reference.stem: (reference, hypothesis)}
    references, hypotheses = _by_name(reference), _by_name(hypothesis)
    pairs = {name: (path, hypotheses[name]) for name, path in references.items() if name in hypotheses}
    if not pairs:
        raise TickerAsrError(f"{hypothesis}: has no file that is named as one in {reference} is. Name them alike.")
    if lacking := [path for name, path in references.items() if name not in pairs]:
        warn(f"{hypothesis} has nothing for {some_names(lacking)}, so the figures leave that out.")
    return pairs


def _by_name(place: Path) -> dict[str, Path]:
    """Of several for one recording, an annotation file is taken, or else subtitles."""

    def rank(path: Path) -> tuple[bool, bool, int]:
        suffix = path.suffix.lower()
        return suffix in ANNOTATION_SUFFIXES, suffix in SUBTITLE_SUFFIXES, -len(path.name)

    named = {}
    for path in sorted(files_in(place, DOCUMENT_SUFFIXES | {".json"}), key=rank):
        name = (path.relative_to(place) if place.is_dir() else Path(path.name)).with_suffix("")
        while name.suffix.lower() in _TAGS:
            name = name.with_suffix("")
        named[file_key(name.as_posix())] = path
    return named


def pieces_in(path: Path, language: Language, names: Sequence[str], *, is_reference: bool) -> list[Piece]:
    """`names` are those that the recording may have, one of which may open a line of plain text."""
    if is_annotation_file(path):
        found = read_transcription(path, language)
        if found.doubt:
            warn(f"{path}: {found.doubt}. --tier chooses.")
        if is_reference and (drafts := sum(entry.is_draft for entry in found.entries)):
            warn(f"{path}: {drafts} of its annotations are drafts that nobody has changed. They count as right.")
        return [Piece(entry.text, entry.span) for entry in found.entries]
    if path.suffix.lower() in (".json", ".ctm"):
        return list(_our_words(path))
    if format_of(path) != PROSE:
        return [Piece(" ".join(cue.lines), Span(cue.start, cue.end)) for cue in speech_of(cues_in(path, language))]
    ids = {each for name in names for each in make_ids([name], prefixes=False)}
    lines = [line.partition(" ") for line in read_document(path, language)]
    has_ids = len(lines) == 1 and lines[0][0] in ids
    return [Piece(line[2] if has_ids else "".join(line)) for line in lines]


def _our_words(path: Path) -> Iterator[Piece]:
    try:
        for line in filter(str.strip, read_lines(path)):
            if row := _CTM.fullmatch(line.strip()):
                yield Piece(row[3], Span(float(row[1]), float(row[1]) + float(row[2])))
            else:
                yield from (
                    Piece(str(w["text"]), Span(float(w["start"]), float(w["end"]))) for w in json.loads(line)["words"]
                )
    except (ValueError, LookupError, TypeError):
        raise TickerAsrError(
            f"{path}: is not JSON or CTM as `tickerasr transcribe` writes them. Give plain text."
        ) from None


def near(reference: Sequence[Piece], hypothesis: Sequence[Piece]) -> tuple[list[Piece], int]:
    """The words that lie in or beside the reference's annotations, and the number of the others.

    A recording is often annotated only in part.
    """
    spans = sorted(piece.span for piece in reference if piece.span)
    ends = list(itertools.accumulate((span.end for span in spans), max))

    def is_near(time: float) -> bool:
        at = bisect.bisect(spans, (time + _NEAR,))
        return at > 0 and ends[at - 1] > time - _NEAR

    kept, others = [], 0
    for text, span in hypothesis:
        words = text.split()
        own = [
            w for at, w in enumerate(words) if not span or is_near(span.start + span.duration * (at + 0.5) / len(words))
        ]
        kept.append(Piece(" ".join(own), span))
        others += len(words) - len(own)
    return kept, others


def words_of(pieces: Sequence[Piece], to_words: Callable[[str], list[str]]) -> list[str]:
    return [word for piece in pieces for word in to_words(piece.text)]
