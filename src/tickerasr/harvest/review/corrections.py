"""A harvest as a listener's answers leave it, and the test set that they make."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from tickerasr.harvest.rereadings import same_texts
from tickerasr.harvest.review.answers import HARVEST, SPEECH, TOUCHING, UNUSABLE, Answer
from tickerasr.harvest.review.overlaps import Words
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.speech.audio.repeats import Repeat
from tickerasr.timed.spans import Span


def at_kept_copies(answers: Iterable[Answer], repeats: Sequence[Repeat]) -> Iterator[Answer]:
    """A recording that was added later may hold the copy of a clip that is harvested now.

    What is unusable is so in every place, however little of it is repeated there.
    """

    def moved(answer: Answer, repeat: Repeat, span: Span) -> Answer:
        start, end = (round(max(time + repeat.offset, 0), 2) for time in span)
        return replace(answer, clip=replace(answer.clip, recording=repeat.original, start=start, end=end))

    for answer in answers:
        span = answer.clip.span
        own = [each for each in repeats if each.recording == answer.clip.recording and each.span.overlap(span)]
        most = next((each for each in own if each.span.overlap(span) > span.duration / 2), None)
        yield moved(answer, most, span) if most else answer
        if answer.verdict == UNUSABLE:
            yield from (moved(answer, each, each.within(span).span) for each in own if each is not most)
            if most and most.span.overlap(span) < span.duration - TOUCHING:
                yield answer


def true_test_set(answers: Sequence[Answer], sounds: Mapping[str, Path], to_words: Words) -> DataDir:
    own = [answer for answer in answers if answer.clip.sample == SPEECH]
    return _data((u for u in (_utterance(answer, "t", to_words) for answer in own) if u.text), sounds)


def corrected(utterances: Iterable[Utterance], answers: Sequence[Answer], to_words: Words) -> list[Utterance]:
    """A checked clip takes the place of what was harvested there, and an unusable one leaves nothing."""
    by_recording = DataDir(list(utterances)).by_recording()
    for answer in (each for each in answers if each.clip.sample == HARVEST or each.verdict == UNUSABLE):
        own = by_recording.setdefault(answer.clip.recording, [])
        overlaps = {u: u.span.overlap(answer.clip.span) for u in own}
        replaced = [u for u in own if overlaps[u] > TOUCHING]
        new = _utterance(answer, "c", to_words)
        nearest = max(replaced, key=overlaps.__getitem__, default=new)
        own[:] = [u for u in own if u not in replaced]
        if new.text:
            own.append(replace(new, id=nearest.id, speaker=nearest.speaker))
    return [utterance for own in by_recording.values() for utterance in own]


def apart_from(test: DataDir, utterances: Sequence[Utterance], sounds: Mapping[str, Path]) -> DataDir:
    """Less those that share sound or a text with the test set."""
    tested = test.by_recording()
    kept = [u for u in utterances if not any(u.span.overlap(t.span) for t in tested.get(u.recording, ()))]
    test_ids = {u.id for u in test}
    groups = same_texts(DataDir([*kept, *test]))
    reread = {u.id for readings in groups if any(u.id in test_ids for u in readings) for u in readings}
    return _data((u for u in kept if u.id not in reread), sounds)


def _data(utterances: Iterable[Utterance], sounds: Mapping[str, Path]) -> DataDir:
    recordings = {name: str(sound) for name, sound in sounds.items()}
    return DataDir([], recordings).subset(sorted(utterances, key=lambda utterance: utterance.id))


def _utterance(answer: Answer, mark: str, to_words: Words) -> Utterance:
    clip = answer.clip
    speaker = f"{clip.recording}-{mark}"
    text = "" if answer.verdict == UNUSABLE else " ".join(to_words(answer.text))
    key = f"{speaker}-{round(100 * clip.start):08d}-001"
    return Utterance(key, speaker, clip.recording, clip.start, clip.end, text, confidence=1.0)
