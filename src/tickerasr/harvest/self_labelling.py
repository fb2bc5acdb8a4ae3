"""Untranscribed speech: which of it may be used, and the words in it that a model is sure of."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.kaldi.formats.lattice import read_lattices
from tickerasr.kaldi.formats.lexicon import is_noise
from tickerasr.kaldi.lattice.paths import Weights
from tickerasr.kaldi.lattice.timing import WordTimer
from tickerasr.settings import Settings, setting
from tickerasr.speech.recognition.confidence import PASSAGE, Calibration, Clue, clues_in, is_foreign
from tickerasr.speech.recognition.turns import windows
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
    min_confidence: float = setting(0.3, 0, 1)


@dataclass(frozen=True)
class Labeller:
    """A tuned recogniser's way from lattices to words."""

    timer: WordTimer
    weights: Weights
    acoustic_scale: float
    calibration: Calibration

    def __call__(self, path: Path) -> dict[str, list[Clue]]:
        """A job, on a file of lattices."""
        return {
            key: self.calibration.calibrated(clues_in(lattice, self.timer, self.weights, self.acoustic_scale))
            for key, lattice in read_lattices(path)
        }


def sure_speech(
    segments: Sequence[Utterance], heard: Mapping[str, Sequence[Clue]], step: float, min_confidence: float
) -> Iterator[Utterance]:
    """Of one recording, less the passages that seem to be in another language. Even those have a sure phrase or two."""
    by_span = {segment.span: segment for segment in segments if segment.id in heard}
    for spans in windows(sorted(by_span), PASSAGE):
        passage = [by_span[span] for span in spans]
        if not is_foreign([clue for segment in passage for clue in heard[segment.id]]):
            for segment in passage:
                words = [clue.word.at(segment.start, step) for clue in heard[segment.id]]
                yield from sure_runs(segment, words, min_confidence)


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
