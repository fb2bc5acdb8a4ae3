"""Joining confirmed stretches into whole phrases, over pauses in which nothing else was heard."""

import itertools
from collections.abc import Callable, Sequence

from tickerasr.harvest.confirming import Stretch
from tickerasr.harvest.cutting import CutOptions
from tickerasr.kaldi.formats.datadir import Utterance

_LONGEST_GAP = 1.5  # seconds, between the margins of two stretches

Phrase = list[Stretch]


def confidence_of(phrase: Phrase) -> float:
    confidence = phrase[0].confidence
    for stretch in phrase[1:]:
        confidence *= stretch.confidence * stretch.follows
    return confidence


def in_phrases(
    stretches: Sequence[Stretch],
    segments: Sequence[Utterance],
    may_span: Callable[[int, int], bool],
    options: CutOptions,
    min_confidence: float,
) -> list[Phrase]:
    """One recording's, in order of time. The shortest pauses are closed first, while a side has too few words.

    `may_span` says whether a phrase may go on from one line of the text to another.
    """
    places = {segment.id: at for at, segment in enumerate(segments)}

    def gap_between(before: Stretch, after: Stretch) -> float:
        is_clear = before.is_followed and after.follows and not before.problem and not after.problem
        skips_a_segment = places[after.segment] - places[before.segment] > 1
        # A word that a segment's end cuts in two may be heard on both sides.
        is_halved = before.segment != after.segment and before.words[-1] == after.words[0]
        if not is_clear or skips_a_segment or is_halved or not may_span(before.line, after.line):
            return float("inf")
        return after.span.start - before.span.end

    gaps = [gap_between(*pair) for pair in itertools.pairwise(stretches)]
    starting = {at: [stretch] for at, stretch in enumerate(stretches)}  # each phrase, by its first stretch
    ending = dict(starting)  # and by its last
    for at in sorted((at for at, gap in enumerate(gaps) if gap <= _LONGEST_GAP), key=gaps.__getitem__):
        before, after = ending[at], starting[at + 1]
        both = before + after
        is_short = min(sum(len(each.words) for each in side) for side in (before, after)) < options.phrase_words
        fits = both[-1].span.end - both[0].span.start <= options.phrase_duration
        if is_short and fits and confidence_of(both) >= min_confidence:
            del ending[at], starting[at + 1]
            starting[at + 1 - len(before)] = ending[at + len(after)] = both
    return [starting[at] for at in sorted(starting)]
