"""Setting part of a corpus aside."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.kaldi.formats.datadir import DataDir, Utterance

HELD_OUT = "held_out"  # in a data directory: the recordings of which nothing may be learnt
HELD_STORIES = "held_stories"  # likewise, in a set that is to stay as it is
_MOST_SECONDS = 3600.0
_FEWEST_SPEAKERS = 5
_LEAST_TIMES = 0.5  # this and the next bound what is held out, as multiples of what was asked for
_MOST_TIMES = 2.5
_UNEVEN = 1.6  # but of a few units, one of up to this many times the mean length can be spared,
_MOST_SHARE = 0.4  # if it is no more than this of the whole


def story_of(utterance: Utterance) -> str:
    """A harvested utterance's id is its speaker, its story and a count. A story may have several speakers."""
    name = utterance.id.rpartition("-")[0]
    is_found_speaker = utterance.speaker.startswith(f"{utterance.recording}-")
    return name.replace(utterance.speaker, utterance.recording, 1) if is_found_speaker else name


UNITS: dict[str, Callable[[Utterance], str]] = {
    "speaker": lambda utterance: utterance.speaker,
    "recording": lambda utterance: utterance.recording,
    "story": story_of,
    "utterance": lambda utterance: utterance.id,
}


class Division(NamedTuple):
    rest: DataDir
    held: DataDir
    unit: str  # what was kept whole


def hold_out(
    data: DataDir, share: float, *units: str, kept: Collection[str] = (), preferred: Collection[str] = ()
) -> Division:
    """About a `share` of the data, in the first of the `units` that can be spared whole, or else in utterances.

    Units are drawn in the order of their names' digests, so the choice hangs on no setting and on no other name.
    The recordings in `kept` were held out before, and stay so. Those in `preferred` are drawn first.
    """
    share = min(share, _MOST_SECONDS / max(data.duration, 1))
    for unit in (*units, "utterance"):
        seconds: dict[str, float] = defaultdict(float)
        for utterance in data:
            seconds[UNITS[unit](utterance)] += utterance.duration or 1.0
        if len(seconds) < (_FEWEST_SPEAKERS if unit == "speaker" else 2):
            continue
        chosen = _drawn(seconds, share, *((kept, preferred) if unit == "recording" else ((), ())))
        if not chosen and unit == "utterance":
            chosen = {min(seconds, key=lot)}
        if chosen:
            rest, held = ([u for u in data if (UNITS[unit](u) in chosen) == wanted] for wanted in (False, True))
            return Division(data.subset(rest), data.subset(held), unit)
    raise TickerAsrError("There is only one utterance, so none can be held out. Add more recordings.")


def as_before(data: DataDir, recordings: Collection[str], stories: Collection[str]) -> Division | None:
    """With just these held out. None if that leaves either side empty."""
    is_held = [u.recording in recordings or story_of(u) in stories for u in data]
    rest, held = (data.subset(u for u, own in zip(data, is_held, strict=True) if own == w) for w in (False, True))
    return Division(rest, held, "recording" if recordings else "story") if len(rest) and len(held) else None


def _drawn(seconds: Mapping[str, float], share: float, kept: Collection[str], preferred: Collection[str]) -> set[str]:
    """Nothing, if every unit is too long to spare or all the others are scraps."""
    total = sum(seconds.values())
    most = total * max(_MOST_TIMES * share, min(_UNEVEN / len(seconds), _MOST_SHARE))
    chosen = seconds.keys() & set(kept)
    if len(chosen) == len(seconds):  # the others have been removed, and something must be left to learn from
        chosen = set()
    # A set that has been used for comparing runs is added to only when it has become far too small.
    count = len(chosen) or max(round(share * len(seconds)), 1)
    held = sum(seconds[name] for name in chosen)
    is_kept = bool(chosen)
    for name in sorted(seconds.keys() - chosen, key=lambda name: (name not in preferred, lot(name))):
        if len(chosen) >= count and held >= _LEAST_TIMES * share * total:
            break
        if held + seconds[name] <= most and len(chosen) + 1 < len(seconds):
            chosen.add(name)
            held += seconds[name]
    return chosen if is_kept or held >= _LEAST_TIMES * share * total else set()


def lot(name: str) -> bytes:
    return hashlib.sha256(name.encode(errors="surrogateescape")).digest()


def held_out_recordings(held: Path, rest: Path) -> set[str]:
    """Those that are kept whole in `held`. With no list, as in a user's own test set, they are those not in `rest`."""
    if (held / HELD_OUT).exists():
        return set(read_lines(held / HELD_OUT))
    return DataDir.read_if_any(held).by_recording().keys() - DataDir.read_if_any(rest).by_recording().keys()
