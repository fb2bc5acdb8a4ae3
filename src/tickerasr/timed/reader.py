"""The one reader of timed text, whichever command it is given to."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_bytes, read_lines, tidy, tier_patterns
from tickerasr.timed import cea608, one_line, sami, stl, timed_lines, video_site
from tickerasr.timed.annotations.choosing import Clues
from tickerasr.timed.annotations.files import ANNOTATION_PARSERS, naming
from tickerasr.timed.annotations.tiers import Document
from tickerasr.timed.annotations.transcription import origin_for, transcription_in
from tickerasr.timed.garbled import mender_for
from tickerasr.timed.kinds import PROSE, UNREAD_SUFFIXES, kind_of
from tickerasr.timed.order import in_logical_order, seems_reversed
from tickerasr.timed.parsed import Parsed, Part, Unusable, one_part
from tickerasr.timed.words import Cue

LARGEST = 50_000_000  # bytes. A day of speech with a time for each word takes 30 million
EBU_STL = "EBU STL"


class UnsupportedError(TickerAsrError):
    """The file may be sound, but is of a format or a size that we don't read."""


def _parse_ttml(text: str) -> Parsed:
    from tickerasr.timed.ttml import parse_ttml  # whose ttconv is slow to import

    return parse_ttml(text)


PARSERS: dict[str, Callable[[str], Parsed]] = {
    "SRT": timed_lines.parse_timed_lines,
    "ASS": one_line.parse_ass,
    "MicroDVD": one_line.parse_microdvd,
    "MPL2": one_line.parse_mpl2,
    "SAMI": sami.parse_sami,
    "TTML": _parse_ttml,
    "srv": video_site.parse_srv,
    "json3": video_site.parse_json3,
    "SCC": cea608.parse_scc,
}
_HEAD = 1 << 14  # bytes that tell the format
_SURELY_REVERSED = 5  # words


def format_of(path: Path) -> str:
    """As `kinds.kind_of`. The formats' own marks are ASCII, so this needs no code page."""
    head = read_bytes(path, _HEAD)
    if stl.SIGNATURE.match(head):
        return EBU_STL
    text = head.translate(None, b"\0").lstrip(b"\xff\xfe").decode(errors="replace").lstrip("\ufeff")
    return kind_of(tidy(re.sub("\r\n?", "\n", text)), path)


def read_timed(path: Path, letters: str = "", frame_rate: float = one_line.USUAL_RATE) -> Parsed:
    """Its parts that have any text, each in order of time. The language's `letters` show garbled text."""
    kind = format_of(path)
    if kind in ANNOTATION_PARSERS:
        document = read_annotations(path)
        with naming(path):
            found = transcription_in(document, Clues(tier_patterns()), origin_for(document.media, "", True), letters)
        return in_order(one_part((Cue(*entry.span, [entry.text]) for entry in found.entries), note=found.note))
    if kind not in (*PARSERS, EBU_STL, PROSE):
        named = UNREAD_SUFFIXES.get(path.suffix.lower(), "") == kind
        raise UnsupportedError(
            f"{path}: {'is in the format' if named else 'holds'} {kind}, which tickerasr can't read. "
            "Save it as SRT, or as plain text without the times."
        )
    data = _bytes_of(path)
    parsers = PARSERS | {"MicroDVD": partial(one_line.parse_microdvd, rate=frame_rate)}
    try:
        parsed = stl.parse_stl(data) if kind == EBU_STL else parsers[kind or "SRT"](text_of(path))
    except Unusable as error:
        raise TickerAsrError(f"{path}: is not a usable subtitle file ({error}). Save it again as SRT.") from None
    return _mended(in_order(parsed), letters)


def is_annotation_file(path: Path) -> bool:
    """One that can't be opened is not, and whoever reads it says why."""
    try:
        return format_of(path) in ANNOTATION_PARSERS
    except TickerAsrError:
        return False


def read_annotations(path: Path) -> Document:
    _bytes_of(path)
    with naming(path):
        return ANNOTATION_PARSERS[format_of(path)](text_of(path))


def _bytes_of(path: Path) -> bytes:
    data = read_bytes(path, LARGEST + 1)
    if len(data) > LARGEST:
        raise UnsupportedError(f"{path}: is larger than the {LARGEST // 10**6} MB that timed text may have. Divide it.")
    return data


def text_of(path: Path) -> str:
    return "\n".join(read_lines(path, verbatim=True))


def in_order(parsed: Parsed) -> Parsed:
    """Without empty cues, and without those that are there twice, as where two segments of a stream meet."""
    parts = []
    for cues, tag in parsed.parts:
        distinct = {(cue.start, *cue.lines): cue._replace(end=max(cue.end, cue.start)) for cue in cues if cue.lines}
        parts += [Part(sorted(distinct.values(), key=lambda cue: cue.start), tag)] if distinct else []
    return parsed._replace(parts=parts)


def _mended(parsed: Parsed, letters: str) -> Parsed:
    parts = []
    notes = [parsed.note]
    for cues, tag in parsed.parts:
        lines = [line for cue in cues for line in cue.lines]
        mender = mender_for(lines, letters)
        if mender:
            cues = [cue._replace(lines=list(map(mender, cue.lines))) for cue in cues]
            notes.append(str(mender))
        elif seems_reversed(lines, _SURELY_REVERSED):
            cues = [cue._replace(lines=list(map(in_logical_order, cue.lines))) for cue in cues]
            notes.append("its lines were stored backwards, and were turned round")
        parts.append(Part(cues, tag))
    return parsed._replace(parts=parts, note="; ".join(dict.fromkeys(filter(None, notes))))
