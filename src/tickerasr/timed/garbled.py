"""Text that was once opened in the wrong code page, and then saved as Unicode."""

import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass

from tickerasr.files import tidy

_SAMPLE = 2000  # lines
_GUESSES = 3  # of chardet, that are tried
_MOSTLY = 0.9  # of the letters beyond ASCII, which must be the language's own once they are mended
_MISFITS = 0.2  # of them, which must not be before
_OFTEN = 0.01  # of all letters. Foreign names bring fewer
_PUNCTUATION = "\u00a0‘’“”„«»–—…°€£§©®•·♪"
_MIXED_SCRIPTS = re.compile("[A-Za-z][\u0370-\u06ff]|[\u0370-\u06ff][A-Za-z]")
# What Windows-1252 shows for each byte. Programs pass on the five that it leaves undefined, as Latin-1 does all.
_BYTES = {ord(bytes([byte]).decode("cp1252", "ignore") or chr(byte)): byte for byte in range(0x80, 0xA0)}


@dataclass(frozen=True)
class Mender:
    encoding: str  # that the bytes really were in

    def __call__(self, line: str) -> str:
        """A line that can't have come about so stays as it is."""
        try:
            data = line.translate(_BYTES).encode("latin-1")
            if self.encoding == "utf-8":  # where the byte A0 has become a plain space
                data = re.sub(rb"([\xc3\xc5\xce\xd0\xd7])(?: |$)", b"\\1\xa0", data)
            return tidy(data.decode(self.encoding))
        except UnicodeError:
            return line

    def __str__(self) -> str:
        return f"it is {self.encoding} that was once read as Latin-1, and was mended"


def mender_for(lines: Iterable[str], letters: str) -> Mender | None:
    """None unless the text has characters that aren't among the language's `letters`, and mending makes them so."""
    sample = list(itertools.islice(lines, _SAMPLE))
    if not letters or all(map(str.isascii, sample)):
        return None
    text = "\n".join(sample)
    high = _beyond_ascii(text)
    misfits = sum(character not in letters for character in high)
    if misfits < max(_MISFITS * len(high), _OFTEN * sum(map(str.isalpha, text)), 1):
        return None
    for mender in map(Mender, ("utf-8", *_code_pages(text))):
        mended = "\n".join(map(mender, sample))
        now = _beyond_ascii(mended)
        is_own = sum(character in letters for character in now) >= _MOSTLY * len(now)
        if mended != text and is_own and len(_MIXED_SCRIPTS.findall(mended)) <= _OFTEN * len(now):
            return mender
    return None


def _code_pages(text: str) -> list[str]:
    """The likeliest first."""
    import chardet  # slow to import, and few files need it

    data = text.translate(_BYTES).encode("latin-1", "ignore")
    guesses = chardet.detect_all(data, ignore_threshold=True, prefer_superset=True, compat_names=False)
    return [guess["encoding"] for guess in guesses[:_GUESSES] if guess["encoding"]]


def _beyond_ascii(text: str) -> list[str]:
    return [character for character in text if not character.isascii() and character not in _PUNCTUATION]
