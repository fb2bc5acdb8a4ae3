"""The running text of a web page, or of a chapter of an e-book."""

import re
from html.parser import HTMLParser
from typing import NamedTuple

from tickerasr.files import tidy

_HIDDEN = {"script", "style", "noscript", "template", "svg", "rt", "rp"}
_INLINE = {
    "a", "abbr", "b", "bdi", "big", "cite", "code", "dfn", "em", "font", "i", "ins", "mark", "q", "s", "small", "span",
    "strong", "sub", "sup", "time", "tt", "u", "var", "wbr", "ruby", "rb", "rt", "rp",
}  # fmt: skip
_EMPTY = {"area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track", "wbr"}
_ENDED_BY_THE_NEXT = {"p", "li", "dd", "dt", "td", "th", "tr", "option", "rt", "rp"}
# What EPUB's types, ARIA's roles and publishers' classes call them.
_NOT_READ_OUT = {"noteref", "backlink", "pagebreak", "pagenum", "page-list", "pagelist", "landmarks", "fnanchor"}
_NOTES = {"footnote", "footnotes", "endnote", "endnotes", "rearnote", "rearnotes"}
_NOTE_MARK = re.compile(r"\[?[*†‡↩\ufe0e]+\]?|\[\w{1,4}\]")
_NUMBER = re.compile(r"\(?\d{1,4}\)?")
_DEEPEST = 200  # elements that are followed


class Paragraphs(NamedTuple):
    main: list[str]
    notes: list[str]


def html_paragraphs(html: str, *, with_title: bool = True) -> Paragraphs:
    """Without page numbers, or the marks that point to notes."""
    page = _Page(_HIDDEN if with_title else _HIDDEN | {"title"})
    page.feed(html)
    page.close()
    return Paragraphs(*(tidy("".join(parts)).split("\n") for parts in (page.main, page.notes)))


class _Open(NamedTuple):
    tag: str
    parts: list[str]  # where its text goes
    start: int  # in those
    is_link: bool = False  # this and the next hold for all that is within it too
    is_raised: bool = False


class _Page(HTMLParser):
    def __init__(self, hidden: set[str]) -> None:
        super().__init__()
        self.main: list[str] = []
        self.notes: list[str] = []
        self._hidden = hidden
        self._nowhere: list[str] = []
        self._open = [_Open("", self.main, 0)]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _ENDED_BY_THE_NEXT and self._open[-1].tag == tag:
            self.handle_endtag(tag)
        outer = self._open[-1]
        given = dict(attrs)
        names = " ".join(given.get(key) or "" for key in ("epub:type", "role", "class"))
        kinds = {name.removeprefix("doc-") for name in names.lower().split()}
        parts = outer.parts
        if tag in self._hidden or (kinds & _NOT_READ_OUT and tag in (*_INLINE, "nav")):
            parts = self._nowhere
        elif kinds & _NOTES and parts is self.main:
            parts = self.notes
        if (parts is self.notes and outer.parts is self.main) or tag not in _INLINE:
            parts.append("\n")
        if tag not in _EMPTY and len(self._open) < _DEEPEST:
            is_link = outer.is_link or (tag == "a" and "#" in (given.get("href") or ""))
            self._open.append(_Open(tag, parts, len(parts), is_link, outer.is_raised or tag == "sup"))

    def handle_endtag(self, tag: str) -> None:
        depth = next((at for at in reversed(range(len(self._open))) if self._open[at].tag == tag), 0)
        ended = self._open[depth or -1]
        if depth:
            del self._open[depth:]
            if ended.is_link and _is_a_notes_mark(ended):
                del ended.parts[ended.start :]
        if tag not in _INLINE:
            ended.parts.append("\n")

    def handle_data(self, data: str) -> None:
        self._open[-1].parts.append(data.replace("\n", " "))


def _is_a_notes_mark(link: _Open) -> bool:
    text = "".join(link.parts[link.start : link.start + 9]).strip()
    return bool(_NOTE_MARK.fullmatch(text) or (link.is_raised and _NUMBER.fullmatch(text)))
