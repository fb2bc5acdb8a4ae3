"""The one rule that chooses among systems, from their scored decode directories of one development set."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.lattice import wer
from tickerasr.speech.recognition.scoring import scored_words

K = TypeVar("K")
_RESAMPLES = 2000
_SURE = 0.9  # of the resampled sets
_FEWEST_UTTERANCES = 10  # for resampling them to mean anything


def choose(rivals: Mapping[K, Path], favourite: K | None = None) -> K:
    """The lowest sum of WER and CER wins, and of equals the last.

    Both count, since where words are long two systems may get as many wrong, and one of them far more letters.
    A `favourite` is one that there is some other reason to keep. It loses only if the winner is surely better.
    """
    best = min(reversed(list(rivals)), key=lambda key: badness(rivals[key]))
    return best if favourite is None or is_surely_better(rivals[best], rivals[favourite]) else favourite


def badness(decoded: Path) -> float:
    """The sum of WER and CER, in percent."""
    return round(float(np.sum(list(_errors(decoded).values()))), 6)


def is_surely_better(decoded: Path, other: Path) -> bool:
    """Whether that sum is lower, and so is the CER alone, in nearly every resampling (Bisani and Ney 2004)."""
    own, others = _errors(decoded), _errors(other)
    if own.keys() != others.keys():
        raise TickerAsrError(f"{decoded}: was scored on other utterances than {other}. Decode the same data.")
    gains = np.array([others[key] - own[key] for key in own])
    words, letters = np.random.default_rng(0).choice(gains, (_RESAMPLES, len(gains))).sum(axis=1).round(6).T
    return len(gains) >= _FEWEST_UTTERANCES and bool(np.mean((words + letters > 0) & (letters > 0)) >= _SURE)


def _errors(decoded: Path) -> dict[str, np.ndarray]:
    """Each utterance's part of the WER and of the CER."""
    said, heard = scored_words(decoded)
    words = wer.errors_by_utterance(said, heard)
    letters = wer.errors_by_utterance(wer.as_characters(said), wer.as_characters(heard))
    sizes = [max(sum(each.words for each in errors.values()), 1) for errors in (words, letters)]
    return {key: 100 * np.array([words[key].total, letters[key].total]) / sizes for key in said}
