"""Self-contained HTML. Every string is escaped unless `tag` made it, so users' text can't become markup."""

import base64
import hashlib
import html
import re
from collections.abc import Iterable, Sequence
from typing import Any

from tickerasr.runs.report.tables import cell_text
from tickerasr.spacing import is_right_to_left

_VOID = {"img", "meta", "br"}
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #d5dae1 } h3 { margin-bottom: .3rem } nav { display: flex; flex-wrap: wrap; gap: .4rem 1rem; margin-top: 1.5rem }
table { border-collapse: collapse; margin: .6rem 0; font-variant-numeric: tabular-nums } th, .number { overflow-wrap: normal } td { min-width: 4.5rem } td.number { min-width: 0 }
td, th { padding: .2rem .6rem; text-align: start; border-bottom: 1px solid #e6e9ee } .snippet { display: block; text-align: start } .number { text-align: right }
img, video, svg { max-width: 100% } figure { margin: .8rem 0 } figcaption, .note { color: #586273 } audio { height: 2rem }
mark { background: #ffdf8a } .strip { display: flex; flex-wrap: wrap; border: 1px solid #d5dae1; margin: .5rem 0 } .strip span { text-align: center; max-width: 100% } .strip img { display: block; margin: auto }
.doubt { color: #b3261e; text-decoration: underline; font-weight: 600 } .row { display: flex; flex-wrap: wrap; gap: 0 2rem; align-items: start }
.hit { display: flex; gap: 1rem; width: 100%; padding: .5rem; font: inherit; text-align: left; background: none; border: 0; border-bottom: 1px solid #e6e9ee; cursor: pointer; overflow-wrap: anywhere }
.hit:hover, .hit[aria-current] { background: #eef3fb } .hit img { width: 9rem; align-self: start } #player { position: sticky; top: 0; background: #fff } #player video { max-height: 40vh }
pre { white-space: pre-wrap; background: #fff; border: 1px solid #d5dae1; padding: .3rem .5rem; margin: .2rem 0 .5rem }
.card { background: #f4f6f9; border-radius: 8px; padding: .7rem 1rem; margin: .7rem 0 } .card h3, .card p, .card ol { margin: .2rem 0 } .card ol { padding-inline-start: 1.3rem }
.card h3 { font-size: 1rem; color: #586273 } .lead { font-size: 1.3rem; font-weight: 600; line-height: 1.3 }
.timeline { position: relative; padding-left: 50px } .timeline svg { width: 100%; display: block } .timeline span { position: absolute; left: 0; font-size: 13px; line-height: 12px }
@media (max-width: 40rem) { body { margin-top: 1rem } h1 { font-size: 1.3rem; margin: 0 } h2 { margin-top: 1.2rem; font-size: 1.25rem } .lead { font-size: 1.15rem } td, th { min-width: 0; padding: .2rem .3rem } }
"""  # noqa: E501
# A table that is too wide for the screen becomes a list, in which each cell has its column's name before it.
_AS_LIST = """
@media (max-width: {width}rem) {{ .{name}, .{name} :is(tbody, tr) {{ display: block }} .{name} :is(tr:first-child, td:empty) {{ display: none }}
.{name} tr {{ border-bottom: 1px solid #d5dae1; padding: .5rem 0 }} .{name} td {{ display: block; border: 0; padding: .1rem 0; text-align: start }}
.{name} td:first-child {{ font-weight: 600 }} .{name} td + td:not(:has(audio), [dir])::before {{ content: attr(data-label) ": "; color: #586273 }} .{name} audio {{ width: 100% }} }}
"""  # noqa: E501
_NARROW = 40  # letters in a row that any screen can show
_WIDTHS = {3: 46, 7: 64, 12: 1000}  # from so many columns on, a table needs a screen of so many rem
_STYLE += "".join(_AS_LIST.format(name=f"from{columns}", width=width) for columns, width in _WIDTHS.items())


class Html(str):
    """Markup that is safe as it stands."""


class Figure(str):
    """A number that has been rounded already."""


def tag(name: str, *children: object, **attributes: object) -> Html:
    """Children may be lists. An attribute's underscores become hyphens, less one at its end, as in `class_`."""
    pairs = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{html.escape(str(value))}"' for key, value in attributes.items()
    )
    return Html(f"<{name}{pairs}>" + ("" if name in _VOID else f"{_joined(children)}</{name}>"))


def _joined(children: Iterable[object]) -> str:
    return "".join(
        child if isinstance(child, Html) else _joined(child) if isinstance(child, list) else html.escape(str(child))
        for child in children
    )


def direction(text: str) -> dict[str, str]:
    """The attribute that an element with this text needs, if any."""
    return {"dir": "rtl"} if is_right_to_left(re.sub("<[^>]*>", "", text)) else {}


def embedded(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def html_table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> Html:
    numeric = [any(isinstance(row[at], int | float | list | Figure) for row in rows) for at in range(len(header))]
    classes = ["number" if is_numeric else "" for is_numeric in numeric]

    def line(cell: str, values: Sequence[Any]) -> Html:
        texts = [value if isinstance(value, Html) else cell_text(value) for value in values]
        cells = zip(texts, classes, header, strict=True)
        return tag("tr", [tag(cell, text, class_=own, data_label=name, **direction(text)) for text, own, name in cells])

    letters = sum(max(len(cell_text(value)) for value in column) for column in zip(header, *rows, strict=True))
    sizes = " ".join(f"from{columns}" for columns in _WIDTHS if len(header) >= columns and letters > _NARROW)
    return tag("table", line("th", header), [line("td", row) for row in rows], class_=sizes)


def clock(seconds: float) -> str:
    whole = int(seconds)
    return f"{whole // 3600}:{whole // 60 % 60:02d}:{whole % 60:02d}"


def page(title: str, *body: object, script: str = "", is_served: bool = False) -> str:
    """Its policy lets it run only `script`, and fetch nothing, but from its own server if it `is_served`."""
    own = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = "default-src 'none'; img-src data:; media-src "
    policy += "'self'; connect-src 'self'" if is_served else "data: file:"
    policy += f"; style-src 'unsafe-inline'; script-src 'sha256-{own}'"
    head = [
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name_="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", Html(_STYLE)),
    ]
    return "<!doctype html>" + tag(
        "html", tag("head", head), tag("body", tag("h1", title), *body, tag("script", Html(script))), lang="en"
    )
