"""Signs that subtitles were written by a speech recogniser, whose errors would then pass for the truth."""

import itertools
import re
from collections.abc import Sequence
from pathlib import Path

from tickerasr.timed.reader import EBU_STL, format_of, text_of
from tickerasr.timed.timed_lines import TIMES
from tickerasr.timed.words import Cue

_IN_A_NAME = re.compile(r"(?i)[._ (\[-](auto|asr|a\.[a-z]{2,3}|[a-z]{2,3}-orig|auto[-_ ]?generated)(?![^._ )\]-])")
_IN_A_NOTE = re.compile(
    r"(?i)\b(auto(matically|matic)?[- ]?(generated|transcribed|captions?)|generated automatically|machine[- ]generated"
    r"|(generated|transcribed|created) (by|with|using) (open ?ai.s )?(ai|whisper|tickerasr|otter|turboscribe))\b"
)
_TIMED_WORD = re.compile(r"<\d\d:\d\d:\d\d\.\d{3}><c>")
_CONFIDENCE = re.compile(r'"acAsrConf"|<s [^<>]{0,99}\bac="')
_HEAD = 30_000  # characters that are looked at
_FEWEST_SIGNS = 3
_FLASH = 0.0151  # seconds. A video site's automatic captions hold the last line for 10 ms between two cues
_FLASHES = 0.3  # of the cues
_LONGEST_CREDIT = 12  # words


def sign_in_file(path: Path, recording: Path) -> str:
    """What shows that of a file beside a recording. Empty if nothing does."""
    if _IN_A_NAME.search(path.stem[len(recording.stem) :]):
        return "its name says so"
    kind = format_of(path)
    if kind == EBU_STL:
        return ""
    lines = text_of(path)[:_HEAD].split("\n")
    heading = itertools.takewhile(lambda line: not TIMES.match(line) and not line.startswith("Dialogue:"), lines)
    if kind in ("SRT", "ASS") and any(map(_IN_A_NOTE.search, heading)):
        return "its heading says so"
    if kind in ("srv", "json3") and any(map(_CONFIDENCE.search, lines)):
        return "it has a recogniser's confidences"
    is_a_site_layout = any("align:start position:0%" in line for line in lines)
    if is_a_site_layout and sum(len(_TIMED_WORD.findall(line)) for line in lines) >= _FEWEST_SIGNS:
        return "it times each word as a video site's automatic captions do"
    return ""


def sign_in_cues(cues: Sequence[Cue]) -> str:
    """The same, of subtitles in any format, which may have been converted."""
    flashes = sum(0 < cue.end - cue.start < _FLASH for cue in cues)
    if flashes >= max(_FEWEST_SIGNS, _FLASHES * len(cues)):
        return "its lines roll as a video site's automatic captions do"
    ends = (" ".join(cue.lines) for cue in (*cues[:1], *cues[-1:]))
    if any(_IN_A_NOTE.search(text) and len(text.split()) <= _LONGEST_CREDIT for text in ends):
        return "its credit says so"
    return ""
