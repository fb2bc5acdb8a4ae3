"""Teletext's character sets (ETSI EN 300 706, section 15): which to ask the decoder for, and what it gets wrong."""

import re
from collections import Counter
from collections.abc import Sequence

from tickerasr.timed.order import in_logical_order

# A page's header has only three bits of its set. The rest is the receiver's region (table 32).
_REGIONS = {
    8: "pl",
    16: "tr az ku",
    24: "hr sl bs sr cnr ro",
    32: "ru bg uk be mk kk ky et lv lt",
    48: "el",
    64: "ar fa ur",
    80: "he yi",
}
_SERBIAN_CYRILLIC = 32
_BOTH_SCRIPTS = ("sr", "bs", "cnr")
# The decoder has a private code for each shape of an Arabic letter, from U+E600 for the byte 0x20 on (table 44).
_ARABIC = dict(enumerate("ةءببتتاابةتثجحخدذرزسشصضطظعغثجحخ#ـفقكلمنهوىيثجحخيىعغففققكللممنن", 0xE620))
_ARABIC |= {0xE606: "ى", 0xE607: "ي", 0xE65E: "ال"}  # the last is lam and alef as the screen has them
_ARABIC |= dict(enumerate([*" عآأؤإئئچچچپپپڤک0123456789غغ", "ال", *"ههه"], 0xE660))  # the supplementary set (table 45)
_LOOKALIKES = str.maketrans("ǎǍðÐƵƶȩȨѝЍ\ue800", "ăĂđĐŻżęĘйЙ₺")
_OWN_LOOKALIKES = {"ro": str.maketrans("Íı", "Îî"), "uk": str.maketrans("ï", "ї")}
_PRIVATE = re.compile("[\ue000-\uf8ff]")
_HEADER = re.compile(rb"[\x02\x03]\x2c.\xe4(.{10})", re.DOTALL)  # a data unit of EN 300 472, to its tenth byte


def region_for(code: str) -> int:
    return next((region for region, codes in _REGIONS.items() if code in codes.split()), 0)


def has_two_scripts(code: str) -> bool:
    return code in _BOTH_SCRIPTS


def region_by_header(data: bytes, page: int, code: str) -> int:
    """For a language that has two scripts. Cyrillic pages have the national option 0, and Latin ones 5."""
    options: Counter[int] = Counter()
    for match in _HEADER.finditer(data):
        address, row, units, tens, *_, last = map(_nibble, match[1])
        is_wanted = 100 * (address & 7 or 8) + 10 * tens + units == page if page else tens < 10 and units < 10
        if is_wanted and not row and not address & 8:
            options[last >> 1] += 1
    is_cyrillic = bool(options) and options.most_common(1)[0][0] == 0
    return _SERBIAN_CYRILLIC if is_cyrillic else region_for(code)


def mended(rows: Sequence[str], code: str) -> str:
    """A page in real letters, and in the order of reading."""
    text = "\n".join(rows).translate(_LOOKALIKES if code not in ("is", "fo", "mk") else {}).translate(_ARABIC)
    text = _PRIVATE.sub("", text.translate(_OWN_LOOKALIKES.get(code, {}))).replace("ـ", "")
    return "\n".join(map(in_logical_order, text.split("\n")))


def _nibble(byte: int) -> int:
    """Hamming 8/4, whose bits a stream has in reverse order."""
    return sum(((byte >> (6 - 2 * place)) & 1) << place for place in range(4))
