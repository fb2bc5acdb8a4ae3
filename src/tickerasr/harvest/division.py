"""The step that divides a data directory into what is learnt from and what is held out."""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tickerasr.files import read_lines, write_lines
from tickerasr.harvest.holdout import HELD_OUT, HELD_STORIES, as_before, held_out_recordings, hold_out, lot, story_of
from tickerasr.harvest.rereadings import on_one_side, same_texts
from tickerasr.harvest.speakers import by_new_voices, voices_in
from tickerasr.kaldi.formats.basis import Basis, Growth
from tickerasr.kaldi.formats.datadir import DataDir, core_files, has_speech
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.progress import say, warn
from tickerasr.work.step import Step

_FEWEST_ELIGIBLE = 10  # utterances
_MOST_OF_ELIGIBLE = 0.5
_MOST_COMPARED = 100  # recordings, each with all the others
_READ_AGAIN = "its text is also read on the other side of the division"


def divide(
    source: Path,
    rest_out: Path,
    held_out: Path,
    units: Sequence[str],
    share: float,
    *,
    whole_scripts: bool = False,
    not_from: Path | None = None,
    loose: Sequence[Path] = (),
    fixed: bool = False,
) -> None:
    """By the first of the `units` that can be spared whole. `not_from` lists recordings whose text is a machine's.

    With the `loose` speech that it was harvested from, recordings that have voices of their own are held out first.
    A `fixed` set is not added to as the data grows.
    """
    unheld = frozenset(read_table(not_from)) if not_from and not_from.exists() else frozenset()
    settings = [units[0], share, *filter(None, [*units[1:], whole_scripts, sorted(unheld), bool(loose), fixed])]
    steps = [Step(out, core_files(source), settings, method="hold_out") for out in (rest_out, held_out)]
    if all(step.is_current() for step in steps):
        return
    data = DataDir.read(source)
    basis = Basis.of(data, settings[:2])
    growth = basis.grown_from(held_out)
    if growth and growth.basis.has_grown and growth.added.isdisjoint(held_out_recordings(held_out, rest_out)):
        _keep_held_out(data, growth, *steps)
        return
    eligible = data.subset(u for u in data if u.recording not in unheld)
    if unheld and len(eligible) < _FEWEST_ELIGIBLE:
        warn(
            "a machine wrote nearly all of the subtitles, so some of them must serve for tuning and testing. The error "
            "rates then show only how far the two machines agree. `tickerasr review` makes a true test set."
        )
        eligible = data
        unheld = frozenset()
    share = min(share * len(data) / len(eligible), max(share, _MOST_OF_ELIGIBLE))
    earlier = held_out_recordings(held_out, rest_out)
    stories = set(read_lines(held_out / HELD_STORIES)) if fixed and (held_out / HELD_STORIES).exists() else set()
    division = as_before(eligible, earlier, stories) if fixed else None
    if not division:
        stories = set()
        preferred = _with_own_voices(data, loose) if any(map(has_speech, loose)) else ()
        division = hold_out(eligible, share, *units, kept=earlier, preferred=preferred)
    _, held, unit = division
    ids = {utterance.id for utterance in held}
    rest = data.subset(u for u in data if u.id not in ids)
    whole = set(held.by_recording()) if unit == "recording" else set()
    if whole_scripts:
        rest, held = on_one_side(rest, held, unheld)
    # No utterance follows its text out of a whole recording, or into the set of them.
    crossed = [*(u for u in rest if u.recording in whole), *(u for u in held if whole and u.recording not in whole)]
    dropped = {utterance.id: utterance.described(_READ_AGAIN) for utterance in crossed}
    with steps[0].building() as rest_draft, steps[1].building() as held_draft:
        for part, draft, out in ((rest, rest_draft, rest_out), (held, held_draft, held_out)):
            kept = part.subset(replace(u, features=None) for u in part if u.id not in dropped)
            kept.write(draft)
            say(f"{out}: {kept.summary()}")
        # One that yields nothing for now is still not to be learnt from.
        write_lines(held_draft / HELD_OUT, sorted(whole | (earlier - data.by_recording().keys())))
        if fixed and not whole:
            write_lines(held_draft / HELD_STORIES, sorted(stories | set(map(story_of, held))))
        basis.write(held_draft)
        if dropped:
            write_table(held_draft / "dropped", dropped)
    say(f"Held out by {unit}" + ("." if unit == units[0] else f", as no whole {units[0]} could be spared."))
    if whole:
        say(f"Not trained on: {' '.join(sorted(whole))}")


def _keep_held_out(data: DataDir, growth: Growth, rest: Step, held: Step) -> None:
    """What a network that learns on has learnt must stay in the rest. That gets all that is new, but for rereadings."""
    ids = {utterance.id for utterance in DataDir.read(held.out)}
    dropped = read_table(held.out / "dropped") if (held.out / "dropped").exists() else {}
    for readings in (each for each in same_texts(data) if any(u.id in ids for u in each)):
        dropped |= {u.id: u.described(_READ_AGAIN) for u in readings if u.recording in growth.added}
    with rest.building() as rest_draft, held.building() as held_draft:
        for step, draft in ((rest, rest_draft), (held, held_draft)):
            own = (u for u in data if (u.id in ids) == (step is held) and u.id not in dropped)
            kept = data.subset(replace(utterance, features=None) for utterance in own)
            kept.write(draft)
            say(f"{step.out}: {kept.summary()}")
        for path in filter(Path.exists, (held.out / HELD_OUT, held.out / HELD_STORIES)):
            shutil.copyfile(path, held_draft / path.name)
        growth.basis.write(held_draft)
        if dropped:
            write_table(held_draft / "dropped", dropped)


def _with_own_voices(data: DataDir, loose: Sequence[Path]) -> set[str]:
    voices = voices_in(data, loose)
    recordings = data.by_recording()
    return {
        name
        for name in sorted(recordings, key=lot)[:_MOST_COMPARED]
        if by_new_voices(data.subset(recordings[name]), DataDir([u for u in data if u.recording != name]), voices)
    }
