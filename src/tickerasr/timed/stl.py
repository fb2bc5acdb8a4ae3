"""EBU STL (EBU Tech 3264): a header of 1024 bytes, and then blocks of 128."""

import re
import struct
import unicodedata

from tickerasr.timed.order import in_logical_order, seems_reversed
from tickerasr.timed.parsed import Parsed, Part, Unusable, lines_of
from tickerasr.timed.time_code import Days, from_programme_start
from tickerasr.timed.words import Cue

SIGNATURE = re.compile(rb"...STL(\d\d)\.\d\d", re.DOTALL)
_HEADER = 1024
_BLOCK = struct.Struct("<BHBB4s4sBBB112s")
_TABLE = slice(12, 14)  # these are places in the header
_PROGRAMME_START = slice(256, 264)
_LAST_BLOCK = 0xFF  # of a subtitle. From 0xF0 up to here, a block holds the user's own data
_CODE_PAGES = {b"01": "iso8859-5", b"02": "iso8859-6", b"03": "iso8859-7", b"04": "iso8859-8"}
# ISO 6937 from 0xA0 on. A mark comes before its letter.
_LATIN = dict(
    enumerate(
        " ¡¢£$¥#§¤‘“«←↑→↓°±²³×µ¶·÷’”»¼½¾¿"
        " \u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u0327\u0332\u030b\u0328\u030c"
        "―¹®©™♪¬¦    ⅛⅜⅝⅞ΩÆĐªĦ ĲĿŁØŒºÞŦŊŉĸæđðħıĳŀłøœßþŧŋ\u00ad",
        0xA0,
    )
)
_MARK_FIRST = re.compile("([\u0300-\u036f])(.)")
_UNSEEN = bytes(range(0x80, 0x8A)) + bytes(range(0x8B, 0xA0))  # italics and the like, and padding
_SPACING = bytes.maketrans(bytes(range(0x20)) + b"\x8a", b" " * 0x20 + b"\n")  # teletext's colours take a column


def parse_stl(data: bytes) -> Parsed:
    signature = SIGNATURE.match(data)
    if not signature or len(data) < _HEADER:
        raise Unusable("its header is cut short")
    rate = int(signature[1]) or 25
    whole = (len(data) - _HEADER) // _BLOCK.size * _BLOCK.size
    cues = []
    days = Days()
    text = b""
    for _, _, block, _, start, end, _, _, is_comment, field in _BLOCK.iter_unpack(data[_HEADER : _HEADER + whole]):
        if 0xF0 <= block < _LAST_BLOCK:
            continue
        text += field.rstrip(b"\x8f")
        if block == _LAST_BLOCK:
            lines = lines_of(_decoded(text.translate(_SPACING, _UNSEEN), data[_TABLE]))
            if not is_comment:
                cues.append(Cue(round(days(_seconds(start, rate)), 3), round(days(_seconds(end, rate)), 3), lines))
            text = b""
    if seems_reversed([line for cue in cues for line in cue.lines], least=1):
        cues = [cue._replace(lines=list(map(in_logical_order, cue.lines))) for cue in cues]
    is_cut = bool(text) or _HEADER + whole < len(data.rstrip(b"\r\n\x1a"))
    parsed = from_programme_start([Part(cues)], _programme_start(data[_PROGRAMME_START], rate))
    return parsed._replace(complaint="it is cut short" if is_cut else "")


def _decoded(text: bytes, table: bytes) -> str:
    if table in _CODE_PAGES:
        return text.decode(_CODE_PAGES[table], "ignore")
    latin = _MARK_FIRST.sub(r"\2\1", text.decode("latin-1").translate(_LATIN))
    return unicodedata.normalize("NFC", latin)


def _seconds(code: bytes, rate: int) -> float:
    hours, minutes, seconds, frames = code
    return round(3600 * hours + 60 * minutes + seconds + frames / rate, 3)


def _programme_start(code: bytes, rate: int) -> float | None:
    return _seconds(bytes(int(code[at : at + 2]) for at in range(0, 8, 2)), rate) if code.isdigit() else None
