"""From timestamps that jump to the times that a player shows, for all streams of a programme at once.

A *run* is a part of one stream whose timestamps follow each other. A *stretch* is a part of the file in which all
streams share a clock, as each of several joined recordings is. Stretches are laid end to end.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

# All in seconds.
STEP_BACK = 1.0  # a smaller step back is an overlap, which is left out
STEP_AHEAD = 5.0  # a smaller step ahead is a gap, whatever the other streams do
LONGEST_GAP = 600.0  # in all streams at once; anything longer is taken for another clock
_INTERLEAVING = 3.0  # how long one stream's old packets may go on after another stream's jump
_SAME_CLOCK = 10.0  # how far apart the timestamps of neighbouring packets may be
_STRAY = 0.5  # a shorter run between two that fit each other is a damaged timestamp


class Packet(NamedTuple):
    stream: int
    dts: float
    pts: float
    duration: float


@dataclass
class Run:
    first: float
    last: float  # where its last packet ends
    neighbours: list[tuple["Run", float]] = field(repr=False)  # the other streams' runs as it began, and their `last`
    stretch: int = 0
    offset: float = 0.0  # to add to its timestamps

    @property
    def length(self) -> float:
        return self.last - self.first


class Timeline:
    def __init__(self, packets: Iterable[Packet], *, streamed: bool) -> None:
        """`packets` are in the file's order. Unless it is `streamed`, a player believes any step ahead."""
        self.runs: dict[int, list[Run]] = {}
        self.doubts: list[Run] = []  # the runs that the other streams' clock doesn't fit
        self._streamed = streamed
        self._ends = [-math.inf]  # of each stretch, on its own clock
        places = self._split(packets)
        for stream, position in places:
            self._assign(self.runs[stream], position)
        everything = [self.runs[stream][position] for stream, position in places]
        self._join(everything)
        self.duration = max((run.last + run.offset for run in everything), default=0.0)
        self.jumps = len(self._ends) - 1

    def _split(self, packets: Iterable[Packet]) -> list[tuple[int, int]]:
        """Fill `runs`, and return each one's stream and position, in the order in which they begin."""
        places = []
        latest: dict[int, float] = {}
        longest_step = STEP_AHEAD if self._streamed else math.inf
        for stream, dts, pts, duration in packets:
            runs = self.runs.setdefault(stream, [])
            shown = pts if abs(pts - dts) <= longest_step else dts  # a frame may be sent before a gap and shown after
            if not runs or not -STEP_BACK <= dts - latest[stream] <= longest_step:
                others = [each[-1] for key, each in self.runs.items() if key != stream]
                places.append((stream, len(runs)))
                runs.append(Run(shown, shown, [(other, other.last) for other in others]))
            runs[-1].first = min(runs[-1].first, shown)
            runs[-1].last = max(runs[-1].last, shown + duration)
            latest[stream] = dts
        return places

    def _assign(self, runs: list[Run], position: int) -> None:
        """Give a run its stretch, and its offset from that stretch's clock."""
        run = runs[position]
        before = runs[position - 1] if position else None
        company = [(other, now) for other, now in run.neighbours if _goes_on(other, now)]
        if before and _is_stray(runs, position):
            self._put(run, before.stretch, before.offset + before.last - run.first)
        elif before and _is_stray(runs, position - 1):
            self._put(run, runs[position - 2].stretch, runs[position - 2].offset)
        elif before is None and not self._streamed:
            self._put(run, 0, 0.0)
        elif company:
            self._put_beside(run, before, company)
        elif self._resumes(run, before):
            self._put(run, len(self._ends) - 1, before.offset if before else 0.0)
        else:
            self._ends.append(-math.inf)
            self._put(run, len(self._ends) - 1, 0.0)

    def _put_beside(self, run: Run, before: Run | None, company: list[tuple[Run, float]]) -> None:
        """While another stream goes on, this one can't move the clock."""
        for other, now in company:
            same_stretch = before is not None and before.stretch == other.stretch
            earliest = before.last if before and same_stretch else other.first
            if abs(run.first - now) <= _SAME_CLOCK or earliest <= run.first <= now:
                self._put(run, other.stretch, other.offset)
                if before and same_stretch and run.first + run.offset < before.last + before.offset - STEP_BACK:
                    self.doubts.append(run)
                return
        other, now = company[0]
        self._put(run, other.stretch, other.offset + now - run.first)
        self.doubts.append(run)

    def _resumes(self, run: Run, before: Run | None) -> bool:
        """Whether it belongs to the latest stretch, though no other stream goes on beside it."""
        if before is None:
            return not run.neighbours or -_INTERLEAVING <= run.first - self._ends[-1] <= LONGEST_GAP
        gap = run.first + before.offset - self._ends[-1]
        return before.stretch == len(self._ends) - 1 and run.first >= before.last and gap <= LONGEST_GAP

    def _put(self, run: Run, stretch: int, offset: float) -> None:
        run.stretch = stretch
        run.offset = offset
        self._ends[stretch] = max(self._ends[stretch], run.last + offset)

    def _join(self, runs: list[Run]) -> None:
        starts = [math.inf] * len(self._ends)
        for run in runs:
            starts[run.stretch] = min(starts[run.stretch], run.first + run.offset)
        offsets = [-starts[0] if self._streamed and starts[0] > STEP_AHEAD else 0.0]
        for end, start in zip(self._ends, starts[1:], strict=False):
            offsets.append(offsets[-1] + end - start)
        for run in runs:
            run.offset += offsets[run.stretch]


def _is_stray(runs: list[Run], position: int) -> bool:
    if not 0 < position < len(runs) - 1 or runs[position].length >= _STRAY:
        return False
    return abs(runs[position + 1].first - runs[position - 1].last) <= STEP_BACK


def _goes_on(run: Run, now: float) -> bool:
    """Whether a run that has reached `now` is not about to end: much of it is left, or it has only just begun."""
    return run.last - now > min(_INTERLEAVING, now - run.first)
