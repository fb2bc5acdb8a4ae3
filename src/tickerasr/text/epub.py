"""The running text of an e-book."""

import posixpath
import re
import zipfile
import zlib
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from tickerasr.errors import TickerAsrError
from tickerasr.subtitles.parsed import Unusable
from tickerasr.subtitles.safe_xml import parse_xml
from tickerasr.text.html_text import html_paragraphs

LARGEST = 100_000_000  # bytes of text, once unpacked
_CONTAINER = "META-INF/container.xml"
_ENCRYPTION = "META-INF/encryption.xml"
_DECLARED = re.compile(rb"""<\?xml[^>]{0,100}encoding=["']([\w-]{1,30})""")


def epub_paragraphs(path: Path) -> list[str]:
    """Its chapters in their order. The notes follow the last, so that they break no sentence."""
    try:
        with zipfile.ZipFile(path) as archive:
            book = _Book(archive)
            chapters = [html_paragraphs(book.text(name), with_title=False) for name in book.chapters()]
    except OSError as error:
        raise TickerAsrError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    except Unusable as error:
        raise TickerAsrError(f"{path}: {error}. Save the book's text as a .txt file.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, RuntimeError, UnicodeError) as error:
        raise TickerAsrError(f"{path}: is not an EPUB that can be read ({error}). Fetch it again.") from None
    return [text for part in zip(*chapters, strict=True) for chapter in part for text in chapter]


class _Book:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._left = LARGEST

    def chapters(self) -> list[str]:
        package = next((each.get("full-path", "") for each in self._xml(_CONTAINER).iter("rootfile")), "")
        contents = self._xml(package)
        folder = posixpath.dirname(package)
        names = {
            item.get("id"): posixpath.normpath(posixpath.join(folder, unquote(item.get("href", ""))))
            for item in contents.iter("item")
            if "html" in item.get("media-type", "") and "nav" not in item.get("properties", "").split()
        }
        spine = sorted(contents.iter("itemref"), key=lambda each: each.get("linear") == "no")
        chapters = list(dict.fromkeys(names[key] for each in spine if (key := each.get("idref")) in names))
        if self._locked().intersection(chapters):
            raise Unusable("is locked by its seller (DRM)")
        if not chapters:
            raise Unusable("has no chapters of text")
        return chapters

    def text(self, name: str) -> str:
        self._left -= self._archive.getinfo(name).file_size
        if self._left < 0:
            raise Unusable(f"has more than {LARGEST // 10**6} MB of text")
        data = self._archive.read(name)
        match = _DECLARED.match(data)
        declared = match[1].decode() if match else "utf-8-sig"
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else declared)

    def _xml(self, name: str) -> Element:
        return parse_xml(self.text(name))

    def _locked(self) -> set[str]:
        """Books that anyone may read list their fonts here."""
        if _ENCRYPTION not in self._archive.namelist():
            return set()
        return {unquote(each.get("URI", "")) for each in self._xml(_ENCRYPTION).iter("CipherReference")}
