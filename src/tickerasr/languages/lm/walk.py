"""Asking an n-gram model for one token after another, as a search does. The same questions come again and again."""

from collections.abc import Iterable
from functools import lru_cache

from tickerasr.languages.lm.model import BOS, UNK, NgramModel

Context = tuple[int, ...]  # as much of a history as the model knows
START: Context = (BOS,)
_REMEMBERED = 200_000


class Walker:
    def __init__(self, model: NgramModel) -> None:
        self.model = model
        self._find = lru_cache(_REMEMBERED)(self._index)
        self._step = lru_cache(_REMEMBERED)(self._stepped)

    def walk(self, context: Context, tokens: Iterable[str]) -> tuple[float, Context]:
        """The log10 probability of the tokens, and the context after them."""
        ids = self.model.ids
        total = 0.0
        for token in tokens:
            score, context = self._step(context, ids.get(token, UNK))
            total += score
        return total, context

    def _stepped(self, context: Context, token: int) -> tuple[float, Context]:
        levels = self.model.levels
        gram = (*context, token)
        if (index := self._find(gram)) >= 0:
            return float(levels[len(context)].log_probs[index]), gram[len(gram) == len(levels) :]
        score, after = self._step(context[1:], token)
        if len(context) < len(levels) and (index := self._find(context)) >= 0:
            score += float(levels[len(context) - 1].backoffs[index])
        return score, after

    def _index(self, gram: Context) -> int:
        if len(gram) == 1:
            return gram[0]
        if len(gram) > self.model.order or (before := self._find(gram[:-1])) < 0:
            return -1
        keys = self.model.levels[len(gram) - 1].keys
        key = before * len(self.model.words) + gram[-1]
        at = int(keys.searchsorted(key))
        return at if at < len(keys) and keys[at] == key else -1
