"""Where each story of a recording is said, with the words that the harvest could not confirm.

The harvested utterances tell roughly where. Within that, a story is lined up letter by letter with what a recogniser
heard. Speech that the text leaves out can't be scored, so it belongs to no story, unless it is only a word or two.
"""

import itertools
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tickerasr.harvest.loose import Line
from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.kaldi.formats.lexicon import is_noise
from tickerasr.timed.spans import Span
from tickerasr.timed.words import Word

REACH = 30.0  # seconds from where a story is expected, within which it is looked for
_UNTEXTED = 12  # letters in a row that the text lacks. Fewer count as the recogniser's errors
_MARGIN = 0.5  # seconds of a pause that go with the words beside it
_LINE_NUMBER = re.compile(r"-(\d{5})-\d+$")


class Said(NamedTuple):
    span: Span
    words: list[str]


class _Story(NamedTuple):
    span: Span  # of its harvest, or else a guess
    line: Line
    harvest: list[Utterance]


def said_in(
    lines: Sequence[Line],
    harvest: Sequence[Utterance],
    heard: Sequence[Word],
    tested: Collection[str],
    *,
    is_held_out: bool,
    repeats: Sequence[Span] = (),
) -> list[Said]:
    """The stories whose harvest is all `tested`, and in a recording that is held out also the subtitles that have none.

    A story comes in several parts if other speech interrupts it.
    """
    stories = _stories(lines, harvest, with_unharvested=is_held_out)
    middles = np.array([(word.start + word.end) / 2 for word in heard])
    parts: list[tuple[range, Said]] = []
    first = 0
    for at, story in enumerate(stories):
        near = Span(story.span.start - _MARGIN, story.span.end + _MARGIN)
        words = [word for word in story.line.sure_words if not is_noise(word)]
        if not words or any(u.id not in tested for u in story.harvest) or any(map(near.overlap, repeats)):
            first = max(first, int(middles.searchsorted(story.span.end)))
            continue
        later = next((each.span.start for each in stories[at + 1 :] if each.harvest), np.inf)
        start, end = middles.searchsorted([story.span.start - REACH, min(story.span.end + REACH, later)]).tolist()
        start = max(start, first)
        for own, places in lined_up(words, [word.text for word in heard[start:end]]):
            parts.append((range(start + places.start, start + places.stop), Said(story.span, own)))
            first = start + places.stop if places else first
    return list(_timed(parts, heard))


def _stories(lines: Sequence[Line], harvest: Sequence[Utterance], *, with_unharvested: bool) -> list[_Story]:
    """In order of time, from the one kind of text that most was harvested from."""
    numbered = [(int(found[1]) - 1, u) for u in harvest if (found := _LINE_NUMBER.search(u.id))]
    numbered = sorted(((number, u) for number, u in numbered if number < len(lines)), key=lambda pair: pair[1].start)
    if not numbered:
        return []
    source = Counter(lines[number].source for number, u in numbered for _ in u.words).most_common(1)[0][0]
    stories = []
    for number, group in itertools.groupby((p for p in numbered if lines[p[0]].source == source), lambda p: p[0]):
        own = [utterance for _, utterance in group]
        stories.append(_Story(Span(own[0].start, own[-1].span.end), lines[number], own))
    stories = _readings(stories)
    harvested = {number for number, _ in numbered}
    others = [line for number, line in enumerate(lines) if line.source == source and number not in harvested]
    # A crawl's stories, and captions of which few were heard, may well be headlines that nobody reads out.
    if with_unharvested and (source == "subtitles" or (source and len(others) < len(stories))):
        shown, said = np.array(sorted((sum(s.line.showings[0]) / 2, sum(s.span) / 2) for s in stories)).T
        for line in others:
            start, end = line.showings[0]
            lag = float(np.interp((start + end) / 2, shown, shown - said))
            stories.append(_Story(Span(start - lag, end - lag), line, []))
    return sorted(stories, key=lambda story: sum(story.span))


def _readings(stories: Sequence[_Story]) -> list[_Story]:
    """A story may be read twice, but a phrase of it that turns up elsewhere is no reading of it."""

    def words(story: _Story) -> int:
        return sum(len(utterance.words) for utterance in story.harvest)

    fullest = {id(story.line): story for story in sorted(stories, key=lambda each: (words(each), -each.span.start))}
    return [story for story in stories if story is fullest[id(story.line)] or 2 * words(story) >= len(story.line.words)]


def lined_up(words: Sequence[str], heard: Sequence[str]) -> list[tuple[list[str], range]]:
    """The `words` in parts, each with the run of `heard` words that differs from it by the fewest letters."""
    wanted, letters = (np.array(list(map(ord, "".join(each))), int) for each in (words, heard))
    word_at = {end: at for at, end in enumerate(itertools.accumulate(map(len, words), initial=0))}
    breaks = np.array(list(itertools.accumulate(map(len, heard), initial=0)))
    steps = np.arange(len(letters) + 1)

    def with_insertions(row: np.ndarray) -> np.ndarray:
        return np.asarray(np.minimum.accumulate(row - steps) + steps)

    costs = [with_insertions(np.where(np.isin(steps, breaks), 0, len(letters)))]
    for done, letter in enumerate(wanted, 1):
        row = costs[-1] + 1
        row[1:] = np.minimum(row[1:], costs[-1][:-1] + (letters != letter))
        row = with_insertions(row)
        if done in word_at:
            row[breaks] = np.minimum(row[breaks], np.minimum.accumulate(row[breaks]) + _UNTEXTED)
        costs.append(with_insertions(row))

    parts = []
    last_word, last_heard = len(words), int(costs[-1][breaks].argmin())
    done, place = len(wanted), int(breaks[last_heard])
    while done:
        cost = costs[done][place]
        before = costs[done][breaks[breaks < place]]
        if place and cost == costs[done - 1][place - 1] + (letters[place - 1] != wanted[done - 1]):
            done, place = done - 1, place - 1
        elif cost == costs[done - 1][place] + 1:
            done -= 1
        elif done in word_at and place in breaks and len(before) and cost == before.min() + _UNTEXTED:
            parts.append((list(words[word_at[done] : last_word]), range(len(before), last_heard)))
            last_word, last_heard = word_at[done], int(before.argmin())
            place = int(breaks[last_heard])
        else:
            place -= 1
    parts.append((list(words[:last_word]), range(int((breaks <= place).sum()) - 1, last_heard)))
    return [part for part in reversed(parts) if part[0]]


def _timed(parts: Sequence[tuple[range, Said]], heard: Sequence[Word]) -> Iterator[Said]:
    """A part of which nothing was heard gets a moment where it was expected."""
    starts = [places.start for places, _ in parts if places]
    for places, said in parts:
        if not places:
            start = max(min(said.span.start, heard[-1].start if heard else np.inf), 0)
            yield said._replace(span=Span(start, start + _MARGIN))
            continue
        onward = next((start for start in starts if start >= places.stop), len(heard))
        end = places.stop
        if sum(len(word.text) for word in heard[end:onward]) < _UNTEXTED:
            end = onward
        while end > places.stop and heard[end - 1].end > heard[places.stop - 1].end + REACH:
            end -= 1
        first, last = heard[places.start], heard[end - 1]
        before = first.start - heard[places.start - 1].end if places.start else 2 * first.start
        after = heard[end].start - last.end if end < len(heard) else 0.0
        yield said._replace(span=Span(first.start - min(before / 2, _MARGIN), last.end + min(after / 2, _MARGIN)))
