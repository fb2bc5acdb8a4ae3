"""Cutting aligned stories into short utterances at pauses, and judging how well each fits its text."""

import itertools
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.hmm.gaussians import Scorer
from tickerasr.kaldi.hmm.shard import Shard
from tickerasr.kaldi.hmm.system import System
from tickerasr.kaldi.lattice.timing import TimedWord, WordTimer
from tickerasr.settings import Settings, setting

_BEAMS = (20.0, 200.0)  # wide, since a story may well hold words that weren't said
_WINDOW = 0.5  # seconds: about one word
_OUTLIER = 7.5  # median absolute deviations: five standard deviations
_CONTROLS = 15  # stories a job aligns with their words shuffled


@dataclass(frozen=True)
class CutOptions(Settings):
    conf = "cut"
    max_duration: float = setting(8.0, 1)
    min_duration: float = 1.0
    split_pause: float = setting(0.35, 0.01)
    margin: float = 0.2
    phrase_words: int = 8
    phrase_duration: float = 15.0
    max_misfit: float = 0.5
    max_local_misfit: float = 0.75


class Cut(NamedTuple):
    """An utterance, with how far its frames score below the best pdf's: on average, and in its worst word."""

    utterance: Utterance
    deficit: float
    worst: float
    problem: str = ""


def cut_shard(
    shard: Shard, system: System, lang: Lang, options: CutOptions, shift: float, compute: Compute
) -> tuple[list[Cut], list[float]]:
    """Every story's cuts, and the deficits that some stories get with the wrong words."""
    features = shard.features(system.frontend)
    scorer = Scorer(system.gmms)
    timer = WordTimer(system.transitions, lang)
    rng = random.Random(0)
    cuts = []
    controls = []

    def align(words: list[str], frames: np.ndarray, scores: np.ndarray) -> tuple[list[TimedWord], np.ndarray] | None:
        tids = compute.engine.align(system.model, system.tree, lang, lang.encode(words), frames, _BEAMS)
        if tids is None:
            return None
        deficits = scores.max(axis=1) - scores[np.arange(len(tids)), system.transitions.ids.pdf[tids]]
        return timer.forced(words, tids), deficits

    for number, story in enumerate(shard.data):
        heard = features[story.id], scorer(features[story.id])
        aligned = align(story.words, *heard)
        if not aligned:
            cuts.append(Cut(story, np.nan, np.nan, "its text could not be aligned with its sound"))
            continue
        cuts += _cut_story(story, *aligned, lang, options, shift)
        shuffled = rng.sample(story.words, len(story.words))
        wrong = align(shuffled, *heard) if number < _CONTROLS and len(shuffled) > 3 else None
        if wrong:
            controls.append(_speech_deficit(*wrong))
    return cuts, controls


def judge(cuts: Sequence[Cut], controls: Sequence[float], options: CutOptions) -> list[Cut]:
    """Name the problem of each cut that misfits. Misfit is 0 for the typical cut and 1 for shuffled words."""
    deficits = [cut.deficit for cut in cuts if not cut.problem]
    if not deficits or not controls:
        return list(cuts)
    typical = float(np.median(deficits))
    wrong = float(np.median(controls))
    if wrong < 1.15 * typical:
        raise TickerAsrError(
            "The text fits the sound no better than its own words shuffled, so it doesn't seem to be a transcript. "
            "Check that the ticker follows the speech, and that --lang is right."
        )
    # In noisy recordings even right words fit badly here and there, so only an outlier is suspect.
    worst = (np.array([cut.worst for cut in cuts if not cut.problem]) - typical) / (wrong - typical)
    local_limit = max(options.max_local_misfit, np.median(worst) + _OUTLIER * scipy.stats.median_abs_deviation(worst))
    judged = []
    for cut in cuts:
        overall, local = ((value - typical) / (wrong - typical) for value in (cut.deficit, cut.worst))
        if not cut.problem and overall > options.max_misfit:
            cut = cut._replace(problem=f"its sound doesn't fit its text (misfit {overall:.2f})")
        elif not cut.problem and local > local_limit:
            cut = cut._replace(problem=f"a word seems missing, extra or wrong (local misfit {local:.2f})")
        judged.append(cut)
    return judged


def split_at_pauses(words: Sequence[TimedWord], options: CutOptions, shift: float) -> Iterator[Sequence[TimedWord]]:
    """Split at the longest pause, again and again, while that pause is long or the part is."""
    pending = [words]
    while pending:
        part = pending.pop()
        starts, ends = (np.array([(word.start, word.end) for word in part]) * shift).T
        shorter = np.minimum(ends[:-1] - starts[0], ends[-1] - starts[1:])
        pauses = starts[1:] - ends[:-1]
        pauses[(shorter < options.min_duration) & (pauses < 3 * options.split_pause)] = -1
        duration = ends[-1] - starts[0]
        longest = pauses.max(initial=-1)
        if duration <= options.max_duration:
            needed = options.split_pause
        else:  # cutting where there is no pause clips words, so it is the last resort
            needed = 0.05 if duration < 2.5 * options.max_duration else 0
        if longest < needed:
            yield part
        else:
            at = int(np.argmax(pauses + 1e-4 * shorter)) + 1
            pending += [part[at:], part[:at]]


def _cut_story(
    story: Utterance, words: list[TimedWord], deficits: np.ndarray, lang: Lang, options: CutOptions, shift: float
) -> Iterator[Cut]:
    parts = list(split_at_pauses(words, options, shift))
    borders = [0, *((a[-1].end + b[0].start) // 2 for a, b in itertools.pairwise(parts)), len(deficits)]
    margin = round(options.margin / shift)
    local = scipy.ndimage.uniform_filter1d(deficits, round(_WINDOW / shift))
    for number, part in enumerate(parts):
        first, last = max(part[0].start - margin, borders[number]), min(part[-1].end + margin, borders[number + 1])
        utterance = replace(
            story, id=f"{story.id}-{number + 1:03d}", text=" ".join(word.word for word in part), features=None,
            start=round(story.start + first * shift, 2), end=round(story.start + last * shift, 2), num_frames=0,
        )  # fmt: skip
        unknown = lang.oov in lang.encode(utterance.words)
        problem = "it holds a word that is cut off or has no pronunciation" if unknown else ""
        yield Cut(utterance, _speech_deficit(part, deficits), float(local[first:last].max()), problem)


def _speech_deficit(words: Sequence[TimedWord], deficits: np.ndarray) -> float:
    return float(np.concatenate([deficits[word.start : word.end] for word in words]).mean())
