"""A run's harvest in its report: its sources, and each recording's timeline of shown, said and kept."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from tickerasr.files import read_bytes, read_json
from tickerasr.harvest.review.answers import answers_path
from tickerasr.harvest.review.changes import CHANGES
from tickerasr.harvest.sounds import read_repeats
from tickerasr.harvest.sources import machine_written
from tickerasr.runs.report.page import Figure, Html, clock, html_table, tag

_CONTENT = ("segments", "text")
_WIDTH = 960  # pixels
_LISTED = 10  # repeats
_BAR = 12  # pixels
_ROWS = {"shown": 0, "said": 42, "kept": 58}  # the top of each
_SHOWN = "#2f6fb7"
_UNHEARD = "#b3261e"
_LINK = "#dbe6f4"
_SOUND = "#d5dae1"
_SAID = "#7fb89a"
_KEPT = "#1d6b40"
_LEGEND = (
    "Shown: each story while it was on screen, in red if it was never heard. Said: all sound in grey, and in green "
    "where a story was heard. Kept: the utterances of the harvest. Point at a story to see its text."
)


def harvest_section(work: Path) -> Iterator[Html]:
    folder = harvest_folder(work / "data")
    if folder:
        timelines = read_json(folder / "timeline.json")
        yield from _yields(folder / "sources.json")
        yield from _repeats(folder)
        yield from _machine_written(work)
    elif (work / "data" / "paired" / "timeline.json").exists():
        by_durations = read_json(work / "data" / "paired" / "timeline.json")
        timelines = {name: _from_durations(timeline) for name, timeline in by_durations.items()}
    else:
        return
    yield tag("p", _LEGEND, class_="note")
    for name, timeline in timelines.items():
        yield _figure(name, timeline, confirmed=bool(folder))


def harvest_folder(data: Path) -> Path | None:
    """In egs/loose_text, data/harvested is a copy of one round's corpus."""
    if (data / "harvested" / "timeline.json").exists():
        return data / "harvested"
    if not (data / "harvested" / "segments").exists():
        return None
    kept = [read_bytes(data / "harvested" / name) for name in _CONTENT]
    rounds = [path.parent for path in sorted(data.glob("harvest*/timeline.json"))]
    if answers_path(data.parent).exists():  # a review may have changed nothing in a round
        rounds.sort(key=lambda folder: not (folder / CHANGES).exists())
    whole = (folder for folder in rounds if (folder / "segments").exists())
    return next((folder for folder in whole if [read_bytes(folder / name) for name in _CONTENT] == kept), None)


def _yields(path: Path) -> Iterator[Html]:
    sources = read_json(path) if path.exists() else {}
    rows = [
        [name, each["words"], each["words_kept"], Figure(f"{each['minutes']:.1f}")] for name, each in sources.items()
    ]
    if rows:
        yield html_table(["source", "words", "words harvested", "minutes"], rows)
    if len(rows) > 1:
        yield tag("p", "Speech that several sources have is harvested once, and counts for one.", class_="note")


def _repeats(folder: Path) -> Iterator[Html]:
    repeats = sorted(read_repeats(folder), key=lambda repeat: -repeat.span.duration)
    if repeats:
        minutes = sum(repeat.span.duration for repeat in repeats) / 60
        yield tag("p", f"{minutes:.1f} minutes repeat other sound, and were left out. The longest of {len(repeats)}:")
        rows = [
            [
                f"{r.recording} {clock(r.span.start)}",
                clock(r.span.duration),
                f"{r.original} {clock(r.original_span.start)}",
            ]
            for r in repeats[:_LISTED]
        ]
        yield html_table(["left out", "length", "the copy that was kept"], rows)


def _machine_written(work: Path) -> Iterator[Html]:
    signs = machine_written(work / "data" / "read")
    if signs:
        yield tag("p", "A machine wrote the subtitles of these recordings, so they may have its errors.")
        yield html_table(["recording", "because"], sorted(signs.items()))


def _from_durations(timeline: Mapping[str, Any]) -> dict[str, Any]:
    """From the timeline of pairing by durations."""
    stories = [
        {"text": story["id"], "shown": [story["shown"]], "said": [story["spoken"]] if story["spoken"] else []}
        for story in timeline["stories"]
    ]
    return {"sound": timeline["speech"], "stories": stories, "kept": []}


def _figure(name: str, timeline: Mapping[str, Any], confirmed: bool) -> Html:
    showings = [span for story in timeline["stories"] for span in story["shown"]]
    duration = max((end for _, end in (*timeline["sound"], *showings)), default=1)
    scale = _WIDTH / duration

    def x(seconds: float) -> str:
        return f"{seconds * scale:.1f}"

    def bar(span: Sequence[float], row: str, colour: str, text: str = "") -> Html:
        hint = tag("title", f"{clock(span[0])} to {clock(span[1])} {text}".strip())
        width = f"{(span[1] - span[0]) * scale:.1f}"
        return tag("rect", hint, x=x(span[0]), y=_ROWS[row], width=width, height=_BAR, fill=colour)

    def link(shown: Sequence[float], said: Sequence[float]) -> Html:
        top = [f"{x(seconds)},{_BAR}" for seconds in shown]
        bottom = [f"{x(seconds)},{_ROWS['said']}" for seconds in reversed(said)]
        return tag("polygon", points=" ".join(top + bottom), fill=_LINK)

    shapes = [bar(span, "said", _SOUND) for span in timeline["sound"]]
    for story in timeline["stories"]:
        shapes += [bar(span, "shown", _SHOWN if story["said"] else _UNHEARD, story["text"]) for span in story["shown"]]
        for said in story["said"]:
            shapes.append(bar(said, "said", _SAID, story["text"]))
            if story["shown"]:
                shapes.append(link(min(story["shown"], key=lambda shown: abs(shown[0] - said[0])), said))
    shapes += [bar(span, "kept", _KEPT) for span in timeline["kept"]]

    kept = sum(end - start for start, end in timeline["kept"])
    outcome = f": {clock(kept)} kept" if kept else ": nothing kept, as its text was not heard"
    height = _ROWS["kept"] + _BAR + 3
    # Only its time shrinks on a narrow screen, and the labels stand outside it.
    size = {"viewBox": f"0 0 {_WIDTH} {height}", "height": height, "preserveAspectRatio": "none"}
    labels = [tag("span", row, style=f"top: {top}px") for row, top in _ROWS.items()]
    drawing = tag("svg", shapes, role="img", aria_label=f"The timeline of {name}", **size)
    picture = tag("div", labels, drawing, class_="timeline")
    return tag("figure", picture, tag("figcaption", f"{name}, {clock(duration)}{outcome if confirmed else ''}"))
