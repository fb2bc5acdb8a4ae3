"""The harvest's error, as a listener's answers measure it."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from tickerasr.harvest.review.answers import HARVEST, UNUSABLE, Answer, Sounds, answers_path, language_key, read_answers
from tickerasr.harvest.run_language import language_of_run
from tickerasr.kaldi.lattice.wer import Errors, count_errors
from tickerasr.languages.normalise import normaliser

_Z = 1.96  # for 95%


class Measured(NamedTuple):
    utterances: int
    wrong: int  # that were corrected
    unusable: int
    error: float  # the percentage of the words that lie in either kind
    interval: tuple[float, float]
    wer: float  # of the harvest's text against the listener's, in the usable utterances

    def __str__(self) -> str:
        low, high = self.interval
        return (
            f"A listener checked {self.utterances} utterances, corrected {self.wrong} and found {self.unusable} "
            f"unusable. Those hold {self.error:.1f}% of the words (95% interval {low:.1f} to {high:.1f}). "
            f"Word by word, {self.wer:.1f}% of the usable text was wrong."
        )


def answers_of_run(work: Path) -> list[Answer]:
    """Less those about other sound or in another language. If audio/ has been deleted, there is no telling."""
    answers = read_answers(answers_path(work))
    if not answers:
        return []
    sounds = Sounds.of(work)
    language, code = language_of_run(work)
    return sounds.located(answers, language_key(language, code)) if sounds.paths and language else answers


def measured_in(work: Path) -> Measured | None:
    answers = answers_of_run(work)
    language = language_of_run(work)[0] if answers else None
    return measured(answers, normaliser(language).words if language else str.split)


def measured(answers: Sequence[Answer], to_words: Callable[[str], list[str]]) -> Measured | None:
    """A correction that changes only case or punctuation is none."""
    own = [answer for answer in answers if answer.clip.sample == HARVEST]
    if not own:
        return None
    usable = [answer for answer in own if answer.verdict != UNUSABLE]
    errors = {id(each): count_errors(to_words(each.text), to_words(each.clip.shown)) for each in usable}
    sizes = [len(answer.clip.shown.split()) for answer in own]
    is_bad = [id(answer) not in errors or errors[id(answer)].total > 0 for answer in own]
    share = sum(size for size, bad in zip(sizes, is_bad, strict=True) if bad) / max(sum(sizes), 1)
    # Long utterances count for more, so the sample is worth fewer than it has (Kish 1965).
    worth = sum(sizes) ** 2 / max(sum(size**2 for size in sizes), 1)
    unusable = len(own) - len(usable)
    wer = sum(errors.values(), Errors()).rate if usable else 0.0
    return Measured(len(own), sum(is_bad) - unusable, unusable, 100 * share, wilson_interval(share, worth), wer)


def wilson_interval(share: float, count: float) -> tuple[float, float]:
    """In percent. Unlike the usual one, it holds where no error at all was found (Wilson 1927)."""
    spread = _Z**2 / max(count, 1)
    middle = (share + spread / 2) / (1 + spread)
    reach = math.sqrt(spread * share * (1 - share) + spread**2 / 4) / (1 + spread)
    return 100 * max(middle - reach, 0), 100 * min(middle + reach, 1)
