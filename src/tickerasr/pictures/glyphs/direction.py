"""The order in which a right-to-left line is drawn, by Unicode's bidirectional algorithm (UAX #9)."""

import itertools
import unicodedata
from collections.abc import Sequence
from functools import cache

import regex
from bidi import algorithm
from bidi.mirror import MIRRORED

_DECISIVE = {"L", "R", "AL", "EN", "AN", "ES", "ET", "CS", "WS", "ON"}  # the classes that are no mark or control
_LEFT_TO_RIGHT = regex.compile(r"[\p{bc=L}\p{bc=EN}\p{bc=AN}]")


def levels_of(units: Sequence[str], letter: str) -> list[int]:
    """1 for each unit that runs right to left, and 2 for each of a figure or a Latin word among them.

    `letter` is any of the line's script. It stands for marks, and for the text before the line.
    """
    proxies = "".join(_proxy(unit) or letter for unit in units)
    if not _LEFT_TO_RIGHT.search(proxies):
        return [1] * len(units)
    storage = algorithm.get_empty_storage() | {"base_level": 1, "base_dir": "R"}
    algorithm.get_embedding_levels(letter + proxies, storage)
    algorithm.explicit_embed_and_overrides(storage)
    algorithm.resolve_weak_types(storage)
    algorithm.resolve_neutral_types(storage, False)
    algorithm.resolve_implicit_levels(storage, False)
    return [each["level"] for each in storage["chars"][1:]]


@cache
def _proxy(unit: str) -> str:
    return next((character for character in unit if unicodedata.bidirectional(character) in _DECISIVE), "")


def turned(levels: Sequence[int]) -> list[int]:
    """The units' places from left to right. Given those of a line as it is drawn, they are in the order of reading."""
    backwards = reversed(range(len(levels)))
    runs = itertools.groupby(backwards, levels.__getitem__)
    return [at for level, run in runs for at in (run if level % 2 else reversed(list(run)))]


def mirrored(unit: str, level: int) -> str:
    """Where the text runs right to left, an opening bracket is drawn as a closing one."""
    return str(MIRRORED.get(unit, unit)) if level % 2 else unit
