"""CEA-608 closed captions: from the byte pairs of one field to the cues of one channel.

A field carries two channels of captions, two of text and, in the second field, XDS data. They take turns: a pair of
characters belongs to whichever the last control code was for.
"""

import re
from collections.abc import Iterable, Iterator

from tickerasr.timed.parsed import Parsed, Part, Unusable, lines_of
from tickerasr.timed.time_code import HOUR, Days
from tickerasr.timed.words import Cue

CHANNELS = ("CC1", "CC2", "CC3", "CC4")
_LAST_SECONDS = 2.0  # for a caption that nothing ends
_LONGEST = 15.0  # seconds
_ROWS = 15
_COLUMNS = 64  # a screen has 32, but some encoders write past them
_FRAME = 1001 / 30000  # seconds
_TOGETHER = 0.5  # seconds between the changes that paint one caption
_BASIC = dict(zip(b"*\\^_`{|}~\x7f", "áéíóúç÷Ññ ", strict=True))
_SPECIAL = "®°½¿™¢£♪à èâêîôû"
_EXTENDED = ("ÁÉÓÚÜü‘¡*'—©℠•“”ÀÂÇÈÊËëÎÏïÔÙùÛ«»", "ÃãÍÌìÒòÕõ{}\\^_|~ÄäÖöß¥¤¦ÅåØø┌┐└┘")
_FIRST_ROWS = (10, 0, 2, 11, 13, 4, 6, 8)  # of a preamble address code, by the low bits of its first byte
_SCC_LINE = re.compile(r"(\d\d):(\d\d):(\d\d)([:;.,])(\d\d)\s+(.*)")
_SCC_PAIR = re.compile(r"\b[\da-fA-F]{4}\b")

Pair = tuple[float, int, int]  # its time, and its two bytes
Screen = dict[int, dict[int, str]]  # the characters by row and column


def channel_cues(pairs: Iterable[Pair], is_second: bool) -> list[Cue]:
    """Of a field's first channel, which is CC1 or CC3, or of its second."""
    decoder = _Decoder()
    for time, first, second in _of_channel(pairs, is_second):
        decoder.take(time, first, second)
    decoder.end_cue(decoder.changed + _LAST_SECONDS)
    return decoder.cues


def parse_scc(text: str) -> Parsed:
    """Scenarist's file of the first field, which has a pair a frame from each time code on."""
    pairs = []
    days = Days()
    second = 1.0
    for match in filter(None, map(_SCC_LINE.match, text.split("\n"))):
        seconds = 3600 * int(match[1]) + 60 * int(match[2]) + int(match[3])
        second = 30 * _FRAME if match[4] == ":" else 1  # a time code that drops no frames runs slow
        start = days(seconds) * second + int(match[5]) * _FRAME
        words = enumerate(_SCC_PAIR.findall(match[6]))
        pairs += [(round(start + at * _FRAME, 3), int(word[:2], 16), int(word[2:], 16)) for at, word in words]
    if not pairs and len(text.split()) > 2:
        raise Unusable("it has no times")
    parts = [Part(channel_cues(pairs, is_second)) for is_second in (False, True)]
    return Parsed([part for part in parts if part.cues], hour=HOUR * second)


def _of_channel(pairs: Iterable[Pair], is_second: bool) -> Iterator[Pair]:
    """Without parity, and with control codes once, though they are sent twice, and as the first channel has them."""
    is_ours = not is_second
    is_text = False
    last = None
    for time, first, second in pairs:
        first &= 0x7F
        second &= 0x7F
        if not first and not second:
            continue
        if 0 < first < 0x10:  # XDS, which lasts until the next control code
            is_ours = False
        is_control = 0x10 <= first < 0x20
        is_repeat = is_control and last == (first, second)
        last = None if is_repeat else (first, second)
        if is_control:
            is_ours = bool(first & 8) == is_second
            first &= ~8
        is_command = first in (0x14, 0x15) and 0x20 <= second < 0x30
        if is_ours and is_command and second in (0x20, 0x25, 0x26, 0x27, 0x29, 0x2A, 0x2B):
            is_text = second in (0x2A, 0x2B)
        is_for_captions = not is_text or (is_command and second in (0x2C, 0x2E, 0x2F))
        if is_ours and is_for_captions and not is_repeat:
            yield time, first, second


