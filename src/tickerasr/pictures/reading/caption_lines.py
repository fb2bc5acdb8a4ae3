"""From lines that have been read to captions: each showing once, and the lines of one caption together."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from tickerasr.kaldi.lattice.wer import count_errors
from tickerasr.pictures.ocr.boxes import Box
from tickerasr.timed.stories import Story, shown_together
from tickerasr.timed.words import Word

LEAST_SURE = 0.3  # the confidence of a line that is text at all
_SURE = 0.9  # that of a word that was not misread
# In seconds: between two showings of a line that never went away, of one that was missed for a while or has rolled to
# another row, and between the times of two lines of one caption.
_UNBROKEN = 0.05
_MISSED = 1.1
_TOGETHER = 0.3
_WIPE = 0.8  # seconds by which the lines of one caption may come in one after the other
# A line that stands too briefly to be read, and is nearly its neighbour in time, is that one misread.
_TOO_BRIEF = 1.0  # seconds
_LETTERS_A_SLIP = 10
_MOST_SLIPS = 2
_SAME_EDGE = 2  # pixels. So is one that ends where its neighbour does, unless the words that differ are certain
_CERTAIN = 0.99
_APART = 1.6  # heights of their letters, between two lines of one caption
_DOUBTFUL = 0.7  # a word's confidence


class Caption(NamedTuple):
    """One line, or several. A word starts when it came."""

    words: list[Word]
    box: Box
    place: int
    start: float
    end: float

    @property
    def texts(self) -> list[str]:
        return [word.text for word in self.words]


def each_line_once(lines: Sequence[Caption]) -> list[Caption]:
    def longest_gap(old: Caption, new: Caption) -> float:
        is_a_glimpse = min(each.end - each.start for each in (old, new)) < _TOGETHER
        return _UNBROKEN if old.place == new.place and not is_a_glimpse else _MISSED

    return _each_once(lines, longest_gap)


def stories_of(lines: Sequence[Caption]) -> list[Story]:
    return list(map(_story, _each_once(_stacked(lines), lambda old, new: _MISSED / 2)))


def is_but_a_fade(start: float, end: float, caption: Caption) -> bool:
    """Whether a line that was shown then is but a moment at either end of this caption."""
    return end - start < _MISSED and min(abs(caption.start - end), abs(start - caption.end)) < _TOGETHER


def are_stacked(first: Caption, second: Caption) -> bool:
    return _are_together(first, second) and _are_adjacent(first.box, second.box)


def _each_once(captions: Sequence[Caption], longest_gap: Callable[[Caption, Caption], float]) -> list[Caption]:
    """A line that is shown again at once is the same showing: the scene changed behind it, or it rolled, or it grew."""
    done: list[Caption] = []
    recent: list[Caption] = []
    for new in sorted(captions, key=lambda each: (each.start, each.box.top)):
        done += [old for old in recent if old.end < new.start - _MISSED]
        recent = [old for old in recent if old.end >= new.start - _MISSED]
        follows = (at for at, old in enumerate(recent) if -_TOGETHER < new.start - old.end <= longest_gap(old, new))
        at = next((at for at in follows if _is_shown_again(recent[at], new)), None)
        if at is None:
            recent.append(new)
        else:
            recent[at] = _as_one(recent[at], new)
    return _in_order(done + recent)


def _in_order(captions: Sequence[Caption]) -> list[Caption]:
    """By time, and from the top where they came together."""
    moments: list[list[Caption]] = []
    for caption in sorted(captions, key=lambda each: each.start):
        if not moments or caption.start - moments[-1][0].start >= _TOGETHER:
            moments.append([])
        moments[-1].append(caption)
    return [
        caption for moment in moments for caption in sorted(moment, key=lambda each: each.box.top + each.box.bottom)
    ]


def _is_shown_again(old: Caption, new: Caption) -> bool:
    """Whether every difference could be a misreading, but for words that have been added."""
    if old.texts == new.texts or _has_grown(old, new):
        return True
    first, second = ("".join(filter(str.isalnum, "".join(each.texts))) for each in (old, new))
    changed = [word for one, other in ((old, new), (new, old)) for word in one.words if word.text not in other.texts]
    sureness = min((word.confidence for word in changed), default=1.0)
    figures = [re.findall(r"\d", text) for text in (first, second)]
    is_a_sign_misread = len("".join(old.texts)) == len("".join(new.texts)) and len(figures[0]) != len(figures[1])
    has_other_figures = figures[0] != figures[1] and not is_a_sign_misread
    if first == second:
        return not has_other_figures
    changes = count_errors(first, second).total
    is_in_step = new.start - old.end <= _UNBROKEN and old.place == new.place and len(old.words) == len(new.words)
    is_a_slip = not has_other_figures and changes <= min(len(first) // _LETTERS_A_SLIP, _MOST_SLIPS)
    if is_in_step and is_a_slip and min(each.end - each.start for each in (old, new)) < _TOO_BRIEF:
        return True
    fills_the_same_box = np.abs(np.subtract(old.box[2:], new.box[2:])).max() <= _SAME_EDGE
    if new.start - old.end <= _UNBROKEN and fills_the_same_box and is_a_slip and sureness < _CERTAIN:
        return True
    return sureness < (LEAST_SURE if has_other_figures else _SURE) and changes <= len(first) // 4


def _has_grown(old: Caption, new: Caption) -> bool:
    """Whether the new line has more words, and begins with the old one's, but for a few doubtful ones."""
    changed = [pair for pair in zip(old.words, new.words, strict=False) if pair[0].text != pair[1].text]
    are_doubtful = all(min(word.confidence for word in pair) < _DOUBTFUL for pair in changed)
    return len(new.words) > len(old.words) and are_doubtful and len(changed) <= len(old.words) // 3


