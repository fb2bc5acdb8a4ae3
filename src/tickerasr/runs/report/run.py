"""report.html: whatever a work directory holds, at a glance."""

import random
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, read_lines
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.media.audio import RATE, read_audio, wav_length
from tickerasr.media.encode import mp3_bytes
from tickerasr.runs.report.glossary import explained
from tickerasr.runs.report.harvest import harvest_folder, harvest_section
from tickerasr.runs.report.opening import changes_of_run, opening
from tickerasr.runs.report.page import Html, clock, embedded, html_table, page, tag
from tickerasr.runs.report.places import places_section
from tickerasr.runs.report.plots import line_plot
from tickerasr.runs.report.results import read_results
from tickerasr.runs.report.rounds import rounds_section
from tickerasr.runs.report.tables import kept_note, result_rows
from tickerasr.runs.report.ticker import ticker_section
from tickerasr.work.outputs.folders import write_note

T = TypeVar("T")
_CLIPS = 6
_CLIP_SECONDS = 15.0
_CONFUSIONS = 12
_CONTEXT = 0.5  # seconds either side of what was dropped, which may be one short word
_SAMPLE = 20  # utterances of the harvest to listen to
_DROPPED = re.compile(r"(\S+) ([\d.]+) ([\d.]+) (.*?) \| ?(.*)")  # as `Utterance.described` writes it


def write_report(work: Path, title: str = "") -> None:
    write_note(work / "report.html", [run_report(work, title or work.absolute().name)])


def run_report(work: Path, recipe: str) -> str:
    sections = {
        "The corpus": _corpus(work),
        "What the review changed": _changed(work),
        "Results": _results(work),
        "Round by round": rounds_section(work),
        "Stories and speech": harvest_section(work),
        "Dropped": _dropped(work),
        "Text in the pictures": places_section(work),
        "Tickers": ticker_section(work),
        "Training": _training(work),
        "Confusions": _confusions(work),
    }
    filled = {title: parts for title, section in sections.items() if (parts := list(section))}
    links = tag("nav", [tag("a", title, href=f"#s{at}") for at, title in enumerate(filled)])
    body = [tag("section", tag("h2", title), parts, id=f"s{at}") for at, (title, parts) in enumerate(filled.items())]
    return page(f"tickerasr: {recipe}", tag("header", list(opening(work))), links, body)


def _files(work: Path, *patterns: str) -> list[Path]:
    """Less those of steps that are unfinished."""
    found = (path for pattern in patterns for path in work.glob(pattern))
    return sorted(path for path in found if not any(part.startswith(".") for part in path.relative_to(work).parts))


def _results(work: Path) -> Iterator[Html]:
    results = read_results(work)
    if results:
        yield tag("p", f"Measured on {next(iter(results.values()))['data']}. {kept_note(results)}".rstrip())
        # Rows about a corpus have columns of their own, and one table for both would be twice as wide.
        of_corpora = {name: row for name, row in results.items() if "minutes" in row or "wrong" in row}
        others = {name: row for name, row in results.items() if name not in of_corpora}
        yield from (html_table(*result_rows(own)) for own in (others, of_corpora) if own)
        yield tag("ul", [tag("li", tag("b", term), f": {meaning}") for term, meaning in explained(results)])
    for path in _files(work, "*.png", "exp/*/*.png"):
        yield tag("img", src=embedded("image/png", path.read_bytes()), alt=path.stem.replace("_", " "))


