"""Each word once. Roll-up captions show a line again as it rises, and live ones show it again with each new word."""

import itertools
from collections.abc import Sequence

from tickerasr.timed.words import Cue

_TOUCHING = 0.1  # seconds between two cues, for the second to repeat the first
_ROLLING = 3.0  # the same, in roll-up
_ROLL_UP_SHARE = 0.3  # of the cues, that repeat a line of the one before
_MOST_ROWS = 8


def each_once(cues: Sequence[Cue]) -> list[Cue]:
    """A cue keeps only what is new in it. One that only lengthens a line is joined to the cue that began that line."""
    pairs = list(itertools.pairwise(cues))
    repeating = sum(_new_lines(before.lines, cue.lines) != (cue.lines, "") for before, cue in pairs)
    is_word_by_word = all(len(cue.lines) == 1 and " " not in cue.lines[0] for cue in cues)
    is_rolling = repeating >= max(_ROLL_UP_SHARE * len(pairs), 2) and not is_word_by_word
    result = list(cues[:1])
    for before, cue in pairs:
        lines, more = _new_lines(before.lines, cue.lines)
        # Outside roll-up, a longer word only begins in the same way, and a single word is said again.
        is_new = not is_rolling and (more[:1].isalnum() or len(" ".join(cue.lines).split()) == 1)
        if is_new or cue.start - before.end > (_ROLLING if is_rolling else _TOUCHING):
            lines, more = cue.lines, ""
        last = result.pop()
        end = last.end
        if not lines:
            end = max(last.end, cue.end)
        elif lines != cue.lines:
            end = min(last.end, max(cue.start, last.start))
        result.append(Cue(last.start, end, [*last.lines[:-1], last.lines[-1] + more]))
        result += [cue._replace(lines=lines)] if lines else []
    return result


def _new_lines(before: Sequence[str], lines: list[str]) -> tuple[list[str], str]:
    """The lines that were not on screen before, and what has been added to the last that was."""
    for count in range(min(len(before), len(lines), _MOST_ROWS), 0, -1):
        last = before[-1]
        its = lines[count - 1]
        if list(before[-count:-1]) == lines[: count - 1] and its.startswith(last):
            return lines[count:], its[len(last) :]
    return lines, ""
