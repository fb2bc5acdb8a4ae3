"""A page of search hits, each of which plays its recording from that moment."""

from collections.abc import Sequence

from tickerasr.runs.report.page import Html, clock, direction, embedded, page, tag
from tickerasr.search.query import Hit

_LEAD = 1.0  # seconds played before the word
_JAVASCRIPT = """
const video = document.querySelector("video"), note = document.querySelector("#player p");
video.onerror = () => {
  note.textContent = "The file has moved, or this browser can't play its format. MP4 and WebM work.";
};
for (const hit of document.querySelectorAll(".hit")) hit.onclick = () => {
  document.querySelector("[aria-current]")?.removeAttribute("aria-current");
  hit.setAttribute("aria-current", "true");
  note.textContent = "";
  video.hidden = false;
  video.src = hit.dataset.source;
  video.play().catch(() => {});
};
"""


def _button(hit: Hit, frame: bytes | None) -> Html:
    words = [[tag("mark", word) if matched else word, " "] for word, matched in hit.snippet]
    snippet = tag("span", words, class_="snippet", **direction(hit.text))
    place = tag("span", f"{hit.path.name} at {clock(hit.time)}, {hit.kind}", class_="note")
    picture = tag("img", src=embedded("image/jpeg", frame), alt="") if frame else ""
    source = f"{hit.path.absolute().as_uri()}#t={max(hit.time - _LEAD, 0):.2f}"
    return tag("button", picture, tag("span", place, snippet), class_="hit", data_source=source)


def hits_page(query: str, hits: Sequence[Hit], frames: Sequence[bytes | None]) -> str:
    buttons = [_button(hit, frame) for hit, frame in zip(hits, frames, strict=True)]
    advice = "Choose a hit to play it." if hits else "Nothing was found."
    player = tag(
        "div", tag("video", controls="", hidden=""), tag("p", advice, class_="note", role="status"), id="player"
    )
    return page(f"Search: {query}", player, buttons, script=_JAVASCRIPT)
