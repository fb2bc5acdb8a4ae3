"""A speaker for each word of a recording."""

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.speech.voices.clustering import sort_by_voice
from tickerasr.speech.voices.prints import BLOCK, Frames, variation_in, whitening
from tickerasr.timed.spans import Span

SHORTEST_PAUSE = 0.15  # seconds, between the stretches of `speech`
_STRETCH = 4.0  # seconds, into which longer ones are cut
_EVIDENCE = 6.0  # nats for each block, at a squared distance of 1
_CHANGE_AT_A_PAUSE, _CHANGE_ELSEWHERE = 3.0, 15.0  # nats


class Diarised(NamedTuple):
    speakers: list[int]  # of each word, numbered from 0 in order of appearance
    voices: np.ndarray  # each one's mean cepstra
    seconds: np.ndarray  # for which each speaks


def stretches_in(sound: Path, rate: int, speech: Sequence[Span]) -> list[Frames]:
    return [each for span in speech for part in _cut(span) if (each := Frames.of(sound, part, rate)).blocks]


def diarise(stretches: Sequence[Frames], speech: Sequence[Span], words: Sequence[Span], count: int | None) -> Diarised:
    """The `words` are in order of time. `count` is the number of speakers, if that is known."""
    if not stretches or not words:
        return Diarised([0] * len(words), np.zeros((0, 0)), np.zeros(0))
    whitener = whitening(variation_in(stretches))
    means = np.array([stretch.cepstra.mean(axis=0) for stretch in stretches]) @ whitener
    centres = sort_by_voice(means, np.array([stretch.blocks for stretch in stretches]), count)

    times, cepstra = np.concatenate([each.times for each in stretches]), np.vstack([each.cepstra for each in stretches])
    edges = times.searchsorted(np.array(words))
    sums = np.array([cepstra[first:end].sum(axis=0) for first, end in edges])
    blocks = np.diff(edges) / BLOCK
    # The squared distance from each voice, less the part that is the same for all.
    costs = _EVIDENCE * (blocks * (centres**2).sum(axis=1) - 2 * (sums @ whitener / BLOCK) @ centres.T)
    starts = np.array([span.start for span in speech])
    parts = starts.searchsorted([sum(word) / 2 for word in words])
    labels = _likeliest(costs, np.where(np.diff(parts), _CHANGE_AT_A_PAUSE, _CHANGE_ELSEWHERE))
    order = list(dict.fromkeys(labels))
    speakers = [order.index(label) for label in labels]
    seconds = np.bincount(speakers, [word.duration for word in words])
    return Diarised(speakers, centres[order] @ np.linalg.inv(whitener), seconds)


def _cut(span: Span) -> list[Span]:
    edges = np.linspace(*span, max(round(span.duration / _STRETCH), 1) + 1).tolist()
    return list(itertools.starmap(Span, itertools.pairwise(edges)))


def _likeliest(costs: np.ndarray, changes: np.ndarray) -> list[int]:
    """By Viterbi's algorithm. `changes` has the cost of another speaker before each word but the first."""
    totals = [costs[0]]
    for own, change in zip(costs[1:], changes, strict=True):
        totals.append(np.minimum(totals[-1], totals[-1].min() + change) + own)
    labels = [int(totals[-1].argmin())]
    for before, change in zip(totals[-2::-1], changes[::-1], strict=True):
        labels.append(labels[-1] if before[labels[-1]] <= before.min() + change else int(before.argmin()))
    return labels[::-1]
