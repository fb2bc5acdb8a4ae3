"""Finding the sound that recordings share, through an index of their fingerprints.

Frames with the very same bits suggest an offset between two recordings. The bits around them show how far it holds.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tickerasr.filters import runs_of
from tickerasr.speech.audio.fingerprint import FIRST_TIME, FRAME_SHIFT, Fingerprint
from tickerasr.timed.spans import Span

SHORTEST = 2.5  # seconds
_INDEXED = 30_000_000  # frames at a time, which bounds the memory
_EARLIER = 3  # frames with the same bits that each is paired with
_FEWEST_HITS = 2
_REACH = round(12 / FRAME_SHIFT)  # frames around a hit that are compared
_SMOOTHING = round(1 / FRAME_SHIFT)
_MOST_ERRORS = 0.24  # of the bits. Unrelated sound has a half, and other speech over the same music about 0.4
_FEWEST_LOUD = 0.12  # of the frames that are smoothed over, for them to tell anything
_LEAST_LOUD = round(1.5 / FRAME_SHIFT)  # frames of a repeat
_SLIVER = 0.3  # seconds. A part so short is only the doubt about where another ends
_BRIDGED = 1.0  # seconds between two parts of one repeat
_SAME_OFFSET = 0.3  # seconds, for the same


class Repeat(NamedTuple):
    recording: str
    span: Span
    original: str  # the recording with the copy that is kept
    original_span: Span

    def line(self) -> str:
        own, its = (f"{start:.2f} {end:.2f}" for start, end in (self.span, self.original_span))
        return f"{self.recording} {own} {self.original} {its}"

    @classmethod
    def parse(cls, line: str) -> "Repeat":
        recording, start, end, original, first, last = line.split()
        return cls(recording, Span(float(start), float(end)), original, Span(float(first), float(last)))

    @property
    def offset(self) -> float:
        return self.original_span.start - self.span.start

    def within(self, span: Span) -> "Repeat":
        """The part of it that lies in this span of its recording."""
        start, end = max(span.start, self.span.start), min(span.end, self.span.end)
        return Repeat(self.recording, Span(start, end), self.original, Span(start + self.offset, end + self.offset))


def find_repeats(prints: Mapping[str, Fingerprint]) -> list[Repeat]:
    """Of each sound, the copy in the first of these recordings is kept, and within that the earliest."""
    names = list(prints)
    starts = np.cumsum([0, *(len(each.bits) for each in prints.values())])
    suggested: dict[int, list[tuple[int, ...]]] = defaultdict(list)
    for later, earlier, *diagonal in _diagonals(*_hits(list(prints.values()), starts), starts):
        suggested[later].append((earlier, *diagonal))
    found: dict[str, list[Repeat]] = {}
    for later in sorted(suggested):
        name = names[later]
        is_taken = np.zeros(len(prints[name].bits), bool)
        own = []
        for earlier, offset, first, last in suggested[later]:
            if not is_taken[first : last + 1].all():
                for start, end in _alike(prints[name], prints[names[earlier]], offset, first, last):
                    for part in (start + runs_of(~is_taken[start:end])).tolist():
                        own.append(Repeat(name, _span(*part), names[earlier], _span(*(at + offset for at in part))))
                    is_taken[start:end] = True
        found[name] = []
        for repeat in _joined(own):
            found[name] += _to_the_first(repeat, found)
    return [repeat for each in found.values() for repeat in each if repeat.span.duration > _SLIVER]


def _hits(prints: Sequence[Fingerprint], starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of a later and an earlier frame with the same bits, counted through all the recordings."""
    parts = int(starts[-1]) // _INDEXED + 1
    laters, earliers = [np.zeros(0, int)], [np.zeros(0, int)]
    for part in range(parts):
        chosen = [np.flatnonzero(each.is_loud & _is_new(each.bits) & (each.bits % parts == part)) for each in prints]
        keys = np.concatenate(
            [np.zeros(0, np.uint32), *(each.bits[at] for each, at in zip(prints, chosen, strict=True))]
        )
        order = np.argsort(keys, kind="stable")
        keys = keys[order]
        places = (at + start for at, start in zip(chosen, starts, strict=False))
        frames = np.concatenate([np.zeros(0, int), *places])[order]
        for back in range(1, _EARLIER + 1):
            at = np.flatnonzero(keys[back:] == keys[:-back])
            at = at[frames[at + back] - frames[at] > SHORTEST / FRAME_SHIFT]
            laters.append(frames[at + back])
            earliers.append(frames[at])
    return np.concatenate(laters), np.concatenate(earliers)


