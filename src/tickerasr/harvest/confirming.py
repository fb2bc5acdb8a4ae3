"""Confirming claims word by word with a model that was not trained on them, and cutting what holds into utterances.

Each segment is decoded with the grammar of `edits`. The plainest departures from the text show how loose it is, there
and in the recording as a whole, and that sets the odds of the less plain ones. So a verbatim ticker is believed unless
the sound speaks clearly against it, and a reworded one is cut wherever there is doubt.
"""

import itertools
import math
import tempfile
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.filters import moving_mean
from tickerasr.harvest.claims import Claim, departures
from tickerasr.harvest.cutting import CutOptions, split_at_pauses
from tickerasr.harvest.edits import GARBAGE, Hearing, Support, build_graph
from tickerasr.harvest.optional_words import without_unsaid
from tickerasr.harvest.selection import SpotOptions
from tickerasr.harvest.word_runs import misfits, runs_of, trimmed, without_stretched
from tickerasr.kaldi.engine.client import Search
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.archive import load_matrix
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import Arc
from tickerasr.kaldi.formats.lexicon import UNKNOWN, Dictionary
from tickerasr.kaldi.lattice.paths import Weights, best_path, frames_of, words_of
from tickerasr.kaldi.lattice.timing import TimedWord, WordTimer
from tickerasr.speech.recognition.acoustic import AcousticModel
from tickerasr.speech.recognition.alternatives import Alternatives
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.graph import make_lang_like
from tickerasr.speech.recognition.speech import Forms
from tickerasr.timed.spans import Span

_SEARCH = Search(beam=11.0, max_active=400, acoustic_scale=0.1, lattice_beam=5.0)
_WEIGHTS = Weights(1 / _SEARCH.acoustic_scale)
# A frame's deficit is how far its pdf scores below the best one, in nats. Garbage has the same at every frame,
# between those of right and wrong words. A few segments, heard with little garbage, show what right ones have.
_GARBAGE_RATIO = 2.3
_TRIAL_SEGMENTS = 6
_TRIAL_DEFICIT = 10.0
_LEAST_DEFICIT = 4.0
_PLAIN_EDIT = 4.0  # nats; an edit that is made even at this extra cost counts towards the text's looseness
_LEAST_EDIT_COST = -2.0  # nats; any less, and edits would be free
_USUAL_LOOSENESS = 0.02  # edits a word
_USUAL_WEIGHT = 20.0  # the words' worth that this counts for in a recording
_RECORDING_WEIGHT = 40.0  # the words' worth that a recording's looseness counts for in each of its segments
# In nearly verbatim text only the commonest extra words could overcome their odds, and fewer make the search quicker.
_FEW_DEPARTURES = 0.03  # a word
_FEW_SHORT_WORDS = 5  # words
_LOUD = 0.6  # of the way from a segment's quietest frames to its loudest
_LOUDNESS_FRAMES = 5
_EDIT_MARGIN = 0.04  # seconds kept beside a place where the speech leaves the text, since what lies there is unknown
_LOOSE = 0.035  # edits a word, above which a long phone is suspect


class Trust(NamedTuple):
    """How far a kind of judge is believed."""

    neutral_looseness: float  # edits a word, at which the grammar's own costs decide where to cut
    weak_phones: int  # a word this short is left out beside a cut


ROUGH = Trust(0.06, 2)
SHARP = Trust(0.12, 1)


class Stretch(NamedTuple):
    """Consecutive words of one line that were heard as they are written."""

    recording: str
    span: Span
    line: int
    words: list[str]
    confidence: float  # the probability that the speech holds just these words
    problem: str  # why it is not kept, if it isn't
    segment: str = ""
    follows: float = 0.0  # the probability that nothing was said or left out since the stretch before, if that is known
    is_followed: bool = False  # by the text's next word, or by the end of its segment


class _Heard(NamedTuple):
    segment: Utterance
    claim: Claim
    hearing: Hearing
    timer: WordTimer
    edits: int
    shift: float  # seconds a step
    num_steps: int
    misfits: Container[int] = ()

    def timed(self, path: Sequence[Arc]) -> list[TimedWord]:
        return self.timer.finished([self.hearing.labels[word] for word in words_of(path)], frames_of(path))


