"""Telling a timed format from prose, and one format from another. Content decides, since names often mislead."""

import re
from pathlib import Path

from tickerasr.timed.one_line import FRAMES, TENTHS
from tickerasr.timed.timed_lines import TIMES

PROSE = ""
# What a file is taken for if its content doesn't tell.
BY_SUFFIX = {
    ".srt": "SRT", ".vtt": "SRT", ".webvtt": "SRT", ".sbv": "SRT", ".sub": "SRT", ".ass": "ASS", ".ssa": "ASS",
    ".mpl": "MPL2", ".smi": "SAMI", ".sami": "SAMI", ".ttml": "TTML", ".ttml2": "TTML", ".dfxp": "TTML", ".itt": "TTML",
    ".ebutt": "TTML", ".srv1": "srv", ".srv2": "srv", ".srv3": "srv", ".ytt": "srv", ".json3": "json3", ".scc": "SCC",
    ".textgrid": "TextGrid", ".eaf": "ELAN",
}  # fmt: skip
UNREAD_SUFFIXES = {
    ".cap": "Cheetah or Screen CAP", ".cha": "CHAT", ".ctm": "CTM", ".exb": "EXMARaLDA", ".jss": "JACOsub",
    ".lrc": "LRC", ".mcc": "MacCaption", ".pac": "Screen PAC", ".rt": "RealText", ".stl": "Spruce STL", ".stm": "STM",
    ".trs": "Transcriber", ".usf": "USF", ".890": "Cavena 890",
}  # fmt: skip
SUBTITLE_SUFFIXES = frozenset({*BY_SUFFIX, ".stl"})
AMBIGUOUS_SUFFIXES = (".xml", ".json")  # which are more often a recording's metadata

_ROOT = re.compile(r"<(?![?!])(?:\w{1,20}:)?(\w{1,40})")
_ROOTS = {"tt": "TTML", "sami": "SAMI", "timedtext": "srv", "transcript": "srv", "annotation_document": "ELAN"}
_OPENINGS = {"WEBVTT": "SRT", "[Script Info]": "ASS", "Scenarist_SCC": "SCC", "ooBinaryFile": "binary Praat"}
_STAMPED = re.compile(r"\W{0,3}(?:\d{1,2}:\d\d:\d\d|\d{1,2}:\d\d[.,]\d\d)(?!\d\d\d)|\[\d\d:\d\d\]|\d\d?:\d\d$")
_IN_COLUMNS = re.compile(r"(?:\S+\s+){0,3}?\d+\.\d+\s+\d+\.\d+\s+\S")  # as CTM, STM and Audacity's labels
_LINES = 40  # that are looked at
_FEWEST_STAMPS = 2
_STAMPED_SHARE = 0.3


def is_named_as_timed_text(path: Path) -> bool:
    """Beside an index, a .sub file holds that one's pictures."""
    suffix = path.suffix.lower()
    has_index = suffix == ".sub" and any(path.with_suffix(index).exists() for index in (".idx", ".IDX"))
    return suffix in SUBTITLE_SUFFIXES and not has_index


def kind_of(head: str, path: Path) -> str:
    """From the beginning of a file. The name of a format, which may be one that we can't read, or PROSE."""
    head = head.lstrip()
    suffix = path.suffix.lower().rstrip()
    lines = [line[:500] for line in head.split("\n") if line.strip()][:_LINES]
    opening = next((kind for start, kind in _OPENINGS.items() if head.startswith(start)), "")
    known = opening or _structured(head) or _line_by_line(lines) or BY_SUFFIX.get(suffix) or UNREAD_SUFFIXES.get(suffix)
    if known:
        return known
    if head.startswith("<?xml") and "<html" not in head.lower():
        return "XML of an unknown kind"
    if re.match(r'[\[\s]*\{\s*"', head):
        return "JSON of an unknown kind"
    stamps = sum(bool(_STAMPED.match(line) or _IN_COLUMNS.match(line)) for line in lines)
    return (
        "lines with times of an unknown layout" if stamps >= max(_FEWEST_STAMPS, _STAMPED_SHARE * len(lines)) else PROSE
    )


def _structured(head: str) -> str:
    if head.startswith("<"):
        roots = (match[1].lower() for match in _ROOT.finditer(head))
        return next((_ROOTS[name] for name in roots if name in _ROOTS and "<html" not in head[:500].lower()), "")
    if head.startswith("{") and ('"wireMagic"' in head or '"tStartMs"' in head):
        return "json3"
    return "TextGrid" if '"ooTextFile' in head[:100] else ""


def _line_by_line(lines: list[str]) -> str:
    if any(line.startswith("Dialogue:") and line.count(",") >= 9 for line in lines):
        return "ASS"
    patterns = {"SRT": TIMES, "MicroDVD": FRAMES, "MPL2": TENTHS}
    return next((kind for kind, pattern in patterns.items() if any(map(pattern.match, lines))), "")