def _is_new(bits: np.ndarray) -> np.ndarray:
    return np.asarray(bits != np.roll(bits, 1))


def _diagonals(laters: np.ndarray, earliers: np.ndarray, starts: np.ndarray) -> list[list[int]]:
    """Hits at one offset that lie near each other: two recordings, the offset, the later one's first and last frame.

    Those with the most hits come first.
    """
    later, earlier = (np.searchsorted(starts, frames, "right") - 1 for frames in (laters, earliers))
    frames = laters - starts[later]
    rows = np.stack([later, earlier, earliers - starts[earlier] - frames, frames], axis=1)
    rows = rows[np.lexsort(rows.T[::-1])]
    changes = np.diff(rows, axis=0)
    firsts = np.flatnonzero(np.concatenate([[True], changes[:, :3].any(axis=1) | (changes[:, 3] > _REACH)]))
    counts = np.diff(firsts, append=len(rows))
    order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts >= _FEWEST_HITS)]
    return list(np.column_stack([rows[firsts[order]], rows[(firsts + counts - 1)[order], 3]]).tolist())


def _alike(own: Fingerprint, other: Fingerprint, offset: int, first: int, last: int) -> Iterator[tuple[int, int]]:
    """The stretches of frames, around these, in which `other` has nearly the same bits `offset` frames on."""
    start = max(first - _REACH, 0, -offset)
    end = min(last + _REACH, len(own.bits), len(other.bits) - offset)
    here, there = slice(start, end), slice(start + offset, end + offset)
    is_loud = own.is_loud[here] | other.is_loud[there]
    errors = np.bitwise_count(own.bits[here] ^ other.bits[there]) / 32 * is_loud
    loud, wrong = (
        np.convolve(each, np.ones(_SMOOTHING))[_SMOOTHING // 2 :][: end - start] for each in (is_loud, errors)
    )
    tells = loud > _FEWEST_LOUD * _SMOOTHING
    for low, high in runs_of(~tells | (wrong < _MOST_ERRORS * loud)).tolist():
        sure = low + np.flatnonzero((tells & is_loud)[low:high])
        if len(sure) >= _LEAST_LOUD and sure[-1] - sure[0] >= SHORTEST / FRAME_SHIFT:
            yield start + int(sure[0]), start + int(sure[-1]) + 1


def _span(first: int, last: int) -> Span:
    return Span(FIRST_TIME + first * FRAME_SHIFT, FIRST_TIME + last * FRAME_SHIFT)


def _joined(repeats: Sequence[Repeat]) -> list[Repeat]:
    """A clock that drifts, or a dropout, parts one repeat into several."""
    whole: list[Repeat] = []
    for repeat in sorted(repeats):
        last = whole[-1] if whole else None
        is_near = last is not None and repeat.span.start - last.span.end < _BRIDGED
        if last and is_near and last.original == repeat.original and abs(last.offset - repeat.offset) < _SAME_OFFSET:
            own, its = Span(last.span.start, repeat.span.end), Span(last.original_span.start, repeat.original_span.end)
            whole[-1] = last._replace(span=own, original_span=its)
        else:
            whole.append(repeat)
    return whole


def _to_the_first(repeat: Repeat, known: Mapping[str, Sequence[Repeat]]) -> list[Repeat]:
    """Where its original is a repeat too, it is given that one's."""
    onward = [each for each in known.get(repeat.original, ()) if each.span.overlap(repeat.original_span) > _BRIDGED]
    edges = sorted({*repeat.span, *(np.clip(t - repeat.offset, *repeat.span) for each in onward for t in each.span)})
    parts = []
    for span in itertools.starmap(Span, itertools.pairwise(map(float, edges))):
        part = repeat.within(span)
        its = next((each for each in onward if each.span.overlap(part.original_span) > span.duration / 2), None)
        moved = its and Span(part.original_span.start + its.offset, part.original_span.end + its.offset)
        parts.append(part._replace(original=its.original, original_span=moved) if its and moved else part)
    return parts
