"""Our own transcripts, until a person has changed them. A run that learnt from one would learn its own errors."""

import hashlib
import re
from collections.abc import Container, Iterable
from contextlib import suppress
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import cache_folder, exact_lines, tier_patterns, write_lines
from tickerasr.timed.annotations.choosing import Clues
from tickerasr.timed.annotations.files import naming
from tickerasr.timed.annotations.transcription import transcription_in
from tickerasr.timed.parsed import Parsed, Unusable
from tickerasr.timed.reader import PARSERS, format_of, in_order, is_annotation_file, read_annotations, read_timed
from tickerasr.work.outputs.single import is_our_output, origins_of

NOT_A_SOURCE = "tickerasr transcribed it, and nobody has corrected it"
_SEAL_BITS = 32
_AS_BLANKS = str.maketrans("01", " \t")
_PUNCTUATION = re.compile(r"[.,;?!]")
_FEWEST_WORDS = 3  # after a recording's name. With fewer, the name may be a word of the text


def sealed(lines: Iterable[str]) -> list[str]:
    """With a last line that holds a digest of the rest, and so stops fitting when that is edited.

    It is in spaces and tabs, since SRT has no comments, and players pass over a blank line. ffmpeg would
    add it to the last cue, but stops at the line of one space.
    """
    lines = list(lines)
    return [*lines, " ", _seal(lines)]


def remember_draft(lines: Iterable[str]) -> None:
    """By its words and their times, as an editor that saves it again drops the seal."""
    with suppress(OSError, Unusable):  # the seal does without the cache, and silence needs neither
        write_lines(_record(in_order(PARSERS["SRT"]("\n".join(lines)))), [])


def _record(parsed: Parsed) -> Path:
    cues = [(round(cue.start, 2), " ".join(cue.lines).split()) for part in parsed.parts for cue in part.cues]
    digest = hashlib.sha256(ascii(cues).encode()).hexdigest()
    return cache_folder() / "drafts" / digest[:2] / digest[2:32]


def _seal(lines: Iterable[str]) -> str:
    """The same whatever a copy has done to the line ends or to the encoding."""
    digest = hashlib.sha256(" ".join(word for line in lines for word in line.split()).encode()).digest()
    return f"{int.from_bytes(digest[: _SEAL_BITS // 8]):0{_SEAL_BITS}b}".translate(_AS_BLANKS)


def is_draft(path: Path) -> bool:
    """Of a timed text. Only this computer's cache knows those that lost their seal, or an earlier release's."""
    try:
        lines = [line.rstrip("\r\n") for line in exact_lines(path)]
        if _seal(lines) in lines or (is_our_output(path) and not origins_of(path)):
            return True
        if is_annotation_file(path):
            with naming(path):
                entries = transcription_in(read_annotations(path), Clues(tier_patterns())).entries
            return bool(entries) and all(entry.is_draft for entry in entries)
        parsed = read_timed(path) if format_of(path) in PARSERS else Parsed([])
        return bool(parsed.parts) and _record(parsed).exists()
    except (TickerAsrError, OSError):  # it is no text, or reading it will say what is wrong
        return False


def is_plain_draft(path: Path, recordings: Container[str]) -> bool:
    """Whether each line is the id of one of these recordings and then bare words, as in `transcribe --format text`."""
    words = 0
    try:
        for name, *rest in filter(None, map(str.split, exact_lines(path))):
            text = " ".join(rest)
            if name not in recordings or text != text.lower() or _PUNCTUATION.search(text):
                return False
            words += len(rest)
    except (TickerAsrError, OSError):
        return False
    return words >= _FEWEST_WORDS
