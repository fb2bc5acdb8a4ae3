"""The three ways of placing a hypothesis in Buzo et al. (2013), section III. Each gives one island, related or not."""

import warnings

import numpy as np
import scipy
from rapidfuzz.distance import Levenshtein

from tickerasr.harvest.spotting import Island, Text

_WINDOW = 1.5  # of segmental DTW, in lengths of the hypothesis
_OVERLAP = 0.66
_MOST_OCCURRENCES = 3  # the paper's th_occ
_REDUCTION = 40  # its F
_WIENER = 5  # its K


def plain_dtw(text: Text, heard: np.ndarray, start: int = 0, end: int | None = None) -> list[Island]:
    """The alignment of least edit distance, as for WER. The score is the share of heard words that match."""
    blocks = Levenshtein.opcodes(heard.tolist(), text.tokens[start:end].tolist()).as_matching_blocks()
    pairs = np.array([(block.a + at, start + block.b + at) for block in blocks for at in range(block.size)])
    if not len(pairs):
        return []
    return [Island(int(pairs[0, 1]), int(pairs[-1, 1]) + 1, round(len(pairs) / len(heard), 3), pairs)]


def segmental_dtw(text: Text, heard: np.ndarray) -> list[Island]:
    size = round(_WINDOW * len(heard))
    words = heard.tolist()
    last = max(len(text.tokens) - size, 0)
    starts = [*range(0, last, max(round(size * (1 - _OVERLAP)), 1)), last]
    start = min(starts, key=lambda at: Levenshtein.distance(words, text.tokens[at : at + size].tolist()))
    return plain_dtw(text, heard, start, start + size)


def image_method(text: Text, heard: np.ndarray) -> list[Island]:
    """The matrix of matches as a picture, in which the passage is a diagonal line."""
    size = int(max(heard.max(initial=0), text.tokens.max(initial=0))) + 1
    rare = np.maximum(*(np.bincount(each, minlength=size) for each in (heard, text.tokens))) <= _MOST_OCCURRENCES
    places: dict[int, list[int]] = {}
    for at in np.flatnonzero(rare[heard]).tolist():
        places.setdefault(int(heard[at]), []).append(at // _REDUCTION)
    density = np.zeros((len(heard) // _REDUCTION + 1, len(text.tokens) // _REDUCTION + 1))
    for at in np.flatnonzero(np.isin(text.tokens, list(places))).tolist():
        np.add.at(density, (places[int(text.tokens[at])], at // _REDUCTION), 1)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # blank areas have no variance
        filtered = np.nan_to_num(scipy.signal.wiener(density, _WIENER))
    rows = filtered.max(axis=1)
    offset = (int(np.correlate(filtered.max(axis=0), rows, "full").argmax()) - len(rows) + 1) * _REDUCTION
    return plain_dtw(text, heard, max(offset - _REDUCTION, 0), max(offset + len(heard) + _REDUCTION, 0))
