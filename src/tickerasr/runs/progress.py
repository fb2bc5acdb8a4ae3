"""How far a run has come, from its plan and from the events that its steps post."""

import ast
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from tickerasr.progress import as_duration

_TRUST = 120.0  # seconds of work after which the run's own pace counts as much as the forecast
_SKIPPED = 0.2  # of its forecast; a phase that took less was up to date, and says nothing of the pace
_LEAST_LEFT = 0.15  # of the time so far, in a phase that outlasts its forecast
_TELLING = 0.03  # of a phase's amount, from which on its own rate tells the rest
_BAR = 20  # columns


class Phase(NamedTuple):
    """It begins with the work on `mark`, and lasts until another phase begins."""

    stage: int
    mark: str  # an output within the work directory, or "stage N"
    doing: str
    seconds: float
    is_likely: bool = True  # the others count only once they have begun
    amount: float = 0.0  # that its steps will advance by, unless they say so themselves


class Position(NamedTuple):
    stage: int
    doing: str
    share: float  # of the stage
    stage_left: float  # seconds
    run_left: float

    def __str__(self) -> str:
        filled = round(_BAR * self.share)
        left = f"{as_duration(self.stage_left)} left, {as_duration(self.run_left)} in all"
        return f"[{'#' * filled}{'.' * (_BAR - filled)}] {self.share:4.0%}  {left}  ({self.doing})"


class RunProgress:
    def __init__(self, phases: Sequence[Phase], work: Path) -> None:
        self._phases = phases
        self._places = {
            phase.mark if phase.mark.startswith("stage ") else str(work / phase.mark): at
            for at, phase in enumerate(phases)
        }
        self._at: int | None = None
        self._began = 0.0
        self._stage_began = 0.0
        self._share = 0.0
        self._amount = 0.0
        self._counted_from = 0.0
        self._advanced = 0.0
        self._forecast = _TRUST  # for the phases that have ended, and what they really took
        self._taken = _TRUST

    def see(self, event: str) -> None:
        """A line that two machines wrote at once is passed over."""
        with suppress(ValueError, SyntaxError):
            stamp, kind, value = event.strip().split(" ", 2)
            if kind == "begin":
                self._begin(self._places.get(ast.literal_eval(value)), float(stamp))
            elif kind == "expect":
                self._count(float(value), float(stamp))
            else:
                self._advanced += float(value)

    def position(self, now: float) -> Position | None:
        if self._at is None:
            return None
        phase = self._phases[self._at]
        pace = self._taken / self._forecast
        later = [each for each in self._phases[self._at + 1 :] if each.is_likely]
        own = self._left(phase.seconds * pace, now)
        stage_left = own + pace * sum(each.seconds for each in later if each.stage == phase.stage)
        spent = now - self._stage_began
        self._share = max(self._share, min(spent / max(spent + stage_left, 1.0), 0.99))
        return Position(phase.stage, phase.doing, self._share, stage_left, own + pace * sum(p.seconds for p in later))

    def _left(self, forecast: float, now: float) -> float:
        if self._amount and _TELLING <= self._advanced / self._amount < 1:
            return (now - self._counted_from) * (self._amount / self._advanced - 1)
        spent = now - self._began
        return max(forecast - spent, _LEAST_LEFT * spent)

    def _begin(self, at: int | None, now: float) -> None:
        if at is None or at == self._at:
            return
        last = None if self._at is None else self._phases[self._at]
        if last and now - self._began > _SKIPPED * last.seconds:
            self._forecast += last.seconds
            self._taken += now - self._began
        if not last or last.stage != self._phases[at].stage:
            self._stage_began = now
            self._share = 0.0
        self._at = at
        self._began = now
        self._count(self._phases[at].amount, now)

    def _count(self, amount: float, now: float) -> None:
        self._amount = amount
        self._counted_from = now
        self._advanced = 0.0
