"""A chain of states for each letter, and its training. Tying is only a matter of which states share a pdf."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.model import Gmms
from tickerasr.kaldi.hmm import baum_welch
from tickerasr.kaldi.hmm.gaussians import Aligned, Scorer, gathered, unit_gaussians
from tickerasr.settings import Settings, setting


@dataclass(frozen=True)
class SpellingOptions(Settings):
    conf = "spelling"
    num_states: int = setting(9, 3, 30)
    silence_states: int = setting(2, 1)
    speech_mixtures: int = setting(16, 1)
    silence_mixtures: int = setting(32, 1)
    frames_per_gaussian: float = setting(150.0, 1)
    variance_prior: float = setting(5.0, 0.01)
    iterations: int = setting(4, 1)
    normalise_means: bool = False
    tied_ends: tuple[str, ...] = ("bcdegptvz", "ajk", "qu")
    tied_end_states: int = setting(3, 1)
    tied_starts: tuple[str, ...] = ("mn", "fs")
    tied_start_states: int = setting(1, 1)
    min_confusion: float = setting(0.015, 0.0001, 1)
    max_group_distance: float = 0.33
    max_state_distance: float = setting(0.85, 0, 1)
    letter_penalty: float = 40.0
    encoder_penalty: float = 80.0
    folds: int = setting(5, 2)

    def __post_init__(self) -> None:
        if 2 * self.silence_states + max(self.tied_end_states, self.tied_start_states) >= self.num_states:
            raise TickerAsrError(
                "spelling.conf: --num-states must exceed the silence states and the tied ones together."
            )


class Token(NamedTuple):
    """One spoken letter."""

    letter: str
    speaker: str
    features: np.ndarray


@dataclass(frozen=True, eq=False)
class LetterModels:
    letters: list[str]
    pdfs: np.ndarray  # by letter and state
    stay: np.ndarray  # each pdf's self-loop probability
    gmms: Gmms

    def log_likelihoods(self, features: Sequence[np.ndarray]) -> np.ndarray:
        """By utterance and letter."""
        scorer = Scorer(self.gmms)
        parts = [np.zeros((0, len(self.letters)))]
        for start in range(0, len(features), 200):
            batch = [long_enough(each, self.pdfs.shape[1]) for each in features[start : start + 200]]
            scores = scorer(np.vstack(batch))[:, self.pdfs]
            parts.append(baum_welch.forward(scores, np.array(list(map(len, batch))), self.stay[self.pdfs])[1])
        return np.vstack(parts)


def long_enough(features: np.ndarray, num_states: int) -> np.ndarray:
    """A letter with fewer frames than states has some repeated."""
    return features if len(features) >= num_states else features[np.arange(num_states) * len(features) // num_states]


class Trainer:
    def __init__(self, tokens: Sequence[Token], options: SpellingOptions) -> None:
        ordered = sorted(tokens, key=lambda token: token.letter)
        features = [long_enough(token.features, options.num_states) for token in ordered]
        self.options = options
        self.letters = sorted({token.letter for token in tokens})
        self._features = np.vstack(features)
        self._lengths = np.array(list(map(len, features)))
        self._labels = np.array([self.letters.index(token.letter) for token in ordered])
        self._frame_labels = np.repeat(self._labels, self._lengths)
        self._variance = 0.5 * self._features.var(axis=0) + 1e-3

    def train(
        self, owners: Sequence[Sequence[object]], start: LetterModels | None = None, fixed: LetterModels | None = None
    ) -> LetterModels:
        """Train models in which states with equal `owners` (by letter and state) share a pdf.

        Mixtures are first fitted to the states of `start`, or to equal parts. Silence is kept as `fixed` has it.
        """
        numbers: dict[object, int] = {}
        pdfs = np.array([[numbers.setdefault(owner, len(numbers)) for owner in row] for row in owners])
        edge = self.options.silence_states
        silent = np.zeros(pdfs.shape, bool)
        silent[:, :edge] = silent[:, -edge:] = True
        kept = dict(zip(pdfs[silent].tolist(), fixed.pdfs[silent].tolist(), strict=True)) if fixed else {}
        learning = ~np.isin(pdfs, list(kept))[self._frame_labels]
        posteriors = self._posteriors(start) if start else self._equal_parts()
        aligned = baum_welch.softly_aligned(self._features, pdfs[self._frame_labels], posteriors * learning)
        shared_silence = (np.bincount(pdfs[silent], minlength=len(numbers)) > 1) & (len(self.letters) > 1)
        gmms = self.fit(aligned, np.where(shared_silence, self.options.silence_mixtures, self.options.speech_mixtures))
        for iteration in range(self.options.iterations + 1):
            if fixed:
                gmms = gathered([(fixed.gmms, kept[p]) if p in kept else (gmms, p) for p in range(len(numbers))])
            # Every state is entered once a letter, so its mean duration gives its self-loop.
            frames = np.bincount(pdfs[self._frame_labels].ravel(), posteriors.ravel())
            stay = np.clip(1 - np.bincount(pdfs[self._labels].ravel()) / frames, 0.05, 0.98)
            models = LetterModels(self.letters, pdfs, stay, gmms)
            if iteration < self.options.iterations:
                posteriors = self._posteriors(models)
                aligned = baum_welch.softly_aligned(self._features, pdfs[self._frame_labels], posteriors * learning)
                gmms = baum_welch.reestimate(gmms, aligned, self._variance, self.options.variance_prior)
        return models

    def fit(self, aligned: Aligned, most: np.ndarray) -> Gmms:
        """A mixture for each pdf, with as many Gaussians as its frames support, up to its entry in `most`."""
        counts = np.bincount(aligned.pdfs, aligned.weights, len(most))
        rng = np.random.default_rng(0)
        sizes = np.clip(counts // self.options.frames_per_gaussian, 1, most).astype(int)
        gmms = baum_welch.reestimate(
            unit_gaussians(len(most), len(self._variance)), aligned, self._variance, self.options.variance_prior
        )
        while len(gmms.weights) < sizes.sum():
            gmms = baum_welch.grown(gmms, sizes, rng)
            for _ in range(2):
                gmms = baum_welch.reestimate(gmms, aligned, self._variance, self.options.variance_prior)
        return gmms

    def _equal_parts(self) -> np.ndarray:
        count = self.options.num_states
        return np.eye(count)[np.concatenate([np.arange(length) * count // length for length in self._lengths])]

    def _posteriors(self, models: LetterModels) -> np.ndarray:
        scores = [
            Scorer(gathered([(models.gmms, pdf) for pdf in row]))(self._features[self._frame_labels == label])
            for label, row in enumerate(models.pdfs.tolist())
        ]
        return baum_welch.state_posteriors(np.vstack(scores), self._lengths, models.stay[models.pdfs[self._labels]])
