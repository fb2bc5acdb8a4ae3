"""Opening an annotation file."""

import codecs
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import regex

from tickerasr.errors import TickerAsrError
from tickerasr.files import exact_lines, read_bytes
from tickerasr.timed.annotations.choosing import NoSpeechTier
from tickerasr.timed.annotations.elan import media_in, parse_eaf
from tickerasr.timed.annotations.praat import parse_textgrid
from tickerasr.timed.annotations.tiers import Document, Medium
from tickerasr.timed.parsed import Unusable
from tickerasr.timed.safe_xml import parse_xml

ELAN = "ELAN"
TEXTGRID = "TextGrid"
ANNOTATION_PARSERS: dict[str, Callable[[str], Document]] = {TEXTGRID: parse_textgrid, ELAN: parse_eaf}
ANNOTATION_SUFFIXES = frozenset({".eaf", ".textgrid"})
_HEAD = 1 << 16  # bytes
_DECLARED_ENCODING = regex.compile(r"""(?i)(?<=\A\s*<\?xml[^<>]*encoding=["'])(?!utf-8)[\w.-]+""")
_DESCRIPTOR = re.compile(r"<MEDIA_DESCRIPTOR\s[^<>]*>")


class TierError(TickerAsrError):
    """The file is sound, but it isn't clear where its speech is."""


@contextmanager
def naming(path: Path) -> Iterator[None]:
    try:
        yield
    except NoSpeechTier as error:
        raise TierError(f"{path}: {error}. Name the tiers of speech with --tier.") from None
    except Unusable as error:
        raise TickerAsrError(
            f"{path}: is not a usable annotation file ({error}). Open it in ELAN or Praat, and save it again."
        ) from None


def stored_text(path: Path) -> str:
    """With its own line ends, and as it is to be written back in UTF-8."""
    mark = "\ufeff" if read_bytes(path, 3) == codecs.BOM_UTF8 else ""
    return mark + _DECLARED_ENCODING.sub("UTF-8", "".join(exact_lines(path)), count=1)


def linked_media(path: Path) -> list[Medium]:
    """From an ELAN file's first lines alone. None if it is damaged, as reading it will say."""
    try:
        head = read_bytes(path, _HEAD).decode(errors="ignore")
        elements = "".join(f"{each.rstrip('/>')}/>" for each in _DESCRIPTOR.findall(head))
        return media_in(parse_xml(f"<HEADER>{elements}</HEADER>"))
    except (TickerAsrError, Unusable):
        return []
