"""Choosing the heard words that a loose text bears out, and cutting them into utterances (Buzo et al. 2013)."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tickerasr.filters import runs_of
from tickerasr.harvest.methods import METHODS
from tickerasr.harvest.spotting import Island
from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.settings import Settings, setting
from tickerasr.timed.words import Word

Heard = Sequence[tuple[Utterance, Sequence[Word]]]  # the segments of one recording, in order, with their words


@dataclass(frozen=True)
class SpotOptions(Settings):
    conf = "spot"
    method: str = setting("seeds", choices=METHODS)
    min_words: int = setting(4, 1)
    min_phones: int = setting(9, 1)
    bridge_confidence: float = setting(2.0, 0, 2)
    margin: float = 0.2
    text_weight: float = setting(0.9, 0.01, 0.99)
    general_words: int = setting(20000, 1)
    max_ngrams: int = setting(100000, 1)
    group_minutes: float = setting(120.0, 1)
    min_growth: float = 0.03
    search_states: int = setting(1500, 200)
    min_confidence: float = setting(0.7, 0, 1)
    network_minutes: float = setting(10.0, 1)


def select(
    heard: Heard, islands: Iterable[Island], num_phones: Callable[[str], int], options: SpotOptions
) -> list[Utterance]:
    """Runs of matched words, and long single ones."""
    words = [word for _, each in heard for word in each]
    chosen = np.zeros(len(words), bool)
    for first, last in (run for island in islands for run in _runs(island.pairs, words, options)):
        if last - first >= options.min_words:
            chosen[first:last] = True
        else:
            chosen[first:last] = [num_phones(word.text) >= options.min_phones for word in words[first:last]]
    flags = np.split(chosen, np.cumsum([len(each) for _, each in heard], dtype=int))
    return [u for (segment, each), own in zip(heard, flags, strict=False) for u in _cut(segment, each, own, options)]


def is_bridged(heard: Sequence[Word], text_steps: int, least_confidence: float) -> bool:
    """Whether the decoder is sure of `heard`, which runs from one matched word to the next over a word's difference."""
    return max(len(heard) - 1, text_steps) == 2 and min(word.confidence for word in heard) >= least_confidence


def _runs(pairs: np.ndarray, words: Sequence[Word], options: SpotOptions) -> Iterator[tuple[int, int]]:
    """Spans of heard words that follow the text.

    A run goes on over one word that the text lacks, adds or replaces, if the decoder is sure of the words around it.
    """
    first = previous = place = -9
    for at, here in pairs.tolist():
        bridged = first >= 0 and is_bridged(words[previous : at + 1], here - place, options.bridge_confidence)
        if max(at - previous, here - place) > 1 and not bridged:
            if first >= 0:
                yield first, previous + 1
            first = at
        previous = at
        place = here
    yield first, previous + 1


def _cut(segment: Utterance, words: Sequence[Word], chosen: np.ndarray, options: SpotOptions) -> Iterator[Utterance]:
    """A cut takes in the silence beside its words, up to the margin, but none of a neighbour."""
    ends = [segment.start, *(word.end for word in words)]
    starts = [*(word.start for word in words), segment.span.end]
    for first, last in runs_of(chosen).tolist():
        before, after = starts[first] - ends[first], starts[last] - ends[last]
        start = starts[first] - min(options.margin, before / 2 if first else before)
        end = ends[last] + min(options.margin, after / 2 if last < len(words) else after)
        text = " ".join(word.text for word in words[first:last])
        yield Utterance(
            f"{segment.id}-{first:03d}", segment.speaker, segment.recording, round(start, 2), round(end, 2), text
        )
