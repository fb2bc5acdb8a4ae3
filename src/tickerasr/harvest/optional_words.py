"""Words of a text that may be a speaker's name, a sound or a credit. They are kept if the judges hear them."""

import itertools
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from tickerasr.harvest.claims import Claim, TextWord
from tickerasr.harvest.loose import Line
from tickerasr.kaldi.formats.tables import read_table

OPTIONAL = "utt2optional"
_UNSAID = 0.2  # the probability under which an optional word leaves its claim
_SAID = 0.9  # and from which on it counts as any other. Between them, the harvest is cut around it
_UNSETTLED_PRIOR = 0.5


def places_of(passages: Iterable[Sequence[str]], words: Sequence[str]) -> list[int]:
    """Where each passage is among the words, in turn."""
    places: list[int] = []
    for passage in passages:
        starts = range(places[-1] + 1 if places else 0, len(words))
        start = next((at for at in starts if words[at : at + len(passage)] == passage), None)
        places += [] if start is None else range(start, start + len(passage))
    return places


def read_optional(data: Path) -> dict[str, tuple[int, ...]]:
    rows = read_table(data / OPTIONAL) if (data / OPTIONAL).exists() else {}
    return {key: tuple(map(int, row.split())) for key, row in rows.items()}


def places_in_text(lines: Sequence[Line]) -> set[int]:
    starts = itertools.accumulate((len(line.words) for line in lines), initial=0)
    return {start + at for start, line in zip(starts, lines, strict=False) for at in line.optional}


def without_unsaid(claim: Claim, said: np.ndarray) -> Claim:
    """`said` has each word's probability. What is left has no optional words."""
    is_kept = [not word.is_optional or chance >= _UNSAID for word, chance in zip(claim.words, said, strict=True)]
    words: list[TextWord] = []
    follows = True  # whether all the words since the last that was kept follow each other
    for word, chance, stays in zip(claim.words, said, is_kept, strict=True):
        follows &= word.follows
        if stays:
            prior = _UNSETTLED_PRIOR if word.is_optional and chance < _SAID else word.prior
            words.append(word._replace(follows=follows and bool(words), prior=prior, is_optional=False))
            follows = True
    before = list(itertools.accumulate(is_kept, initial=0))
    rivals = [(before[at], word) for at, word in claim.rivals]
    return Claim(words, rivals, before[claim.shared_first], len(words) - before[len(claim.words) - claim.shared_last])
