"""A harvest as a listener's answers leave it, and the test set that they make."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from tickerasr.audio.repeats import Repeat
from tickerasr.audio.speech import Span
from tickerasr.formats.datadir import DataDir, Utterance
from tickerasr.harvest.rereadings import same_texts
from tickerasr.review.answers import HARVEST, SPEECH, UNUSABLE, Answer

_TOUCHING = 0.15  # seconds that two utterances may share, in their margins

Words = Callable[[str], list[str]]


def at_kept_copies(answers: Sequence[Answer], repeats: Sequence[Repeat]) -> list[Answer]:
    """A recording that was added later may hold the copy of a clip that is harvested now."""

    def moved(answer: Answer) -> Answer:
        clip = answer.clip
        for repeat in repeats:
            if repeat.recording == clip.recording and repeat.span.overlap(clip.span) > clip.span.duration / 2:
                start, end = (round(max(time + repeat.offset, 0), 2) for time in clip.span)
                return replace(answer, clip=replace(clip, recording=repeat.original, start=start, end=end))
        return answer

    return list(map(moved, answers))


def true_test_set(answers: Sequence[Answer], sounds: Mapping[str, Path], to_words: Words) -> DataDir:
    own = [answer for answer in answers if answer.clip.sample == SPEECH and answer.clip.recording in sounds]
    utterances = [u for u in (_utterance(answer, "t", to_words) for answer in own) if u.text]
    return DataDir([], {name: str(sound) for name, sound in sounds.items()}).subset(sorted(utterances, key=_id))


def corrected(
    harvest: DataDir, answers: Sequence[Answer], sounds: Mapping[str, Path], to_words: Words, test: DataDir
) -> DataDir:
    """A checked clip takes the place of what was harvested there. What shares sound or a text with `test` goes."""
    by_recording = harvest.by_recording()
    for answer in (each for each in answers if each.clip.sample == HARVEST and each.clip.recording in sounds):
        own = by_recording.setdefault(answer.clip.recording, [])
        overlaps = {u: _overlap(u, answer.clip.span) for u in own}
        replaced = [u for u in own if overlaps[u] > _TOUCHING]
        new = _utterance(answer, "c", to_words)
        nearest = max(replaced, key=overlaps.__getitem__, default=new)
        own[:] = [u for u in own if u not in replaced]
        own += [replace(new, id=nearest.id, speaker=nearest.speaker)] * bool(new.text)
    tested = test.by_recording()
    kept = [
        u
        for name, own in by_recording.items()
        for u in own
        if all(_overlap(u, Span(t.start, t.start + t.duration)) <= 0 for t in tested.get(name, ()))
    ]
    test_ids = set(map(_id, test))
    groups = same_texts(DataDir([*kept, *test]))
    reread = {u.id for readings in groups if test_ids.intersection(map(_id, readings)) for u in readings}
    recordings = {name: str(sound) for name, sound in sounds.items()} | harvest.recordings
    return DataDir([], recordings).subset(sorted((u for u in kept if u.id not in reread), key=_id))


def _utterance(answer: Answer, mark: str, to_words: Words) -> Utterance:
    clip = answer.clip
    speaker = f"{clip.recording}-{mark}"
    text = "" if answer.verdict == UNUSABLE else " ".join(to_words(answer.text))
    key = f"{speaker}-{round(100 * clip.start):08d}-001"
    return Utterance(key, speaker, clip.recording, clip.start, clip.end, text, confidence=1.0)


def _overlap(utterance: Utterance, span: Span) -> float:
    return Span(utterance.start, utterance.start + utterance.duration).overlap(span)


def _id(utterance: Utterance) -> str:
    return utterance.id
