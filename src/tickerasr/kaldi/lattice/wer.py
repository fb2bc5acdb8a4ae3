"""Error rates, counted as Kaldi's compute-wer counts them. A missing hypothesis is an empty one."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import kaldialign
import numpy as np

GAP = "***"
_SAMPLES = 2000
Transcripts = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Errors:
    words: int = 0
    insertions: int = 0
    deletions: int = 0
    substitutions: int = 0

    @property
    def total(self) -> int:
        return self.insertions + self.deletions + self.substitutions

    @property
    def rate(self) -> float:
        """In percent."""
        return 100 * self.total / max(self.words, 1)

    def __add__(self, other: "Errors") -> "Errors":
        return Errors(**{name: value + vars(other)[name] for name, value in vars(self).items()})

    def __str__(self) -> str:
        kinds = f"{self.insertions} ins, {self.deletions} del, {self.substitutions} sub"
        return f"%WER {self.rate:.2f} [ {self.total} / {self.words}, {kinds} ]"


def count_errors(reference: Sequence[str], hypothesis: Sequence[str]) -> Errors:
    if not reference:
        return Errors(0, len(hypothesis))
    counts = kaldialign.edit_distance(list(reference), list(hypothesis))
    return Errors(len(reference), counts["ins"], counts["del"], counts["sub"])


def errors_by_utterance(references: Transcripts, hypotheses: Transcripts) -> dict[str, Errors]:
    return {key: count_errors(words, hypotheses.get(key, ())) for key, words in references.items()}


def total_errors(references: Transcripts, hypotheses: Transcripts) -> Errors:
    return sum(errors_by_utterance(references, hypotheses).values(), Errors())


def as_characters(transcripts: Transcripts) -> dict[str, list[str]]:
    return {key: list("".join(words)) for key, words in transcripts.items()}


def error_rates(references: Transcripts, hypotheses: Transcripts) -> dict[str, float]:
    """What every row of results has: both rates in percent, and the counts of word errors."""
    words = total_errors(references, hypotheses)
    characters = total_errors(as_characters(references), as_characters(hypotheses))
    return {"wer": round(words.rate, 2), "cer": round(characters.rate, 2), **vars(words)}


def summary(references: Transcripts, hypotheses: Transcripts) -> list[str]:
    """The three lines that compute-wer prints."""
    errors = errors_by_utterance(references, hypotheses).values()
    wrong = sum(each.total > 0 for each in errors)
    missing = len(references.keys() - hypotheses.keys())
    return [
        str(sum(errors, Errors())),
        f"%SER {100 * wrong / max(len(errors), 1):.2f} [ {wrong} / {len(errors)} ]",
        f"Scored {len(errors)} sentences, {missing} not present in hyp.",
    ]


def line_up(reference: Sequence[str], hypothesis: Sequence[str]) -> list[tuple[str, str]]:
    """Pairs of (reference, hypothesis), with GAP opposite an insertion or a deletion."""
    return list(kaldialign.align(list(reference), list(hypothesis), GAP))


def confusions(references: Transcripts, hypotheses: Transcripts) -> Counter[tuple[str, str]]:
    pairs = (pair for key, words in references.items() for pair in line_up(words, hypotheses.get(key, ())))
    return Counter(pair for pair in pairs if pair[0] != pair[1])


def bootstrap_interval(errors: Iterable[Errors]) -> tuple[float, float]:
    """The 95% interval of the rate, from resampling utterances (Bisani and Ney 2004)."""
    return _interval_of_ratio([(each.total, each.words) for each in errors])


class Gain(NamedTuple):
    """How many fewer errors one system makes than another, in percent of the other's, with the 95% interval."""

    percent: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.percent:.0f} ({self.low:.0f} to {self.high:.0f})"

    def figures(self, name: str) -> dict[str, object]:
        """For a row of results."""
        return {name: round(self.percent, 2), f"{name}_interval": [round(self.low, 2), round(self.high, 2)]}


def gain(before: Mapping[str, Errors], after: Mapping[str, Errors]) -> Gain:
    """The keys are what is resampled, such as speakers. Each draw is the same for both systems."""
    saved = [(each.total - after[key].total, each.total) for key, each in before.items()]
    fewer, errors = map(sum, zip(*saved, strict=True))
    return Gain(100 * fewer / max(errors, 1), *_interval_of_ratio(saved))


def _interval_of_ratio(pairs: Sequence[tuple[int, int]]) -> tuple[float, float]:
    counts = np.array(pairs)
    rng = np.random.default_rng(0)
    sums = np.array([counts[rng.integers(len(counts), size=len(counts))].sum(axis=0) for _ in range(_SAMPLES)])
    low, high = np.percentile(100 * sums[:, 0] / np.maximum(sums[:, 1], 1), [2.5, 97.5])
    return float(low), float(high)
