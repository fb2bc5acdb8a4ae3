"""The running text of plain, HTML, SRT and WebVTT files."""

import html
import re
from html.parser import HTMLParser
from pathlib import Path

from tickerasr.files import Legacy, read_lines, tidy

_HTML, _SUBTITLES = (".html", ".htm", ".xhtml"), (".srt", ".vtt")
DOCUMENT_SUFFIXES = frozenset({".txt", ".text", ".md", *_HTML, *_SUBTITLES})
_TIMES = re.compile(r"\s*[\d:]+[.,]\d+\s*-->\s*[\d:]+[.,]\d+")
_MARKUP = re.compile(
    r"</?(?:[biuv]|c|font|lang|ruby|rt)(?:[ .][^<>]*)?>|<[\d:.]+>|\{\\[^{}]*\}|\[[^][]*\]", re.IGNORECASE
)
_HIDDEN = {"script", "style", "noscript", "template", "svg"}
_INLINE = {
    "a", "abbr", "b", "cite", "code", "em", "font", "i", "mark", "q", "small", "span", "strong", "sub", "sup", "u",
    "wbr",
}  # fmt: skip


def read_document(path: Path, legacy: Legacy | None) -> list[str]:
    """Its paragraphs."""
    lines, suffix = list(read_lines(path, legacy)), path.suffix.lower().rstrip()
    if suffix in _HTML:
        page = _Page()
        page.feed(" ".join(lines))
        page.close()
        lines = tidy("".join(page.parts)).split("\n")
    elif suffix in _SUBTITLES:
        lines = [" ".join(_cue_lines(lines))]  # sentences run on from cue to cue
    return [" ".join(line.split()) for line in lines if line.strip()]


def _cue_lines(lines: list[str]) -> list[str]:
    """The lines under time lines. Roll-up captions show each line twice, and it is kept once."""
    kept: list[str] = []
    inside = False
    for line, following in zip(lines, [*lines[1:], ""], strict=False):
        if _TIMES.match(line) or not line:
            inside = bool(line)
        elif inside and not (line.strip().isdecimal() and _TIMES.match(following)):
            text = tidy(html.unescape(_MARKUP.sub("", line))).strip()
            kept += [text] if text and [text] != kept[-1:] else []
    return kept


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
