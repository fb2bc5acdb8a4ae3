"""Untranscribed speech: which of it may be used, and the words in it that a model is sure of."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import read_lattices
from tickerasr.kaldi.formats.lexicon import is_noise
from tickerasr.kaldi.formats.model import Transitions
from tickerasr.kaldi.lattice.paths import Weights
from tickerasr.kaldi.lattice.timing import WordTimer
from tickerasr.settings import Settings, setting
from tickerasr.timed.words import Word

_MARGIN = 0.2  # seconds of silence kept at either end
_LONGEST_PAUSE = 1.0  # seconds. What lies in a longer one may be music, or speech that the model didn't follow
_FEWEST_LETTERS = 15  # in a run. Music and other languages give a sure word here and there, and seldom a phrase
_LETTERS_A_SECOND = 4.0  # speech is quicker than this, and song or noise that is heard as words is not
_WINDOW = 3  # words, whose confidence is taken together


@dataclass(frozen=True)
class SelfTrainingOptions(Settings):
    conf = "self_training"
    max_ratio: float = 0.0
    min_ratio: float = 0.1
    min_confidence: float = setting(0.5, 0, 1)


def label_file(
    path: Path, data: DataDir, transitions: Transitions, lang: Lang, weights: Weights, shift: float, least: float
) -> list[Utterance]:
    """A job: the sure runs in a file of lattices."""
    timer = WordTimer(transitions, lang)
    segments = {segment.id: segment for segment in data}
    found: list[Utterance] = []
    for key, lattice in read_lattices(path):
        words = [word.at(segments[key].start, shift) for word in timer.best_words(lattice, weights)]
        found += sure_runs(segments[key], words, least)
    return found


def sure_runs(segment: Utterance, words: Sequence[Word], min_confidence: float) -> Iterator[Utterance]:
    """`words` are the segment's best path, on its recording's clock."""
    ends = [segment.start, *(word.end for word in words)]
    starts = [*(word.start for word in words), segment.span.end]
    phrases = list(itertools.accumulate(start - end > _LONGEST_PAUSE for end, start in zip(ends, starts, strict=True)))

    def is_sure(at: int) -> bool:
        around = words[max(at - _WINDOW // 2, 0) : at + _WINDOW // 2 + 1]
        return not is_noise(words[at].text) and sum(word.confidence for word in around) >= min_confidence * len(around)

    for (sure, _), group in itertools.groupby(range(len(words)), lambda at: (is_sure(at), phrases[at])):
        run = list(group)
        first, end = run[0], run[-1] + 1
        letters = sum(len(words[at].text) for at in run)
        if sure and letters >= max(_FEWEST_LETTERS, _LETTERS_A_SECOND * (ends[end] - starts[first])):
            yield replace(
                segment,
                id=f"{segment.id}-{first:03d}",
                start=round(max(starts[first] - _MARGIN, (ends[first] + starts[first]) / 2), 2),
                end=round(min(ends[end] + _MARGIN, (ends[end] + starts[end]) / 2), 2),
                text=" ".join(words[at].text for at in run),
                features=None,
                num_frames=0,
            )
