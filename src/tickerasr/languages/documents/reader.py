"""The running text of any file that a user gives as text: plain, HTML, a book or timed."""

import io
import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path

from tickerasr.files import decoded, exact_lines, read_bytes, tidy
from tickerasr.languages.documents.annotated import read_transcription
from tickerasr.languages.documents.epub import epub_paragraphs
from tickerasr.languages.documents.html_text import html_paragraphs
from tickerasr.languages.documents.hyphens import SOFT_HYPHEN, with_halves_joined
from tickerasr.languages.documents.pdf import is_pdf
from tickerasr.languages.documents.printed import pdf_paragraphs
from tickerasr.languages.language import Language
from tickerasr.progress import tell_once, warn
from tickerasr.timed.annotations.transcription import Transcribed, as_utterances
from tickerasr.timed.garbled import mender_for
from tickerasr.timed.kinds import PROSE, SUBTITLE_SUFFIXES, UNREAD_SUFFIXES
from tickerasr.timed.reader import format_of, is_annotation_file, read_timed
from tickerasr.timed.remarks import speech_of
from tickerasr.timed.words import Cue

_HTML = (".html", ".htm", ".xhtml")
DOCUMENT_SUFFIXES = frozenset({".txt", ".text", ".md", ".epub", ".pdf", *_HTML, *SUBTITLE_SUFFIXES, *UNREAD_SUFFIXES})
_HEAD = 2000  # lines that show a wrong code page
_PAUSE = 1.5  # seconds between two cues, across which no sentence runs


def read_document(path: Path, language: Language | None) -> list[str]:
    """Its paragraphs."""
    return [" ".join(line.split()) for line in running_text(path, language) if line.strip()]


def running_text(path: Path, language: Language | None) -> Iterator[str]:
    """Plain text is streamed, as it may be large. Of timed text it is what is said, run on from cue to cue."""
    suffix = path.suffix.lower().rstrip()
    if suffix in _HTML:
        lines = io.StringIO(decoded(read_bytes(path), str(path)), newline="")
        return itertools.chain(*html_paragraphs(" ".join(_plain_lines(lines, path, language))))
    if suffix == ".epub":
        return iter(epub_paragraphs(path))
    if is_pdf(path):
        return iter(pdf_paragraphs(path, language))
    if is_annotation_file(path):
        return (entry.text for entry in as_utterances(_transcribed(path, language)) if not entry.is_draft)
    if format_of(path) == PROSE:
        return with_halves_joined(_plain_lines(exact_lines(path), path, language), language)
    return (" ".join(with_halves_joined(lines, language)) for lines in _passages(speech_of(cues_in(path, language))))


def cues_in(path: Path, language: Language | None) -> list[Cue]:
    """Of a file in several languages, those in this one."""
    if is_annotation_file(path):
        return [Cue(*entry.span, [entry.text]) for entry in _transcribed(path, language)]
    parts, complaint, note, _ = read_timed(path, language.written_letters if language else "")
    if complaint:
        warn(f"{path}: is damaged in part ({complaint}). The rest was read.")
    if note:
        tell_once(f"{path}: {note}.")
    codes = (language.code, language.base) if language else ()
    own = [part for part in parts if part.tag and part.tag.lower().replace("_", "-").partition("-")[0] in codes]
    if len(parts) > 1 and not own:
        warn(f"{path}: has {len(parts)} languages, and none is marked as the one of --lang. The first was taken.")
    return next((part.cues for part in own or parts), [])


def _transcribed(path: Path, language: Language | None) -> list[Transcribed]:
    found = read_transcription(path, language)
    if found.doubt:
        warn(f"{path}: {found.doubt}. --tier chooses.")
    elif found.note:
        tell_once(f"{path}: {found.note}.")
    return found.entries


def _passages(cues: Iterable[Cue]) -> Iterator[list[str]]:
    lines: list[str] = []
    end = 0.0
    for cue in cues:
        if lines and cue.start - end > _PAUSE and not cue.lines[0][0].islower():
            yield lines
            lines = []
        lines += cue.lines
        end = cue.end
    if lines:
        yield lines


def _plain_lines(exact: Iterable[str], path: Path, language: Language | None) -> Iterator[str]:
    """A soft hyphen at the end of a line is kept, for the halves to be joined."""
    lines = (line.rstrip("\r\n") for line in exact)
    head = list(itertools.islice(lines, _HEAD))
    mender = mender_for(map(tidy, head), language.written_letters if language else "")
    if mender:
        tell_once(f"{path}: {mender}.")
    for line in itertools.chain(head, lines):
        text = mender(line) if mender else tidy(line)
        yield text + SOFT_HYPHEN if line.endswith(SOFT_HYPHEN) else text