@dataclass(frozen=True)
class Confirmer:
    dictionary: Dictionary
    short_words: Mapping[str, float]  # those that a text most often leaves out, with their frequencies
    spot: SpotOptions
    cut: CutOptions
    forms: Forms
    compute: Compute
    trust: Trust = ROUGH
    alternatives: Alternatives = field(default_factory=dict)

    def __call__(self, segments: DataDir, claims: Mapping[str, Claim], judge: AcousticModel) -> list[Stretch]:
        """A job."""
        with tempfile.TemporaryDirectory() as folder:
            phones = replace(self.dictionary, lexicon={UNKNOWN: self.dictionary.lexicon[UNKNOWN]})
            lang = make_lang_like(judge.transitions.topology, phones, Path(folder))
            scorer = judge.scorer(lang, DecodeOptions(acoustic_scale=_SEARCH.acoustic_scale / judge.evidence.weight))

        def scored(some: Sequence[Utterance]) -> Iterator[tuple[Utterance, np.ndarray]]:
            by_id = {segment.id: segment for segment in some}
            for speech in self.forms.speakers(segments.subset(some)):
                yield from ((by_id[key], scores) for key, scores in scorer(speech))

        trial = segments.utterances[:: max(len(segments) // _TRIAL_SEGMENTS, 1)][:_TRIAL_SEGMENTS]
        usual = [self._deficits(segment, claims[segment.id], judge, scores) for segment, scores in scored(trial)]
        garbage = max(_GARBAGE_RATIO * float(np.median(np.concatenate([[0.0], *usual]))), _LEAST_DEFICIT)
        stretches: list[Stretch] = []
        for group in segments.by_recording().values():
            seems_loose = departures([claims[segment.id] for segment in group]) > _FEW_DEPARTURES
            own = self if seems_loose else self._with_short_words(_FEW_SHORT_WORDS)
            heard = [
                own._settled(segment, claims[segment.id], judge, scores, garbage) for segment, scores in scored(group)
            ]
            heard = [each for each in heard if each.claim.words]
            edits = sum(each.edits for each in heard) + _USUAL_LOOSENESS * _USUAL_WEIGHT
            overall = edits / (sum(len(each.claim.words) for each in heard) + _USUAL_WEIGHT)
            for each in heard:
                looseness = (each.edits + overall * _RECORDING_WEIGHT) / (len(each.claim.words) + _RECORDING_WEIGHT)
                stretches += self._stretches(each, looseness, judge.evidence.caution)
        return stretches

    def _with_short_words(self, count: int) -> "Confirmer":
        return replace(self, short_words=dict(itertools.islice(self.short_words.items(), count)))

    def _deficits(self, segment: Utterance, claim: Claim, judge: AcousticModel, scores: np.ndarray) -> list[float]:
        """The mean deficit of each word that both hearings find."""
        heard = self._with_short_words(0)._hear(segment, claim, judge, scores, _TRIAL_DEFICIT)
        path = best_path(heard.hearing.lattice, _WEIGHTS)
        deficits = _frame_deficits(path, judge, scores)
        claimed = (word for word in heard.timed(path) if word.word.isdecimal())
        return [
            float(deficits[word.start : word.end].mean()) for word in claimed if claim.words[int(word.word)].matched
        ]

    def _settled(
        self, segment: Utterance, claim: Claim, judge: AcousticModel, scores: np.ndarray, garbage: float
    ) -> _Heard:
        """Optional words are first heard with no odds for or against them. Those that weren't said leave the claim."""
        heard = self._hear(segment, claim, judge, scores, garbage)
        if not any(word.is_optional for word in claim.words):
            return heard
        settled = without_unsaid(claim, heard.hearing.support(0.0, _WEIGHTS).said)
        return self._hear(segment, settled, judge, scores, garbage) if settled.words else heard._replace(claim=settled)

    def _hear(
        self, segment: Utterance, claim: Claim, judge: AcousticModel, scores: np.ndarray, garbage: float
    ) -> _Heard:
        engine = self.compute.engine
        with tempfile.TemporaryDirectory() as folder:
            lang = build_graph(claim, self.short_words, self.dictionary, judge, Path(folder), engine)
            _score_garbage(scores, judge, lang, garbage)
            _forbid_loud_silence(scores, judge, lang, segment, garbage)
            lattice = engine.decode(judge.transitions, Path(folder) / "HCLG.fst", scores, _SEARCH)
            hearing = Hearing.of(lattice, lang.words, claim)
            timer = WordTimer(judge.transitions, lang)
        edits = hearing.count_plain_edits(_PLAIN_EDIT, _WEIGHTS)
        shift = judge.stride * self.forms.mfcc.seconds_per_frame
        heard = _Heard(segment, claim, hearing, timer, edits, shift, len(scores))
        if not any(word.is_bridged for word in claim.words):
            return heard
        path = best_path(hearing.lattice, _WEIGHTS)
        phones = timer.phones(frames_of(path))
        deficits = _frame_deficits(path, judge, scores)
        return heard._replace(misfits=misfits(heard.timed(path), phones, deficits, claim, garbage))

    def _stretches(self, heard: _Heard, looseness: float, caution: float) -> Iterator[Stretch]:
        edit_cost = max(math.log(self.trust.neutral_looseness / looseness), _LEAST_EDIT_COST)
        segment = heard.segment
        claim = heard.claim
        hearing = heard.hearing
        path = best_path(hearing.with_edit_cost(edit_cost), _WEIGHTS)
        timed = [
            word._replace(word=GARBAGE) if word.word.isdecimal() and int(word.word) in heard.misfits else word
            for word in heard.timed(path)
        ]
        tids = frames_of(path)
        if looseness > _LOOSE:
            timed = without_stretched(timed, heard.timer.phones(tids))
        support = hearing.support(edit_cost + caution, _WEIGHTS)
        sizes = [self._num_phones(each.word) for each in claim.words]
        surer = (
            part for whole in runs_of(timed, claim) for part in _around_doubts(whole, support, self.spot.min_confidence)
        )
        runs = [trimmed(whole, claim, sizes, timed, self.trust.weak_phones) for whole in surer]
        kept = {word for run in runs for word in run}

        def is_clear(word: TimedWord, step: int) -> bool:
            """Whether the speech beside a word is the text's next, or ends where the text does."""
            beside = timed.index(word) + step
            if 0 <= beside < len(timed):
                return timed[beside] in kept and int(timed[beside].word) == int(word.word) + step
            return not claim.goes_on(int(word.word), step)

        for run in runs:
            phones = sum(sizes[int(word.word)] for word in run)
            too_short = len(run) < self.spot.min_words and phones < self.spot.min_phones
            for part in self._parts(run, sizes, heard.shift):
                numbers = [int(word.word) for word in part]
                confidence = _confidence(numbers, claim, support)
                problem = "too few words match to be sure of them" if too_short else ""
                if confidence < self.spot.min_confidence:
                    problem = f"a word may be missing, extra or wrong (confidence {confidence:.2f})"
                words = [
                    self._as_said(claim.words[int(word.word)].word, tids[word.start : word.end], heard) for word in part
                ]
                span = self._span(part, run, heard, timed)
                follows = _follows(numbers[0], support) if part[0] != timed[0] else 1.0
                beside = segment.id, follows if is_clear(part[0], -1) else 0.0, is_clear(part[-1], 1)
                yield Stretch(
                    segment.recording, span, claim.words[numbers[0]].line, words, confidence, problem, *beside
                )

    def _as_said(self, word: str, tids: np.ndarray, heard: _Heard) -> str:
        return self.alternatives.get((word, heard.timer.phone_names(tids)), word) if self.alternatives else word

    def _num_phones(self, word: str) -> int:
        variants = self.dictionary.lexicon.get(word)
        return len(variants[0].phones) if variants else 0

    def _parts(self, run: Sequence[TimedWord], sizes: Sequence[int], shift: float) -> Iterator[Sequence[TimedWord]]:
        """Cut at pauses. A word of one phone is easily put on the wrong side of one, so it keeps its pause."""
        if not run:
            return
        joined = [
            word._replace(end=after.start) if sizes[int(word.word)] == 1 else word
            for word, after in itertools.pairwise(run)
        ]
        words = iter(run)
        for part in split_at_pauses([*joined, run[-1]], self.cut, shift):
            yield list(itertools.islice(words, len(part)))

    def _span(
        self, part: Sequence[TimedWord], run: Sequence[TimedWord], heard: _Heard, timed: Sequence[TimedWord]
    ) -> Span:
        """With the silence beside the words, up to the margin, but none of a neighbour."""

        def margin(edge: int, step: int) -> float:
            at_an_edit = part[edge] == run[edge] and heard.claim.goes_on(int(part[edge].word), step)
            return (min(_EDIT_MARGIN, self.cut.margin) if at_an_edit else self.cut.margin) / heard.shift

        first, last = timed.index(part[0]), timed.index(part[-1])
        earliest = (timed[first - 1].end + part[0].start) / 2 if first else 0
        latest = (part[-1].end + timed[last + 1].start) / 2 if last + 1 < len(timed) else heard.num_steps
        start = max(part[0].start - margin(0, -1), earliest)
        end = min(part[-1].end + margin(-1, 1), latest)
        return Span(*(round(heard.segment.start + frame * heard.shift, 2) for frame in (start, end)))


def _frame_deficits(path: Sequence[Arc], judge: AcousticModel, scores: np.ndarray) -> np.ndarray:
    pdfs = judge.transitions.ids.pdf[frames_of(path)]
    return np.asarray(scores[: len(pdfs)].max(axis=1) - scores[np.arange(len(pdfs)), pdfs])


def _score_garbage(scores: np.ndarray, judge: AcousticModel, lang: Lang, deficit: float) -> None:
    """The unknown word's pdfs are made to fit every frame equally badly, compared with the pdf that fits it best."""
    ids = judge.transitions.ids
    garbage = np.unique(ids.pdf[ids.phone == lang.pronunciations[lang.oov][0][0]])
    scores[:, garbage] = -np.inf
    scores[:, garbage] = scores.max(axis=1, keepdims=True) - deficit


def _forbid_loud_silence(
    scores: np.ndarray, judge: AcousticModel, lang: Lang, segment: Utterance, garbage: float
) -> None:
    """A judge's silence has learnt some of the words that its text left out, and would swallow others like them."""
    loudness = moving_mean(load_matrix(str(segment.features))[:, 0], _LOUDNESS_FRAMES)
    quiet, loud = np.percentile(loudness, [3, 90])
    middles = np.minimum(judge.stride * np.arange(len(scores)) + judge.stride // 2, len(loudness) - 1)
    is_loud = loudness[middles] > quiet + _LOUD * (loud - quiet)
    ids = judge.transitions.ids
    silent = np.ix_(is_loud, np.unique(ids.pdf[ids.phone == lang.optional_silence]))
    scores[silent] = np.minimum(scores[silent], scores[is_loud].max(axis=1, keepdims=True) - 2 * garbage)


def _around_doubts(run: Sequence[TimedWord], support: Support, least: float) -> list[list[TimedWord]]:
    """A doubtful word becomes a run of its own, and a doubtful joint ends one. Else either would sink all the run."""
    parts: list[list[TimedWord]] = []
    is_cut = True
    for word in run:
        number = int(word.word)
        is_doubtful = support.said[number] < least
        if is_cut or is_doubtful or _follows(number, support) < least:
            parts.append([])
        parts[-1].append(word)
        is_cut = bool(is_doubtful)
    return parts


def _follows(number: int, support: Support) -> float:
    return min(float(support.said_next[number] / max(support.said[number - 1], 1e-9)), 1.0)


def _confidence(numbers: Sequence[int], claim: Claim, support: Support) -> float:
    onward = [_follows(number, support) for number in numbers[1:]]
    priors = [claim.words[number].prior for number in numbers]
    return min(float(support.said[numbers[0]] * np.prod(onward) * np.prod(priors)), 1.0)
