"""Subtitle files, as cues of plain text."""

import html
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import Legacy, read_lines, tidy
from tickerasr.formats.timed import Cue
from tickerasr.text.cues import speech_of

SUBTITLE_SUFFIXES = frozenset({".srt", ".vtt", ".ass", ".ssa"})
_TIMES = re.compile(r"\s*[\d:]+[.,]\d+\s*-->\s*[\d:]+[.,]\d+")
_ENDLESS = 3_600_000  # milliseconds
_HEAD = 12  # lines that tell subtitles under another name from running text
_MARKUP = re.compile(r"</?(?:[biusv]|c|font|lang|ruby|rt)(?:[ .][^<>]*)?>|<[\d:.]+>|\{\\[^{}]*\}", re.IGNORECASE)
_NOTE = re.compile(r"^(?:NOTE|STYLE|REGION)\b.*?(?:\n\n|\Z)", re.MULTILINE | re.DOTALL)  # WebVTT's
_CUE_NAME = re.compile(rf"(?<=\n\n).+\n(?={_TIMES.pattern})")


def is_subtitles(path: Path, legacy: Legacy | None) -> bool:
    if path.suffix.lower().rstrip() in SUBTITLE_SUFFIXES:
        return True
    return any(
        _TIMES.match(line) or line == "[Script Info]" for line in itertools.islice(read_lines(path, legacy), _HEAD)
    )


def read_subtitles(path: Path, legacy: Legacy | None) -> list[Cue]:
    try:
        return parse_subtitles("\n".join(read_lines(path, legacy)))
    except ValueError as error:
        raise TickerAsrError(f"{path}: is not a usable subtitle file ({error}). Save it again as SRT.") from None


def parse_subtitles(text: str) -> list[Cue]:
    """SRT, WebVTT or ASS, in order of time and without markup. Raises ValueError if it is none of them."""
    import pysubs2  # slow to import, and few commands need it

    is_ass = "[events]" in text.lower() and "dialogue:" in text.lower()
    if not is_ass and not _TIMES.search(text):
        if text.strip() in ("", "WEBVTT") or "[Script Info]" in text:
            return []
        raise ValueError("it has no times")
    try:
        if is_ass:
            events = pysubs2.SSAFile.from_string(text, "ssa" if "[v4 styles]" in text.lower() else "ass")
        else:
            plain = _CUE_NAME.sub("", _NOTE.sub("", text) if text.startswith("WEBVTT") else text)
            plain = re.sub(r"<[\d:.]+>", "", plain)
            events = pysubs2.SSAFile.from_string(
                plain, "vtt" if text.startswith("WEBVTT") else "srt", keep_html_tags=True
            )
    except Exception as error:  # the library has many kinds for a damaged file
        raise ValueError(error) from None
    cues = []
    for event, following in itertools.zip_longest(events, events[1:]):
        if following and event.duration > _ENDLESS:  # as a teletext page, which stays until the next
            event.end = following.start
        shown = event.plaintext if is_ass else html.unescape(_MARKUP.sub("", event.text.replace("\\N", "\n")))
        lines = [" ".join(tidy(line).split()) for line in shown.split("\n")]
        if any(lines) and not event.is_comment and not (is_ass and event.is_drawing):
            cues.append(Cue(event.start / 1000, event.end / 1000, list(filter(None, lines))))
    return sorted(cues, key=lambda cue: cue.start)


def spoken_lines(path: Path, legacy: Legacy | None) -> Iterator[str]:
    """The lines of a text file, or what is said in a subtitle file. There, sentences run on from cue to cue."""
    if not is_subtitles(path, legacy):
        return read_lines(path, legacy)
    return iter([" ".join(line for cue in speech_of(read_subtitles(path, legacy)) for line in cue.lines)])
