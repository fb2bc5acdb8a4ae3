"""Panels: the stretches of a strip that each have one colour behind the text, such as a band and a label's box on it.

A column that is one colour from above the letters to below them shows what is behind them. A panel is a run of such
plain columns of about the same colour, with the text between them.
"""

import itertools
from typing import NamedTuple

import numpy as np

from tickerasr.filters import runs_of

# In heights of the text. A panel is wider than a logo with an initial on it, and has a margin or a space.
_NARROWEST_PANEL = 2.3
_NARROWEST_SPACE = 0.2
_WIDEST_RIM = 0.8  # a longer stretch between two panels' plain columns holds text or a picture
_SEAM = 2  # pixels either side of a change of colour, which video smears


class Panel(NamedTuple):
    first: int
    last: int  # the column after it
    plain: np.ndarray  # its plain columns


def find_panels(planes: np.ndarray, is_plain: np.ndarray, height: float, step: float) -> list[Panel]:
    """`planes` has the rows around text of this `height`. Colours more than a `step` apart are different.

    The rims between panels belong to none.
    """
    colours = planes.mean(axis=1).T
    groups = _of_one_colour(colours, [np.arange(*run) for run in _plain_runs(colours, is_plain, step)], step)
    groups = _of_one_colour(colours, [group for group in groups if _is_panel(planes, group, height, step)], step)
    if len(groups) < 2:
        return [Panel(0, len(colours), groups[0] if groups else np.flatnonzero(is_plain))]
    firsts = [0]
    lasts = []
    for left, right in itertools.pairwise(groups):
        start, end = int(left[-1]) + 1, int(right[0])
        if end - start > _WIDEST_RIM * height:
            seam = start + _change(planes[:, :, start:end], planes[:, :, start - 1], planes[:, :, end])
            start, end = max(seam - _SEAM, start), min(seam + _SEAM, end)
        lasts.append(start)
        firsts.append(end)
    return list(map(Panel, firsts, [*lasts, len(colours)], groups))


def _is_panel(planes: np.ndarray, plain: np.ndarray, height: float, step: float) -> bool:
    """Two tall stems are plain too, but their colour doesn't run on under the letters between them."""
    widest = max(map(len, np.split(plain, np.flatnonzero(np.diff(plain) > 1) + 1)))
    if plain[-1] - plain[0] < _NARROWEST_PANEL * height or widest < max(_NARROWEST_SPACE * height, 3):
        return False
    under = planes[:, -1]
    between = np.median(under[:, plain[0] : plain[-1] + 1], axis=1)
    return bool(np.linalg.norm(between - np.median(under[:, plain], axis=1)) < step)


def _plain_runs(colours: np.ndarray, is_plain: np.ndarray, step: float) -> np.ndarray:
    is_steady = np.linalg.norm(np.diff(colours, axis=0, prepend=colours[:1]), axis=1) < step / 2
    return runs_of(is_plain & (is_steady | ~np.roll(is_plain, 1)))


def _of_one_colour(colours: np.ndarray, parts: list[np.ndarray], step: float) -> list[np.ndarray]:
    """Join each list of columns to the one before, if the colour is about the same where they meet."""
    groups: list[list[np.ndarray]] = []
    before = np.full(colours.shape[1], np.inf)
    for part in parts:
        if np.linalg.norm(colours[part[:16]].mean(axis=0) - before) > step:
            groups.append([])
        groups[-1].append(part)
        before = colours[part[-16:]].mean(axis=0)
    return [np.concatenate(group) for group in groups]


def _change(planes: np.ndarray, left: np.ndarray, right: np.ndarray) -> int:
    """The column at which the top and bottom rows turn from the `left` column's colours to the `right` one's."""
    rims = [0, -1]
    distances = [np.linalg.norm(planes[:, rims] - side[:, rims, None], axis=0).sum(axis=0) for side in (left, right)]
    return int(np.argmin(np.concatenate([[0], np.cumsum(distances[0] - distances[1])])))
