"""Linguists' annotations: Praat's TextGrid and ELAN's EAF. Of their tiers, those that hold what is said are taken."""

import bisect
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from tickerasr.progress import some_names
from tickerasr.timed.parsed import Parsed, Unusable, as_number, lines_of, one_part
from tickerasr.timed.safe_xml import parse_xml
from tickerasr.timed.words import Cue

# Praat reads only quoted texts and free-standing numbers, so its long and its short form are the same to it.
_TOKEN = re.compile(r'"((?:[^"]++|"")*+)"|(?<![^\s=])(-?\d[\d.,eE+-]*+)(?!\S)|![^\n]*+')
_PAUSES = {"sil", "sp", "spn", "<sil>", "<p:>", "<p>", "<eps>", "<usb>", "silent", "silence", "sounding", "pause", "#"}
_OTHER_TIER = re.compile(
    r"(?<![a-z])(?:phones?|phonemes?|phon|segments?|syll\w*|mau|kan|confidence|tones?|pos|ps|gloss\w*|gls?|g[en]"
    r"|morph\w*|mb|translat\w*|traduc\w*|tradu[çz]\w*|übersetzung|перевод|free|ft\w?|notes?|nt|comments?|comm|ref"
    r"|segnum|gestures?|gaze|events?|noises?|english|eng)(?![a-z])"
)
_SPEECH_TIER = re.compile(r"(?<![a-z])(?:transcri\w*|utterances?|sentences?|phrases?|ort\w*|text|txt?|words?)(?![a-z])")
_AT_ONCE = 0.5  # of a tier's time; one that shares more with those taken is another view of the same speech
_SHORTEST_WORD = 0.11  # seconds, as a rule; a tier of shorter labels is of phones
_MOST_TIERS = 1000


class _Tier(NamedTuple):
    name: str
    cues: list[Cue]
    speaker: str = ""


def parse_textgrid(text: str) -> Parsed:
    found = (match for match in _TOKEN.finditer(text) if match.lastindex)
    tokens = (match[2] or match[1].replace('""', '"') for match in found)

    def take(count: int) -> list[str]:
        taken = list(itertools.islice(tokens, count))
        if len(taken) < count:
            raise Unusable("it is cut short")
        return taken

    if take(2)[1] != "TextGrid":
        raise Unusable("it is a Praat file, but no TextGrid")
    tiers = []
    for _ in range(int(as_number(take(3)[2], "a number of tiers"))):
        kind, name, _, _, size = take(5)
        rows = [take(3 if kind == "IntervalTier" else 2) for _ in range(int(as_number(size, "a tier's size")))]
        if kind == "IntervalTier":
            tiers.append(
                _Tier(name, [Cue(as_number(a, "a time"), as_number(b, "a time"), _said(c)) for a, b, c in rows])
            )
    return _speech_in(tiers)


def parse_eaf(text: str) -> Parsed:
    root = parse_xml(text)
    slots = _slots(root)
    spans: dict[str | None, tuple[float, float]] = {}
    for each in root.iter("ALIGNABLE_ANNOTATION"):
        start, end = (slots.get(each.get(f"TIME_SLOT_REF{number}")) for number in (1, 2))
        if start is None or end is None:
            raise Unusable(f"its annotation {each.get('ANNOTATION_ID', '')[:20]} has no time")
        spans[each.get("ANNOTATION_ID")] = start, end
    parents = {each.get("ANNOTATION_ID"): each.get("ANNOTATION_REF") for each in root.iter("REF_ANNOTATION")}

    def cue(annotation: Element) -> Cue:
        name = annotation.get("ANNOTATION_ID")
        for _ in range(20):
            if name in spans:
                return Cue(*spans[name], _said(annotation.findtext("ANNOTATION_VALUE", "")))
            name = parents.get(name)
        raise Unusable("an annotation refers to none that has a time")

    tiers = [
        _Tier(
            tier.get("TIER_ID", ""), _joined(list(map(cue, tier.findall("ANNOTATION/*")))), tier.get("PARTICIPANT", "")
        )
        for tier in sorted(root.findall("TIER"), key=lambda tier: "PARENT_REF" in tier.attrib)
    ]
    return _speech_in(tiers)


