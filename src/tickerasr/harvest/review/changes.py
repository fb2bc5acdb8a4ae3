"""What a review changed in a harvest, and the harvest's own accounts brought into line with that."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from tickerasr.files import read_json, write_json
from tickerasr.harvest.review.answers import TOUCHING, UNUSABLE, Answer
from tickerasr.harvest.review.overlaps import Words
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.timed.spans import Span

CHANGES = "review.json"
_REASONS = {
    "unusable": "a listener found it unusable",
    "tested": "it is kept for the listener's test set",
}


@dataclass(frozen=True)
class Change:
    kind: str  # corrected, unusable, or tested: it shares its sound or its text with the test set
    id: str
    recording: str
    start: float
    end: float
    old: str
    new: str = ""


@dataclass(frozen=True)
class Changes:
    answers: list[str]  # the `mark` of each that was applied
    utterances: list[Change]
    unusable: list[tuple[str, float, float, str]]  # every such clip, harvested or not: its recording, span and text

    @classmethod
    def read(cls, harvest: Path) -> "Changes":
        if not (harvest / CHANGES).exists():
            return cls([], [], [])
        record = read_json(harvest / CHANGES)
        return cls(record["answers"], [Change(**each) for each in record["utterances"]], record["unusable"])

    def write(self, harvest: Path) -> None:
        write_json(harvest / CHANGES, asdict(self))

    def __str__(self) -> str:
        corrected, unusable, tested = (len(self.of_kind(kind)) for kind in ("corrected", "unusable", "tested"))
        return (
            f"Of the utterances, it corrected {corrected}, removed {unusable} as unusable, "
            f"and took {tested} out for its test set."
        )

    def of_kind(self, kind: str) -> list[Change]:
        return [change for change in self.utterances if change.kind == kind]

    def refused(self) -> list[Utterance]:
        """The unusable clips, from whose sound nothing may learn."""
        return [Utterance("", "", name, start, end, text) for name, start, end, text in self.unusable]

    def wrong_texts(self) -> list[Utterance]:
        """What the listener threw out or put right."""
        own = [change for change in self.utterances if change.kind != "tested"]
        return [*self.refused(), *(Utterance("", "", c.recording, c.start, c.end, c.old) for c in own)]


def mark(answer: Answer) -> str:
    content = ascii([answer.sound, answer.clip.sample, answer.verdict, answer.text])
    return hashlib.sha256(content.encode()).hexdigest()[:12]


def changes_between(
    before: DataDir, after: DataDir, answers: Sequence[Answer], given: Iterable[Answer], to_words: Words
) -> Changes:
    """`answers` are those that stand, and `given` all that were considered."""
    unusable = [answer.clip for answer in answers if answer.verdict == UNUSABLE]
    same = {(u.id, u.text) for u in after}
    by_recording = after.by_recording()
    found = []
    for u in (u for u in before if (u.id, u.text) not in same):
        span = u.span
        heirs = [each for each in by_recording.get(u.recording, ()) if each.span.overlap(span) > TOUCHING]
        is_refused = any(clip.recording == u.recording and clip.span.overlap(span) > TOUCHING for clip in unusable)
        kind = "unusable" if is_refused else "corrected" if heirs else "tested"
        new = " ".join(heir.text or "" for heir in heirs)
        found.append(Change(kind, u.id, u.recording, *span, u.text or "", new))
    clips = [(clip.recording, clip.start, clip.end, " ".join(to_words(clip.shown))) for clip in unusable]
    return Changes(sorted(map(mark, given)), found, clips)


def write_result(before: DataDir, after: DataDir, source: Path, out: Path) -> None:
    result = read_json(source / "result.json")
    minutes = after.duration / 60
    share = result["yield"] * minutes / (before.duration / 60) if len(before) else 0.0
    write_json(out / "result.json", result | {"minutes": round(minutes, 2), "yield": round(share, 2)})


def write_accounts(before: DataDir, after: DataDir, changes: Changes, source: Path, out: Path) -> None:
    """The timelines, the sources' yields and the list of what was dropped, from those in `source`."""
    changes.write(out)
    dropped = read_table(source / "dropped") if (source / "dropped").exists() else {}
    for c in (c for c in changes.utterances if c.kind in _REASONS):
        dropped[c.id] = Utterance(c.id, "", c.recording, c.start, c.end, c.old).described(_REASONS[c.kind])
    write_table(out / "dropped", dropped)
    timelines = read_json(source / "timeline.json")
    kept = after.by_recording()
    for name, timeline in timelines.items():
        timeline["kept"] = sorted(u.span for u in kept.get(name, ()))
    write_json(out / "timeline.json", timelines)
    if (source / "sources.json").exists():
        yields = read_json(source / "sources.json")
        for sign, utterances in ((-1, set(before) - set(after)), (1, set(after) - set(before))):
            for u, name in _with_sources(sorted(utterances, key=lambda u: u.id), timelines, list(yields)):
                yields[name]["words_kept"] = max(yields[name]["words_kept"] + sign * len(u.words), 0)
                yields[name]["minutes"] = max(round(yields[name]["minutes"] + sign * u.duration / 60, 4), 0)
        write_json(out / "sources.json", yields)


def _with_sources(
    utterances: Iterable[Utterance], timelines: Mapping[str, Any], sources: Sequence[str]
) -> Iterator[tuple[Utterance, str]]:
    """Each with the source of the story that was heard most during it."""
    for u in utterances if sources else ():
        heard = dict.fromkeys(sources, 0.0)
        for story in timelines.get(u.recording, {}).get("stories", ()):
            if (source := story.get("source", "crawl")) in heard:
                heard[source] += sum(Span(*said).overlap(u.span) for said in story["said"])
        yield u, max(heard, key=heard.__getitem__)
