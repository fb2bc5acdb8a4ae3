"""New times for subtitles, from those of their words that were heard."""

from collections.abc import Mapping, Sequence

import numpy as np

from tickerasr.timed.words import Cue, Word

_UNHEARD_WORD = 0.3  # seconds that are allowed for one at either end of a cue
_LINGER = 0.3  # seconds for which a cue stays after its last word
_SHORTEST = 1.0  # seconds


class Retiming:
    """`sizes` are the cues' numbers of words, and `heard` has words by their place among all of those."""

    def __init__(self, cues: Sequence[Cue], sizes: Sequence[int], heard: Mapping[int, Word]) -> None:
        found: dict[tuple[float, float], tuple[float, float]] = {}
        first = 0
        for cue, size in zip(cues, sizes, strict=True):
            places = [at for at in range(first, first + size) if at in heard]
            if places:
                start = heard[places[0]].start - _UNHEARD_WORD * (places[0] - first)
                end = heard[places[-1]].end + _UNHEARD_WORD * (first + size - 1 - places[-1])
                earlier = found.get((cue.start, cue.end), (start, end))
                found[cue.start, cue.end] = max(min(start, earlier[0]), 0), max(end, start, earlier[1])
            first += size
        self.num_heard = sum((cue.start, cue.end) in found for cue in cues)
        self._starts = sorted(start for start, _ in found)
        self._shifts = [found[old][0] - old[0] for old in sorted(found)]
        spans = sorted(found.get((cue.start, cue.end)) or self._shifted(cue.start, cue.end) for cue in cues)
        following = dict(zip(spans, [*(start for start, _ in spans[1:]), np.inf], strict=True))
        self._times = {old: (new[0], _readable_end(*new, following[new])) for old, new in found.items()}

    def __call__(self, start: float, end: float) -> tuple[float, float]:
        """A cue that was not heard moves as its neighbours do."""
        return self._times.get((start, end)) or self._shifted(start, end)

    def _shifted(self, start: float, end: float) -> tuple[float, float]:
        moved = max(start + float(np.interp(start, self._starts, self._shifts)), 0)
        return moved, moved + max(end - start, 0.001)


def _readable_end(start: float, end: float, following: float) -> float:
    wanted = max(end + _LINGER, start + _SHORTEST)
    return min(wanted, following) if following > start else wanted
