"""The running text of a web page, or of a chapter of an e-book."""

import re
from html import escape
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
_NOT_READ_OUT = {
    "noteref", "backlink", "fnanchor", "page-list", "pagelist", "landmarks",
    "pagebreak", "pagenum", "pageno", "pagenumber", "page-number",
}  # fmt: skip
_NOTES = {"footnote", "footnotes", "endnote", "endnotes", "rearnote", "rearnotes"}
_NOTE_MARK = re.compile(r"\[?[*†‡↩\ufe0e]+\]?|\[\w{1,4}\]")
_NUMBERS = re.compile(r"\(?\d{1,4}(?:[,–-] ?\d{1,4}){0,9}\)?,?")
_PAGE_NUMBER = re.compile(r"\W{0,3}(?:(?:\w{1,8}\.? ?)?\d{1,4}|(?i:(?:p\w{0,4}\.? )?[ivxlc]{1,8}))?\W{0,3}")
_RAISED = {"sup", "super", "superscript"}  # classes
_RAISING = re.compile(r"vertical-align: *super")
_HIDING = re.compile(r"display: *none")
_MEASURE = re.compile(r"(?<![^\W\d])(?:[cdkm]?m|ft|[кс]?м)\Z")  # which may be squared or cubed
_POWERS = {"2": "²", "3": "³"}
_TONES = 0.3  # raised numbers to a word. So many mark tones, and no notes
_FEWEST_TONES = 10
_LONGEST_MARK = 9  # pieces of text
_DEEPEST = 200  # elements that are followed


class Paragraphs(NamedTuple):
    main: list[str]
    notes: list[str]


def html_paragraphs(html: str, *, with_title: bool = True) -> Paragraphs:
    """Without page numbers, or the marks that point to notes."""
    page = _Page(_HIDDEN if with_title else _HIDDEN | {"title"})
    page.feed(_without_cdata(html).replace("<![", "<! ["))  # the parser fails on a section that it doesn't know
    page.close()
    return Paragraphs(*(tidy(_without_note_numbers(parts)).split("\n") for parts in (page.main, page.notes)))


def _without_cdata(html: str) -> str:
    """XHTML's sections of literal text, which a parser of HTML takes for comments."""
    *closed, rest = html.split("]]>")
    sections = (each.partition("<![CDATA[") for each in closed)
    return "".join(before + (escape(text) if opening else "]]>") for before, opening, text in sections) + rest


class _Raised(str):
    """A raised number. Only the text around it tells what it is."""


def _without_note_numbers(parts: list[str]) -> str:
    places = [at for at, part in enumerate(parts) if isinstance(part, _Raised)]
    on_words = sum(at > 0 and parts[at - 1][-1:].isalpha() for at in places)
    if on_words >= max(_FEWEST_TONES, _TONES * len("".join(parts).split())):
        return "".join(parts)
    kept = list(parts)
    for at in places:
        before = parts[at - 1][-4:] if at else ""
        after = "".join(parts[at + 1 : at + 2])[:1]
        if after in ("/", "⁄"):  # a fraction
            kept[at] = f" {parts[at]}"
        elif parts[at] in _POWERS and _MEASURE.search(before):
            kept[at] = _POWERS[parts[at]]
        else:
            kept[at] = " " if after.isalnum() and not before[-1:].isspace() else ""
    return "".join(kept)


class _Open(NamedTuple):
    tag: str
    parts: list[str]  # where its text goes
    start: int  # in those
    is_link: bool = False  # this and the next hold for all that is within it too
    is_raised: bool = False
    may_be_a_page: bool = False  # publishers give that class to headings that open one, too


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
        style = (given.get("style") or "").lower()
        is_hidden = tag in self._hidden or "hidden" in given or _HIDING.search(style)
        if (is_hidden and tag not in ("html", "body")) or (kinds & _NOT_READ_OUT and tag in (*_INLINE, "nav")):
            parts = self._nowhere
        elif kinds & _NOTES and parts is self.main:
            parts = self.notes
        start = len(parts)
        if (parts is self.notes and outer.parts is self.main) or tag not in _INLINE:
            parts.append("\n")
        if tag not in _EMPTY and len(self._open) < _DEEPEST:
            is_link = outer.is_link or (tag == "a" and "#" in (given.get("href") or ""))
            is_raised = outer.is_raised or tag == "sup" or bool(kinds & _RAISED or _RAISING.search(style))
            self._open.append(_Open(tag, parts, start, is_link, is_raised, bool(kinds & _NOT_READ_OUT)))

    def handle_endtag(self, tag: str) -> None:
        depth = next((at for at in reversed(range(len(self._open))) if self._open[at].tag == tag), 0)
        ended = self._open[depth or -1]
        if depth:
            del self._open[depth:]
            if _took_out_a_mark(ended):
                return
        if tag not in _INLINE:
            ended.parts.append("\n")

    def handle_data(self, data: str) -> None:
        self._open[-1].parts.append(data.replace("\n", " "))


def _took_out_a_mark(ended: _Open) -> bool:
    """If that is all that the element holds. A raised number is only set apart."""
    parts, start = ended.parts, ended.start
    if not (ended.is_link or ended.is_raised or ended.may_be_a_page) or len(parts) - start > _LONGEST_MARK:
        return False
    whole = "".join(parts[start:])
    text = " ".join(whole.split())
    is_number = _NUMBERS.fullmatch(text)
    is_attached = start > 0 and parts[start - 1][-1:].strip() not in ("", "(", "[", "-", "–")
    points_to_a_note = (is_number and (ended.is_raised or is_attached)) or (ended.is_raised and len(text) == 1)
    if ended.may_be_a_page and _PAGE_NUMBER.fullmatch(text):
        parts[start:] = [" "]
    elif ended.tag not in _INLINE:
        return False
    elif _NOTE_MARK.fullmatch(text) or (ended.is_link and points_to_a_note):
        del parts[start:]
    elif ended.is_raised and is_number:
        parts[start:] = [_Raised(text), " "] if whole[-1].isspace() else [_Raised(text)]
    return True
