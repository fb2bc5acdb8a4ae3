"""Pronouncing new words by analogy with a lexicon, whatever its phones are called.

A word comes as a row of symbols: its letters, or another source's phones. Each symbol of the known words is aligned
with up to two of their phones. A new word's symbols then take the phones that they most often had in the widest
context that was seen.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from rapidfuzz.distance import Levenshtein

Symbols = tuple[str, ...]
Pair = tuple[Symbols, Symbols]  # a word's symbols and its phones
Context = tuple[int, int]  # symbols to the left and to the right

CONTEXTS: tuple[Context, ...] = ((3, 3), (2, 2), (1, 2), (1, 1), (0, 1), (1, 0), (0, 0))
_PASSES = 3
_SIZE_COSTS = (2.0, 0.0, 3.0)  # nats for giving a symbol no phone, one, or two
_UNSEEN_COST = 9.0
_HELD_OUT = 10  # one pair in this many


class Analogy:
    def __init__(self, pairs: Sequence[Pair], contexts: Sequence[Context] = CONTEXTS) -> None:
        self._contexts = contexts
        counts: defaultdict[tuple, Counter[Symbols]] = defaultdict(Counter)
        for symbols, shares in _aligned(pairs):
            for at, phones in enumerate(shares):
                for context in contexts:
                    counts[_window(symbols, at, context)][phones] += 1
        self._rules = {window: seen.most_common(1)[0][0] for window, seen in counts.items()}

    def __call__(self, symbols: Symbols) -> Symbols:
        """No phones at all if one of the symbols was never seen."""
        phones: list[str] = []
        for at in range(len(symbols)):
            windows = (_window(symbols, at, context) for context in self._contexts)
            known = next((window for window in windows if window in self._rules), None)
            if known is None:
                return ()
            phones += self._rules[known]
        return tuple(phones)


def phone_error(pairs: Sequence[Pair], contexts: Sequence[Context] = CONTEXTS) -> float:
    """The share of the phones that an analogy gets wrong in words that it has not seen."""
    held = pairs[::_HELD_OUT]
    analogy = Analogy([pair for at, pair in enumerate(pairs) if at % _HELD_OUT], contexts)
    errors = sum(Levenshtein.distance(analogy(symbols), phones) for symbols, phones in held)
    total = sum(len(phones) for _, phones in held)
    return errors / total if total else 1.0


def _window(symbols: Symbols, at: int, context: Context) -> tuple:
    left, right = context
    return context, symbols[max(at - left, 0) : at], symbols[at : at + right + 1]


def _aligned(pairs: Sequence[Pair]) -> list[tuple[Symbols, list[Symbols]]]:
    """Viterbi training, which starts from sharing the phones evenly."""
    usable = [(symbols, phones) for symbols, phones in pairs if 0 < len(phones) <= 2 * len(symbols)]
    alignments: list[tuple[Symbols, list[Symbols]]] = [
        (symbols, [(phones[(2 * at + 1) * len(phones) // (2 * len(symbols))],) for at in range(len(symbols))])
        for symbols, phones in usable
    ]
    for _ in range(_PASSES):
        counts = Counter(link for symbols, shares in alignments for link in zip(symbols, shares, strict=True))
        totals = Counter(symbol for symbols, _ in alignments for symbol in symbols)
        costs = {link: -math.log(count / totals[link[0]]) for link, count in counts.items()}
        alignments = [(symbols, _align(symbols, phones, costs)) for symbols, phones in usable]
    return alignments


def _align(symbols: Symbols, phones: Symbols, costs: Mapping[tuple[str, Symbols], float]) -> list[Symbols]:
    best: dict[int, tuple[float, list[Symbols]]] = {0: (0.0, [])}  # by the number of phones given out
    for symbol in symbols:
        onward: dict[int, tuple[float, list[Symbols]]] = {}
        for used, (cost, shares) in best.items():
            for size, size_cost in enumerate(_SIZE_COSTS[: len(phones) - used + 1]):
                share = phones[used : used + size]
                total = cost + costs.get((symbol, share), (_UNSEEN_COST if size else 0.0) + size_cost)
                if used + size not in onward or total < onward[used + size][0]:
                    onward[used + size] = total, [*shares, share]
        best = onward
    return best[len(phones)][1]
