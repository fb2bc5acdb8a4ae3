"""The running text of an e-book."""

import posixpath
import unicodedata
import zipfile
import zlib
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from tickerasr.errors import TickerAsrError
from tickerasr.files import decoded
from tickerasr.languages.documents.html_text import html_paragraphs
from tickerasr.progress import some_names, warn
from tickerasr.timed.parsed import Unusable
from tickerasr.timed.safe_xml import parse_xml

LARGEST = 100_000_000  # bytes of text, once unpacked
_CONTAINER = "META-INF/container.xml"
_ENCRYPTION = "META-INF/encryption.xml"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError)


def epub_paragraphs(path: Path) -> list[str]:
    """Its chapters in their order. The notes follow the last, so that they break no sentence."""
    try:
        with zipfile.ZipFile(path) as archive:
            book = _Book(archive, path)
            chapters = [html_paragraphs(text, with_title=False) for text in book.chapters()]
    except OSError as error:
        raise TickerAsrError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    except Unusable as error:
        raise TickerAsrError(f"{path}: {error}. Save the book's text as a .txt file.") from None
    except (*_DAMAGE, LookupError, ValueError) as error:
        raise TickerAsrError(f"{path}: is not an EPUB that can be read ({error}). Fetch it again.") from None
    return [text for part in zip(*chapters, strict=True) for chapter in part for text in chapter]


class _Book:
    def __init__(self, archive: zipfile.ZipFile, path: Path) -> None:
        self._path = path
        self._alike = {_plain(name): name for name in archive.namelist()}
        self._archive = archive
        self._left = LARGEST

    def chapters(self) -> list[str]:
        """The text of those that can be read."""
        texts = []
        lost = []
        for name in self._chapter_names():
            try:
                texts.append(self._text(name))
            except (*_DAMAGE, KeyError, TickerAsrError):
                lost.append(name)
        if not texts:
            raise Unusable("has no chapter of text that can be read")
        if lost:
            warn(f"{self._path}: has chapters that are missing or damaged: {some_names(lost)}. The rest was read.")
        return texts

    def _chapter_names(self) -> list[str]:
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
        return chapters

    def _text(self, name: str) -> str:
        entry = self._archive.NameToInfo.get(name) or self._archive.getinfo(self._alike.get(_plain(name), name))
        self._left -= entry.file_size
        if self._left < 0:
            raise Unusable(f"has more than {LARGEST // 10**6} MB of text")
        return decoded(self._archive.read(entry), f"{self._path}, {name}")

    def _xml(self, name: str) -> Element:
        return parse_xml(self._text(name))

    def _locked(self) -> set[str]:
        """Books that anyone may read list their fonts here."""
        if _ENCRYPTION not in self._archive.namelist():
            return set()
        return {unquote(each.get("URI", "")) for each in self._xml(_ENCRYPTION).iter("CipherReference")}


def _plain(name: str) -> str:
    """A book that was made on Windows or a Mac may spell a file's name in two ways."""
    return unicodedata.normalize("NFC", name).casefold()