class _Decoder:
    """Pop-on captions are loaded unseen and then shown. Roll-up and paint-on captions are written on the screen.

    A row of roll-up is a cue of its own, from its first character until it rises.
    """

    def __init__(self) -> None:
        self.cues: list[Cue] = []
        self.changed = 0.0  # when the screen last did
        self._shown: Screen = {}
        self._loaded: Screen = {}
        self._mode = ""  # a recording may start in mid-caption, and what comes before a mode is then left out
        self._since: float | None = None
        self._row = _ROWS - 1
        self._column = 0

    def take(self, time: float, first: int, second: int) -> None:
        if first >= 0x20 or not first:
            for code in (code for code in (first, second) if code >= 0x20):
                self._write(_BASIC.get(code, chr(code)), time)
        elif second >= 0x40:
            self._move(first, second, time)
        elif second < 0x20:
            return
        elif first == 0x11:  # a change of style takes a column
            self._write(_SPECIAL[second - 0x30] if second >= 0x30 else " ", time)
        elif first in (0x12, 0x13):  # it replaces the plain letter that was sent for older sets
            self._column = max(self._column - 1, 0)
            self._write(_EXTENDED[first - 0x12][second - 0x20], time)
        elif first == 0x17 and second <= 0x23:
            self._column += second - 0x20
        elif first in (0x14, 0x15):
            self._command(second, time)

    def end_cue(self, time: float) -> None:
        rows = (self._shown[row] for row in sorted(self._shown))
        text = "\n".join("".join(row.get(at, " ") for at in range(max(row, default=-1) + 1)) for row in rows)
        if self._since is not None and text.strip():
            self.cues.append(Cue(self._since, min(time, self.changed + _LONGEST), lines_of(text)))
        self._since = None

    def _command(self, code: int, time: float) -> None:
        modes = {0x20: "pop-on", 0x25: "roll-up", 0x26: "roll-up", 0x27: "roll-up", 0x29: "paint-on"}
        row = self._memory.get(self._row, {})
        if code in modes:
            if (modes[code] == "roll-up") != (self._mode == "roll-up"):
                self._clear(time)
            self._mode = modes[code]
        elif code == 0x21:  # backspace
            self._column = max(self._column - 1, 0)
            row.pop(self._column, None)
        elif code == 0x24:  # delete to the end of the row
            for column in [column for column in row if column >= self._column]:
                del row[column]
        elif code == 0x2C:
            self._clear(time)
        elif code == 0x2D and self._mode in ("roll-up", ""):  # carriage return
            self._mode = "roll-up"
            self._clear(time)
            self._column = 0
        elif code == 0x2E:
            self._loaded = {}
        elif code == 0x2F:  # show what has been loaded
            self.end_cue(time)
            self._shown, self._loaded = self._loaded, {}
            self._since = self.changed = time
            self._mode = "pop-on"

    def _clear(self, time: float) -> None:
        self.end_cue(time)
        self._shown = {}

    def _move(self, first: int, second: int, time: float) -> None:
        row = min(_FIRST_ROWS[first & 7] + bool(second & 0x20), _ROWS - 1)
        if self._mode == "roll-up" and self._row in self._shown:
            self._shown = {row: self._shown[self._row]}
        elif self._mode == "paint-on" and (row in self._shown or time > self.changed + _TOGETHER):
            self._clear(time)
        self._row = row
        self._column = 2 * (second & 0x0E) if second & 0x10 else 0

    def _write(self, character: str, time: float) -> None:
        if not self._mode:
            return
        self._memory.setdefault(self._row, {})[min(self._column, _COLUMNS)] = character
        self._column += 1
        if self._mode != "pop-on":
            self._since = time if self._since is None else self._since
            self.changed = time

    @property
    def _memory(self) -> Screen:
        return self._loaded if self._mode == "pop-on" else self._shown
