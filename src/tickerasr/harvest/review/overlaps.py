"""One answer for each stretch of sound, where clips overlap.

What is unusable in one clip takes every clip that shares its sound along. Of two clips of one part, the later answer
counts. A clip of part 2 has the words of part 1's clips as its draft, so it follows their corrections.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from tickerasr.harvest.review.answers import SPEECH, UNUSABLE, Answer, latest

Words = Callable[[str], list[str]]


class Settled(NamedTuple):
    answer: Answer  # with the corrections that reach it from other clips
    overruled_by: Answer | None = None


def settle(history: Sequence[Answer], to_words: Words) -> list[Settled]:
    """Each clip's last answer, in the order of `latest`. `history` must be located."""
    answers = latest(history)
    ages = {answer.subject: at for at, answer in enumerate(history)}
    texts: dict[tuple, list[str]] = {}  # all that each clip's text has been
    for answer in history:
        texts.setdefault(answer.subject, []).extend([answer.clip.shown, answer.text])
    by_recording: dict[str, list[Answer]] = {}
    for answer in answers:
        by_recording.setdefault(answer.clip.recording, []).append(answer)

    def settled(answer: Answer) -> Settled:
        if answer.verdict == UNUSABLE:
            return Settled(answer)
        near = by_recording[answer.clip.recording]
        others = [other for other in near if other is not answer and other.clip.shares_sound(answer.clip)]
        overruled_by = next((other for other in others if other.verdict == UNUSABLE), None)
        for other in (other for other in others if other.verdict != UNUSABLE):
            is_later = ages[other.subject] > ages[answer.subject]
            if other.clip.sample == answer.clip.sample:
                agrees = not is_later
            elif answer.clip.sample == SPEECH:
                answer, agrees = _following(answer, other, texts[other.subject], to_words)
                agrees = agrees or not is_later
            else:
                agrees = True
            if not agrees:
                overruled_by = overruled_by or other
        return Settled(answer, overruled_by)

    return list(map(settled, answers))


def standing(history: Sequence[Answer], to_words: Words) -> list[Answer]:
    """The answers that count."""
    return [each.answer for each in settle(history, to_words) if not each.overruled_by]


def _following(typed: Answer, checked: Answer, its_texts: Sequence[str], to_words: Words) -> tuple[Answer, bool]:
    """A clip of part 2 with the correction of a clip of part 1 that it overlaps, and whether the two then agree."""
    new, draft, said = map(to_words, (checked.text, typed.clip.shown, typed.text))
    # One text may be part of another, so the longest that is found is the one that was there.
    versions = sorted([new, *filter(None, map(to_words, its_texts))], key=len, reverse=True)
    old = next((version for version in versions if _places(version, draft)), None)
    if old is None:
        is_inside = checked.clip.span.overlap(typed.clip.span) > checked.clip.span.duration / 2
        return typed, not is_inside or bool(_places(new, said))
    if old == new:
        return typed, True
    typed = replace(typed, clip=replace(typed.clip, shown=_with(draft, old, new)))
    if len(_places(old, said)) == 1 and not (len(new) > len(old) and _places(new, said)):
        return replace(typed, text=_with(said, old, new)), True
    return typed, bool(_places(new, said)) and len(_places(old, said)) < 2


def _places(run: list[str], words: list[str]) -> list[int]:
    return [at for at in range(len(words) - len(run) + 1) if words[at : at + len(run)] == run]


def _with(words: list[str], old: list[str], new: list[str]) -> str:
    at = _places(old, words)[0]
    return " ".join([*words[:at], *new, *words[at + len(old) :]])
