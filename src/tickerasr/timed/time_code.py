"""A broadcaster's times, which are labels on a clock of 24 hours and need not start at 0."""

from tickerasr.timed.parsed import Parsed, Part
from tickerasr.timed.words import Cue

HOUR = 3600.0  # seconds


class Days:
    """Given a file's times in its own order, it counts on through midnight."""

    def __init__(self, hour: float = HOUR) -> None:
        self._day = 24 * hour
        self._last = 0.0

    def __call__(self, time: float) -> float:
        self._last = time + self._day * max(0, round((self._last - time) / self._day))
        return self._last


def from_programme_start(parts: list[Part], start: float | None, hour: float = HOUR) -> Parsed:
    """What comes before the start is the slate, with the programme's title and number.

    Where the file gives no start that fits its cues, only the recording's length can tell it.
    """
    cues = [cue for part in parts for cue in part.cues]
    if not start or not cues:
        return Parsed(parts, hour=hour)
    if max(cue.end for cue in cues) < start - 12 * hour:  # nothing is said before midnight
        start -= 24 * hour
    if 2 * sum(cue.end > start for cue in cues) < len(cues):
        return Parsed(parts, hour=hour)
    return Parsed([Part([cue for cue in earlier_by(own, start) if cue.end > 0], tag) for own, tag in parts])


def earlier_by(cues: list[Cue], seconds: float) -> list[Cue]:
    return [cue._replace(start=round(cue.start - seconds, 3), end=round(cue.end - seconds, 3)) for cue in cues]
