"""Self-contained HTML. Every string is escaped unless `tag` made it, so users' text can't become markup."""

import base64
import hashlib
import html
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from tickerasr.formats.spacing import is_right_to_left
from tickerasr.report.tables import cell_text

_VOID = {"img", "meta", "br"}
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #d5dae1 } h3 { margin-bottom: .3rem } nav a { margin-right: 1rem }
table { border-collapse: collapse; display: block; overflow-x: auto; font-variant-numeric: tabular-nums }
td, th { padding: .2rem .7rem; text-align: start; border-bottom: 1px solid #e6e9ee } .snippet { display: block; text-align: start } .number { text-align: right }
img, video, svg { max-width: 100% } figure { margin: .8rem 0 } figcaption, .note { color: #586273 } audio { height: 2rem }
mark { background: #ffdf8a } .strip { overflow-x: auto; border: 1px solid #d5dae1; margin: .5rem 0 } .strip svg { max-width: none; display: block }
.doubt { fill: #b3261e; text-decoration: underline; font-weight: 600 } .row { display: flex; flex-wrap: wrap; gap: 0 2rem; align-items: start }
.hit { display: flex; gap: 1rem; width: 100%; padding: .5rem; font: inherit; text-align: left; background: none; border: 0; border-bottom: 1px solid #e6e9ee; cursor: pointer; overflow-wrap: anywhere }
.hit:hover, .hit[aria-current] { background: #eef3fb } .hit img { width: 9rem; align-self: start } #player { position: sticky; top: 0; background: #fff } #player video { max-height: 40vh }
"""  # noqa: E501


class Html(str):
    """Markup that is safe as it stands."""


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
    numeric = [any(isinstance(row[at], int | float | list) for row in rows) for at in range(len(header))]

    def line(cell: str, values: Sequence[Any]) -> Html:
        texts = [value if isinstance(value, Html) else cell_text(value) for value in values]
        pairs = zip(texts, numeric, strict=True)
        return tag("tr", [tag(cell, text, class_="number" * flag, **direction(text)) for text, flag in pairs])

    return tag("table", line("th", header), [line("td", row) for row in rows])


def clock(seconds: float) -> str:
    whole = int(seconds)
    return f"{whole // 3600}:{whole // 60 % 60:02d}:{whole % 60:02d}"


def is_our_page(path: Path) -> bool:
    with open(path, "rb") as stream:
        return b"; img-src data:; media-src data: file:; style-src " in stream.read(1000)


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