def _slots(root: Element) -> dict[str | None, float]:
    """In seconds of the recording. A slot with no time takes that of the one before."""
    origins = [each.get("TIME_ORIGIN", "0") for each in root.iter("MEDIA_DESCRIPTOR")]
    origin = as_number(origins[0], "a time") if origins else 0.0
    times = {}
    time = 0.0
    for slot in root.iter("TIME_SLOT"):
        time = as_number(slot.get("TIME_VALUE", time), "a time")
        times[slot.get("TIME_SLOT_ID")] = (time + origin) / 1000
    return times


def _joined(cues: list[Cue]) -> list[Cue]:
    """Annotations that divide another have its times."""
    groups = itertools.groupby(cues, lambda cue: (cue.start, cue.end))
    return [Cue(a, b, lines_of(" ".join("\n".join(cue.lines) for cue in group))) for (a, b), group in groups]


def _said(label: str) -> list[str]:
    return [] if label.strip().lower() in _PAUSES else lines_of(label)


def _speech_in(tiers: Sequence[_Tier]) -> Parsed:
    """A tier for each speaker. Their words, phones and translations lie over the same time, and are left out."""
    if len(tiers) > _MOST_TIERS:
        raise Unusable(f"it has more than {_MOST_TIERS} tiers")
    tiers = [tier._replace(cues=sorted(cue for cue in tier.cues if cue.lines)) for tier in tiers]
    tiers = [tier for tier in tiers if tier.cues]
    likely = [tier for tier in tiers if _may_be_speech(tier)]
    if tiers and not likely:
        raise Unusable(f"none of its tiers ({_names(tiers)}) seems to hold the words. Name that one `transcription`")
    taken: list[_Tier] = []
    for tier in sorted(likely, key=lambda tier: not _SPEECH_TIER.search(tier.name.lower())):
        if not any(_is_a_view_of(tier, other) for other in taken):
            taken.append(tier)
    note = f"of its tiers {_names(tiers)}, the speech was taken from {_names(taken)}"
    return one_part((cue for tier in taken for cue in tier.cues), note=note if len(taken) < len(tiers) else "")


def _may_be_speech(tier: _Tier) -> bool:
    name = tier.name.lower()
    if name.partition("@")[0] == "transcription":
        return True
    texts = [" ".join(cue.lines) for cue in tier.cues]
    are_names = all(" " not in text and any(map(str.isdecimal, text)) for text in texts) and len(texts) > 1
    lengths = sorted(cue.end - cue.start for cue in tier.cues)
    are_phones = 0 < lengths[len(lengths) // 2] < _SHORTEST_WORD and max(map(len, texts)) <= 4
    return not (_OTHER_TIER.search(name) or are_names or are_phones)


def _is_a_view_of(tier: _Tier, other: _Tier) -> bool:
    if tier.speaker and other.speaker and tier.speaker != other.speaker:
        return False
    if len(tier.cues) == len(other.cues) and all(a[:2] == b[:2] for a, b in zip(tier.cues, other.cues, strict=True)):
        return True
    seconds = [sum(cue.end - cue.start for cue in each.cues) for each in (tier, other)]
    return sum(_overlaps(tier.cues, other.cues)) > _AT_ONCE * max(seconds)


def _overlaps(cues: Sequence[Cue], others: Sequence[Cue]) -> Iterator[float]:
    """Within a tier, cues don't overlap. So a list of the time that it has filled so far answers each by bisection."""
    starts = [cue.start for cue in others]
    filled = list(itertools.accumulate((cue.end - cue.start for cue in others), initial=0.0))

    def filled_by(time: float) -> float:
        at = bisect.bisect(starts, time)
        return filled[at] - max(others[at - 1].end - time, 0) if at else 0.0

    return (filled_by(cue.end) - filled_by(cue.start) for cue in cues)


def _names(tiers: Sequence[_Tier]) -> str:
    return some_names((repr(tier.name[:30]) for tier in tiers), most=12)
