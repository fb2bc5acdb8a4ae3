"""Querying an ARPA file, with KenLM."""

import os
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import kenlm

from tickerasr.languages.lm.arpa import write_arpa
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.model import UNK, NgramModel
from tickerasr.languages.lm.vocabulary import restricted

_WHEELS_MAX_ORDER = 6


class Perplexity(NamedTuple):
    """Unknown words are counted apart, and left out of the perplexity. Sentence ends are part of it."""

    perplexity: float
    words: int
    unknown: int

    @property
    def oov(self) -> float:
        return 100 * self.unknown / max(self.words, 1)


def load_kenlm(model: NgramModel) -> Any:
    """KenLM's form of a model. Going through our own writer spares it other tools' variants of ARPA."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "lm.arpa"
        write_arpa(model, path)
        return open_kenlm(path)


@cache
def kenlm_takes(order: int) -> bool:
    """Its highest order is fixed when it is compiled, and only loading a model tells what that was."""
    if order <= _WHEELS_MAX_ORDER:
        return True
    try:
        load_kenlm(estimate(Corpus.of([["a"] * order]), order))
    except OSError:
        return False
    return True


def open_kenlm(path: Path) -> Any:
    config = kenlm.Config()
    config.show_progress = False
    config.arpa_complain = kenlm.ARPALoadComplain.NONE
    with _silenced():
        return kenlm.Model(os.fsencode(path), config)


def perplexity(model: NgramModel, sentences: Iterable[Sequence[str]]) -> Perplexity:
    """KenLM is handed only the n-grams that the sentences could touch, which is far quicker to write and load."""
    sentences = list(sentences)
    touched = restricted(model, {word for words in sentences for word in words} & model.ids.keys())
    # If they touch none of the longest n-grams, back-offs are left in the last section, where KenLM allows none.
    if not kenlm_takes(model.order) or touched.order < model.order:
        rows = model.windows(sentences)
        scores = list(zip(model.score(rows).tolist(), (rows[:, -1] == UNK).tolist(), strict=True))
    else:
        lm = load_kenlm(touched)
        scores = [(score, unknown) for words in sentences for score, _, unknown in lm.full_scores(" ".join(words))]
    known = [score for score, unknown in scores if not unknown]
    return Perplexity(10 ** (-sum(known) / max(len(known), 1)), len(scores) - len(sentences), len(scores) - len(known))


@contextmanager
def _silenced() -> Iterator[None]:
    """KenLM advises on standard error however it is configured. Its errors are exceptions, so nothing is lost."""
    sys.stderr.flush()
    saved = os.dup(2)
    with open(os.devnull, "wb") as sink:
        os.dup2(sink.fileno(), 2)
    try:
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
