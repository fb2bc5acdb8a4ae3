"""Users' names and words in Markdown. They stay text, and lose the folders of any absolute path."""

import re
from collections.abc import Sequence

_MOST_NAMES = 30
_FOLDERS = re.compile(r"(?<![^\s(=\"'])/(?:[^\s/]+/)+")
_MARKUP = re.compile(r"[\\`*_\[\]<>&|~#$]|:(?=//)|(?<=www)\.")  # the last two would begin a link


def escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", _one_line(text))


def code(name: str) -> str:
    """Its fence is longer than any run of backticks in it."""
    name = _one_line(name)
    longest = max(map(len, re.findall("`+", name)), default=0)
    fence = "`" * (longest + 1)
    padding = " " if longest else ""
    return f"{fence}{padding}{name}{padding}{fence}"


def listed(names: Sequence[str]) -> str:
    more = f", and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(map(code, names[:_MOST_NAMES])) + more


def _one_line(text: str) -> str:
    return _FOLDERS.sub("", " ".join(text.split()))