def _as_one(old: Caption, new: Caption) -> Caption:
    """Where the two readings differ, the one with more letters that are likely to be right."""
    has_grown = _has_grown(old, new)
    words: list[Word] = []
    for kind, first, last, start, end in SequenceMatcher(None, old.texts, new.texts, autojunk=False).get_opcodes():
        before = old.words[first:last]
        after = new.words[start:end]
        if has_grown and kind != "equal" and end == len(new.words):
            words += after
        else:
            time = old.words[min(first, len(old.words) - 1)].start
            times = [word.start for word in before] if len(before) == len(after) else [time] * len(after)
            after = [replace(word, start=at) for word, at in zip(after, times, strict=True)]
            words += after if _merit(after) > _merit(before) else before
    return Caption(words, new.box if has_grown else old.box, new.place, old.start, max(old.end, new.end))


def _merit(words: Sequence[Word]) -> float:
    return sum(len(word.text) * (word.confidence - LEAST_SURE) for word in words)


def _stacked(lines: Sequence[Caption]) -> list[Caption]:
    """Lines that come and go together, one under the other, are one caption."""
    captions: list[list[Caption]] = []
    for line in lines:
        together = (each for each in reversed(captions[-8:]) if _are_together(each[0], line))
        caption = next((each for each in together if any(_are_adjacent(other.box, line.box) for other in each)), None)
        if caption is None:
            captions.append([line])
        else:
            caption.append(line)
    result = []
    for caption in captions:
        caption.sort(key=lambda each: (each.box.top + each.box.bottom) // 2)
        words = [word for line in caption for word in line.words]
        result.append(caption[-1]._replace(words=words, start=min(line.start for line in caption)))
    return result


def _are_together(first: Caption, second: Caption) -> bool:
    return abs(first.start - second.start) < _WIPE and abs(first.end - second.end) < _TOGETHER


def _are_adjacent(first: Box, second: Box) -> bool:
    return first.shared_rows(second) > -_APART * max(first.height, second.height) and first.shared_columns(second) > 0


def _story(caption: Caption) -> Story:
    """Words that came one by one keep those times."""
    starts = np.maximum.accumulate([caption.start, *(word.start for word in caption.words[1:])])
    is_one_moment = starts[-1] - starts[0] < _TOGETHER
    story = shown_together(caption.words, caption.start, caption.end, "captions", caption.place)
    if is_one_moment:
        return story
    edges = [*starts.round(3).tolist(), round(caption.end, 3)]
    timed = (
        replace(word, start=start, end=end) for word, start, end in zip(caption.words, edges, edges[1:], strict=False)
    )
    return replace(story, words=tuple(timed))
