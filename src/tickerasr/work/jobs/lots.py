"""Sharing out work of many sizes."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

K = TypeVar("K")


def in_lots(sizes: Mapping[K, float], least: float) -> Iterator[list[K]]:
    """Runs of keys, of which all but the last have at least this size."""
    lot: list[K] = []
    total = 0.0
    for key, size in sizes.items():
        lot.append(key)
        total += size
        if total >= least:
            yield lot
            lot = []
            total = 0.0
    if lot:
        yield lot
