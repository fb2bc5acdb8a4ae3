"""Filters along an array's first axis. Nearly every step needs one, and SciPy's take longer to import than to run."""

import numpy as np


def moving_mean(values: np.ndarray, size: int) -> np.ndarray:
    """The mean of the `size` rows around each. The ends are mirrored."""
    if not len(values):
        return values
    padded = _padded(values, size // 2 + 1, (size - 1) // 2, "symmetric")
    totals = np.cumsum(padded, axis=0, dtype=np.float64)
    return np.asarray((totals[size:] - totals[:-size]) / size, values.dtype)


def correlated(values: np.ndarray, taps: np.ndarray) -> np.ndarray:
    """The rows around each, weighted by an odd number of `taps`. The end rows are repeated."""
    if not len(values):
        return values
    padded = _padded(values, len(taps) // 2, len(taps) // 2, "edge")
    return np.asarray(sum(tap * padded[at : at + len(values)] for at, tap in enumerate(taps)), values.dtype)


def blurred(values: np.ndarray, deviation: float) -> np.ndarray:
    reach = int(4 * deviation + 0.5)
    taps = np.exp(-0.5 * (np.arange(-reach, reach + 1) / deviation) ** 2)
    return correlated(values, taps / taps.sum())


def runs_of(flags: np.ndarray, gap: float = 0) -> np.ndarray:
    """(start, end) of each run of true values. Runs that are no more than `gap` apart count as one."""
    edges = np.flatnonzero(np.diff(flags.astype(np.int8), prepend=0, append=0))
    if gap:
        ends = 1 + 2 * np.flatnonzero(edges[2::2] - edges[1:-1:2] <= gap)
        edges = np.delete(edges, [ends, ends + 1])
    return edges.reshape(-1, 2)


def _padded(values: np.ndarray, before: int, after: int, mode: str) -> np.ndarray:
    widths = [(before, after), *[(0, 0)] * (values.ndim - 1)]
    return np.asarray(np.pad(values, widths, mode=mode))  # type: ignore[call-overload]
