"""Pairing ticker stories with speech by their durations (Som 2009, section 5.1), as dynamic programming.

The paper minimises the summed difference of durations. Here a pairing also gains from long pauses at its ends
and loses when its lag differs from the last one's, and any story or speech may go unpaired.

Each story has candidates: runs of speech spans near it in time. Going through the stories in order, a candidate either
continues the best chain of one of the last few stories, and pays for its change of lag, or starts afresh after the best
chain that ends before it. The best chain of all is traced back. This is done for several ratios of speed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tickerasr.settings import Settings, setting
from tickerasr.timed.spans import Span

_RATIOS = (1.0, 0.88, 1.14, 0.75, 1.33, 0.6, 1.6, 2.0)  # how much longer the speech takes than the ticker
_REWARD = 2.0
_REWARD_PER_SECOND = 0.15
_NEW_LAG = 4.0  # the cost of starting afresh at any lag
_CANDIDATES = 300  # kept for each story
_MEMORY = 3  # earlier stories whose lag counts
_CLEAR_PAUSE = 1.25  # times --story-pause. A longer one is no better at a story's end, and costs inside it
_NEUTRAL_PAUSE = 0.75  # times the same: at a story's end, this neither gains nor costs
_LAG_COST = 0.01  # a second, so that of two equal runs the nearer wins


@dataclass(frozen=True)
class PairOptions(Settings):
    conf = "pair"
    max_lag: float = 60.0
    lag_tolerance: float = setting(1.5, 0.01)
    duration_tolerance: float = setting(0.12, 0.001)
    story_pause: float = setting(1.0, 0.01)
    min_pause: float = setting(0.25, 0.01)


class _Candidates(NamedTuple):
    """Runs of speech spans that one story might belong to, and the best chain of pairings that ends in each."""

    first: np.ndarray
    last: np.ndarray
    lags: np.ndarray
    scores: np.ndarray
    origins: np.ndarray  # rows of (story, candidate), or -1


def pair_by_duration(stories: Sequence[Span], speech: Sequence[Span], options: PairOptions) -> list[Span | None]:
    """For each story, in order of time, the speech that it transcribes."""
    if not stories or not speech:
        return [None] * len(stories)
    solutions = [_solve(stories, np.array(speech), ratio, options) for ratio in _RATIOS]
    doubts = 2 * np.abs(np.log(_RATIOS))
    return solutions[int(np.argmax([score for score, _ in solutions] - doubts))][1]


def _solve(
    stories: Sequence[Span], speech: np.ndarray, ratio: float, options: PairOptions
) -> tuple[float, list[Span | None]]:
    # The best chain that ends before each speech span, whatever its lag. The empty chain pays nothing to start.
    best = np.full(len(speech) + 1, _NEW_LAG)
    best_origins = np.full((len(speech) + 1, 2), -1)
    history: list[_Candidates] = []
    for number, story in enumerate(stories):
        first, last, lags, gains = _candidates(story, speech, ratio, options)
        scores = best[first] - _NEW_LAG
        origins = best_origins[first]
        for earlier in range(max(number - _MEMORY, 0), number):
            before = history[earlier]
            if len(before.first) and len(first):
                chained = before.scores - np.abs(lags[:, None] - before.lags) / options.lag_tolerance
                chained[first[:, None] <= before.last] = -np.inf
                better = chained.max(axis=1) > scores
                scores[better] = chained.max(axis=1)[better]
                origins[better] = np.column_stack([np.full(len(first), earlier), chained.argmax(axis=1)])[better]
        history.append(_Candidates(first, last, lags, scores + gains, origins))
        for at in np.argsort(-history[-1].scores).tolist():
            score = history[-1].scores[at]
            if score > best[last[at] + 1]:
                improved = np.flatnonzero(best[last[at] + 1 :] < score) + last[at] + 1
                best[improved] = score
                best_origins[improved] = (number, at)
    ends = [(float(each.scores.max()), number) for number, each in enumerate(history) if len(each.scores)]
    total, number = max(ends, default=(0.0, -1))
    paired: list[Span | None] = [None] * len(stories)
    at = int(history[number].scores.argmax()) if total > 0 else -1
    while at >= 0:
        found = history[number]
        paired[number] = Span(float(speech[found.first[at], 0]), float(speech[found.last[at], 1]))
        number, at = found.origins[at].tolist()
    return total, paired


def _candidates(story: Span, speech: np.ndarray, ratio: float, options: PairOptions) -> tuple[np.ndarray, ...]:
    """The most promising runs of spans: first span, last span, lag, and what pairing with the run would gain."""
    starts, ends = speech.T
    expected = ratio * story.duration
    near = np.flatnonzero(np.abs(starts - story.start) <= options.max_lag)
    longest = int((np.searchsorted(ends, starts[near] + 2 * expected + 2) - near).max(initial=0))
    first, extra = (grid.ravel() for grid in np.meshgrid(near, np.arange(longest)))
    exists = first + extra < len(speech)
    first, last = first[exists], (first + extra)[exists]
    durations = ends[last] - starts[first]
    lags = starts[first] - story.start
    pauses = np.concatenate([[np.inf], starts[1:] - ends[:-1], [np.inf]]) / options.story_pause
    clarity = 2 * (np.minimum(pauses, _CLEAR_PAUSE) - _NEUTRAL_PAUSE)
    excess_so_far = np.concatenate([[0], np.cumsum(np.maximum(pauses[1:-1] - _CLEAR_PAUSE, 0))])
    pauses_at_ends = clarity[first] + clarity[last + 1]
    pauses_inside = excess_so_far[last] - excess_so_far[first]
    mismatch = np.abs(np.log((durations + 1) / (expected + 1))) / options.duration_tolerance
    gains = _REWARD + _REWARD_PER_SECOND * np.minimum(durations, expected) - mismatch - _LAG_COST * np.abs(lags)
    gains += pauses_at_ends - pauses_inside
    kept = np.argsort(-gains, kind="stable")[:_CANDIDATES]
    return first[kept], last[kept], lags[kept], gains[kept]
