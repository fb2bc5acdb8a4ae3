"""Formats that have a line of times and then the text: SRT, WebVTT, SBV and SubViewer.

Each is read leniently, since players are lenient and so files are careless.
"""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from tickerasr.timed.parsed import USUAL_SECONDS, Parsed, Unusable, one_part, without_markup
from tickerasr.timed.words import Cue, clock

_TIME = r"-?(?:\d{1,3}: ?)?\d{1,3}: ?\d{1,2}(?:[.,:،] ?\d{1,6})?"
_PLAIN_TIME = r"\d{1,3}:\d\d:\d\d\.\d{1,3}"
TIMES = re.compile(
    rf"[ \t]{{0,9}}(?:(?:\d{{1,7}} )?({_TIME})\s{{0,9}}(?:[-–—]{{1,3}} ?>|→)\s{{0,9}}({_TIME})(?![\d:])"
    rf"|({_PLAIN_TIME}) ?, ?({_PLAIN_TIME})\s*$)"
)
_DAMAGED_TIMES = re.compile(r"\d:\d\d.{0,12}-->|-->.{0,12}\d:\d\d")
_NO_CUE = re.compile(r"(?:WEBVTT|NOTE|STYLE|REGION)(?:\s|$)|X-TIMESTAMP-MAP")  # opens a block of WebVTT
_CLOCK_MAP = re.compile(rf"X-TIMESTAMP-MAP=(?=.*MPEGTS:(\d{{1,12}}))(?=.*LOCAL:({_TIME}))")
_TICKS = 90_000  # a second of MPEG's clock
_WRAP = 2**33 / _TICKS  # seconds, after which that clock starts again


class _Block(NamedTuple):
    number: int  # of its line of times
    times: tuple[float, float] | None  # None if they are damaged
    lines: list[str]  # up to the next line of times


def parse_timed_lines(text: str) -> Parsed:
    head, blocks = _blocks(_single_spaced(text.split("\n")))
    is_vtt = any(line.startswith("WEBVTT") for line in head)
    if not any(block.times for block in blocks):
        if blocks or (not is_vtt and any(map(str.strip, head))):
            raise Unusable("it has no times")
        return one_part([])
    counter = _counter(head)
    first_offset = offset = _clock_offset(head)
    cues: list[Cue] = []
    for block in blocks:
        is_last = block is blocks[-1]
        lines = _vtt_text(block.lines, is_last) if is_vtt else _srt_text(block.lines, counter, is_last)
        if counter is not None:
            counter = _counter(block.lines) or counter + 1
        shift = ((offset or 0) - (first_offset or 0) + _WRAP / 2) % _WRAP - _WRAP / 2 if offset != first_offset else 0
        after = cues[-1].end if cues else 0.0
        start, end = (time + shift for time in block.times) if block.times else (after, after + USUAL_SECONDS)
        cues.append(Cue(round(start, 3), round(end, 3), without_markup("\n".join(lines))))
        following = _clock_offset(block.lines)
        offset = offset if following is None else following
    damaged = [block.number for block in blocks if not block.times]
    return one_part(cues, f"{len(damaged)} times can't be read, the first in line {damaged[0]}" if damaged else "")


def with_times(text: str, change: Callable[[float, float], tuple[float, float]], mark: str) -> Iterator[str]:
    """An SRT or WebVTT file's lines as they are, but for their times. `mark` goes before the milliseconds."""
    for line in text.split("\n"):
        match = TIMES.match(line)
        if match and match[1]:
            start, end = change(_seconds(match[1]), _seconds(match[2]))
            yield f"{line[: match.start(1)]}{clock(start, mark)} --> {clock(end, mark)}{line[match.end() :]}"
        else:
            yield line


def _single_spaced(lines: list[str]) -> list[str]:
    """A file whose line ends were converted twice has an empty line after each."""
    is_doubled = len(lines) > 3 and not any(lines[1::2]) and not lines[1] and any(map(TIMES.match, lines))
    return lines[::2] if is_doubled else lines


def _blocks(lines: Sequence[str]) -> tuple[list[str], list[_Block]]:
    """With the lines before the first."""
    blocks = [_Block(0, None, [])]
    for number, line in enumerate(lines, 1):
        match = TIMES.match(line)
        if match:
            start, end = map(_seconds, filter(None, match.groups()))
            blocks.append(_Block(number, (start, end), []))
        elif _DAMAGED_TIMES.search(line):
            blocks.append(_Block(number, None, []))
        else:
            blocks[-1].lines.append(line)
    return blocks[0].lines, blocks[1:]


def _seconds(time: str) -> float:
    fields = re.split("[:.,،]", time.replace(" ", "").lstrip("-"))
    fraction = fields.pop() if len(fields) > min(time.count(":") + 1, 3) else "0"
    whole = sum(int(field) * 60**place for place, field in enumerate(reversed(fields)))
    return round(whole + float(f"0.{fraction}"), 3) * (-1 if time.startswith("-") else 1)


def _counter(lines: Sequence[str]) -> int | None:
    """The number in the last line that isn't empty, if it is one."""
    last = next((line.strip() for line in reversed(lines) if line.strip()), "")
    return int(last) if last.isdecimal() and len(last) < 10 else None


def _srt_text(lines: list[str], counter: int | None, is_last: bool) -> list[str]:
    """Without the next cue's number. A cue's own last line may be a number too, such as a year."""
    number = _counter(lines)
    if number is None:
        return lines
    at = max(at for at, line in enumerate(lines) if line.strip())
    stands_apart = at > 0 and not lines[at - 1].strip()
    leads_on = at == len(lines) - 1 and not is_last
    is_next = counter is not None and number == counter + 1
    return lines[:at] if stands_apart + leads_on + is_next >= 2 else lines


def _vtt_text(lines: list[str], is_last: bool) -> list[str]:
    """Without the next cue's name, and without comments, styles and the header of a segment that was joined on."""
    lines = list(itertools.takewhile(lambda line: line.strip() != "WEBVTT", lines))
    paragraphs: list[list[str]] = [[]]
    for at, line in enumerate(lines):
        if line.strip() or (line and at == 0):
            paragraphs[-1].append(line)
        else:
            paragraphs.append([])
    own, *others = paragraphs
    if others and not is_last:
        others[-1] = others[-1][:-1]
    return [line for each in (own, *others) if each and (each is own or not _NO_CUE.match(each[0])) for line in each]


def _clock_offset(lines: Sequence[str]) -> float | None:
    """What a segment of an HLS stream adds to its times."""
    match = next(filter(None, map(_CLOCK_MAP.match, lines)), None)
    return int(match[1]) / _TICKS - _seconds(match[2]) if match else None