def _spread(items: Sequence[T], count: int) -> Sequence[T]:
    return items[:: max(len(items) // count, 1)][:count]


def _clip(sound: str | Path, start: float, end: float) -> Html | str:
    if not wav_length(Path(sound)):
        return ""
    samples = read_audio(Path(sound), RATE, start, min(end, start + _CLIP_SECONDS))
    if not len(samples):
        return ""
    try:
        return tag("audio", controls="", preload="metadata", src=embedded("audio/mpeg", mp3_bytes(samples, RATE)))
    except TickerAsrError:  # an ffmpeg of the user's own may have no MP3 encoder
        return ""


def _corpus(work: Path) -> Iterator[Html]:
    names: tuple[str, ...] = ("harvested", "verbatim", "spotted", "train", "dev", "test")
    if changes_of_run(work).answers:
        names += ("reviewed",)
    parts = {name: data for name in names if (data := DataDir.read_if_any(work / "data" / name))}
    corpus = parts.get("harvested") or parts.get("train")
    if corpus:
        yield tag("h3", "A random sample")
        chosen = random.Random(0).sample(corpus.utterances, min(_SAMPLE, len(corpus)))
        rows = []
        for u in sorted(chosen, key=lambda utterance: utterance.id):
            clip = _clip(corpus.recordings[u.recording], *u.span)
            rows.append([f"{u.recording} {clock(u.start)}", clip, u.text, u.confidence])
        header = ["where", "sound", "text", "confidence"]
        columns = len(header) - all(u.confidence is None for u in chosen)
        yield html_table(header[:columns], [row[:columns] for row in rows])
    if parts:
        yield tag("h3", "Its parts")
        yield html_table(["data/", "content"], [[name, data.summary()] for name, data in parts.items()])


def _changed(work: Path) -> Iterator[Html]:
    changes = changes_of_run(work)
    fates = {"corrected": "corrected", "unusable": "removed as unusable", "tested": "taken out for the test set"}
    if changes.utterances:
        yield html_table(
            ["what happened", "utterances"], [[fate, len(changes.of_kind(kind))] for kind, fate in fates.items()]
        )
    if corrections := changes.of_kind("corrected"):
        if len(corrections) > _SAMPLE:
            yield tag("p", f"These are {_SAMPLE} of the corrections. review.json has them all.", class_="note")
        rows = [[f"{c.recording} {clock(c.start)}", c.old, c.new] for c in _spread(corrections, _SAMPLE)]
        yield html_table(["where", "before", "now"], rows)


def _dropped(work: Path) -> Iterator[Html]:
    harvest = harvest_folder(work / "data")
    for path in _files(work, "data/*/dropped"):
        # Som's pairing is only a comparison, or a first guess. Other harvests are earlier forms of this one.
        is_earlier = harvest not in (None, path.parent) and path.with_name("timeline.json").exists()
        listed = {} if path.parent.name == "durations" or is_earlier else read_table(path)
        if not listed:
            continue
        matches = {key: _DROPPED.fullmatch(rest) for key, rest in listed.items()}
        reasons = Counter(re.sub(r" \(.*\)", "", match[4] if match else listed[key]) for key, match in matches.items())
        yield tag("h3", f"data/{path.parent.name}/dropped")
        yield html_table(["reason", "count"], reasons.most_common())
        rows = []
        for match in _spread(list(filter(None, matches.values())), _CLIPS):
            name, start, end, reason, text = match.groups()
            clip = _clip(work / "audio" / name / "sound.wav", max(float(start) - _CONTEXT, 0), float(end) + _CONTEXT)
            rows.append([f"{name} {clock(float(start))}", clip, reason, text])
        if rows:
            yield html_table(["where", "sound", "reason", "text"], rows)


def _training(work: Path) -> Iterator[Html]:
    paths = [path for path in _files(work, "exp/*/history.json") if path.parent.name != "glyphs"]
    histories = {path.parent.name: read_json(path) for path in paths}
    for key, label in (("log_likelihood", "log likelihood a frame"), ("gaussians", "Gaussians"), ("mmi", "MMI a step")):
        own = {name: rows for name, rows in histories.items() if key in rows[0]}
        series = {name: [(at, row[key]) for at, row in enumerate(rows, 1)] for name, rows in own.items()}
        if series:
            yield tag(
                "img", src=embedded("image/png", line_plot(series, "pass", label)), alt=f"{label}, by pass", width=480
            )


def _confusions(work: Path) -> Iterator[Html]:
    """Of the two test decodes with the fewest errors."""
    decodes = [path.parent for path in _files(work, "exp/*/decode_*_test/result.json")]
    tables = []
    for folder in sorted(decodes, key=lambda folder: read_json(folder / "result.json")["wer"])[:2]:
        rows = [line.split() for line in read_lines(folder / "scoring_kaldi" / "wer_details" / "ops")][:_CONFUSIONS]
        content = html_table(["error", "said", "heard", "count"], [[*row[:3], int(row[3])] for row in rows])
        tables.append(tag("div", tag("h3", str(folder.relative_to(work / "exp"))), content if rows else "No errors."))
    if tables:
        yield tag("div", tables, class_="row")
