"""The running text of plain, HTML and subtitle files."""

from collections.abc import Iterable
from html.parser import HTMLParser
from pathlib import Path

from tickerasr.files import Legacy, tidy
from tickerasr.text.subtitles import SUBTITLE_SUFFIXES, spoken_lines

_HTML = (".html", ".htm", ".xhtml")
DOCUMENT_SUFFIXES = frozenset({".txt", ".text", ".md", *_HTML, *SUBTITLE_SUFFIXES})
_HIDDEN = {"script", "style", "noscript", "template", "svg"}
_INLINE = {
    "a", "abbr", "b", "cite", "code", "em", "font", "i", "mark", "q", "small", "span", "strong", "sub", "sup", "u",
    "wbr",
}  # fmt: skip


def read_document(path: Path, legacy: Legacy | None) -> list[str]:
    """Its paragraphs."""
    lines = list(spoken_lines(path, legacy))
    if path.suffix.lower().rstrip() in _HTML:
        page = _Page()
        page.feed(" ".join(lines))
        page.close()
        lines = tidy("".join(page.parts)).split("\n")
    return [" ".join(line.split()) for line in lines if line.strip()]


def running_text(path: Path, legacy: Legacy | None) -> Iterable[str]:
    """As `read_document`, but plain text is streamed, as it may be large."""
    return read_document(path, legacy) if path.suffix.lower().rstrip() in _HTML else spoken_lines(path, legacy)


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self._hidden = 0

    def handle_starttag(self, tag: str, attrs: list) -> None:
        self._hidden += tag in _HIDDEN
        self.parts.append("" if tag in _INLINE else "\n")

    def handle_endtag(self, tag: str) -> None:
        self._hidden = max(self._hidden - (tag in _HIDDEN), 0)
        self.parts.append("" if tag in _INLINE else "\n")

    def handle_data(self, data: str) -> None:
        self.parts.append("" if self._hidden else data)
