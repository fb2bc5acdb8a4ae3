"""Right-to-left text that is stored as a screen shows it, from left to right."""

import re
from collections.abc import Iterable

from bidi import get_display

_RIGHT_TO_LEFT = re.compile("[\u0590-\u06ff\ufb1d-\ufefc]")
# Hebrew's final letters and Arabic's ta marbuta and alef maksura end a word. Arabic's article begins one.
_IN_ORDER = re.compile(r"\w[ךםןףץةى]\b|\bال\w\w")
_REVERSED = re.compile(r"\b[ךםןףץةى]\w|\w\wلا\b")
_CLEARLY = 3  # times as many signs


def in_logical_order(line: str) -> str:
    """The bidirectional algorithm undoes itself: letters are turned round, and numbers are not."""
    return str(get_display(line, base_dir="R")) if _RIGHT_TO_LEFT.search(line) else line


def seems_reversed(lines: Iterable[str], least: int) -> bool:
    text = " ".join(lines)
    if not _RIGHT_TO_LEFT.search(text):
        return False
    return len(_REVERSED.findall(text)) >= max(least, _CLEARLY * len(_IN_ORDER.findall(text)))
