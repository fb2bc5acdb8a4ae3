"""What the network sees of a speaker: filter banks, beside the GMM system's features under an fMLLR transform."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tickerasr.kaldi.hmm.frontend import transformed
from tickerasr.kaldi.hmm.gaussians import Aligned, expect
from tickerasr.kaldi.hmm.system import System
from tickerasr.kaldi.hmm.transforms import FmllrStats, estimate_fmllr, weighted_scatters
from tickerasr.speech.audio.mfcc import cmvn_stats
from tickerasr.speech.audio.spectra import Spectra
from tickerasr.speech.nnet.tdnn import STRIDE

NUM_BANKS = 40
_BANK_SCALE = 1 / 3  # which gives about unit variance
_PROJECTED_SCALE = 1 / 1.5  # likewise
_PRIOR_OUTPUTS = 150.0  # the speech that the identity is worth, so that a little speech moves a transform little
_LEAST_OUTPUTS = 100  # of speech, 3 s, for any transform at all
_FMLLR_ITERATIONS = 8


class Heard(NamedTuple):
    """One utterance's features, a row a frame."""

    banks: np.ndarray
    cepstra: np.ndarray

    @classmethod
    def of(cls, spectra: Spectra, warp: float = 1.0) -> "Heard":
        return cls(spectra.log_mel(NUM_BANKS, warp), spectra.mfcc(warp))


class Speaker(NamedTuple):
    """By utterance, with the speaker's means removed."""

    banks: list[np.ndarray]
    projected: list[np.ndarray]

    @classmethod
    def of(cls, utterances: Sequence[Heard], system: System) -> "Speaker":
        mean = np.vstack([each.banks for each in utterances]).mean(axis=0)
        cmvn = cmvn_stats(np.vstack([each.cepstra for each in utterances]))
        banks = [each.banks - mean for each in utterances]
        return cls(banks, [system.frontend(each.cepstra, cmvn) for each in utterances])

    def inputs(self, at: int, transform: np.ndarray | None) -> np.ndarray:
        adapted = self.projected[at] if transform is None else transformed(self.projected[at], transform)
        return np.hstack([self.banks[at] * _BANK_SCALE, adapted * _PROJECTED_SCALE])


class Evidence(NamedTuple):
    """A speaker's unadapted features at the middle of each step, with the GMM system's pdf there."""

    features: np.ndarray
    pdfs: np.ndarray


def middles(frames: np.ndarray) -> np.ndarray:
    return frames[STRIDE // 2 :: STRIDE]


class Adapter:
    """fMLLR towards the GMM system, smoothed with statistics that the system itself would give."""

    def __init__(self, system: System, silence_pdfs: np.ndarray) -> None:
        self._system = system
        self._silence = silence_pdfs
        gmms = system.gmms
        shares = gmms.weights * np.where(np.isin(gmms.owners, silence_pdfs), 0, system.occupancies[gmms.owners])
        weights = (_PRIOR_OUTPUTS * shares / shares.sum())[:, None] / gmms.variances
        means = np.column_stack([gmms.means, np.ones(len(shares))])
        quadratic = weighted_scatters(means, weights)
        quadratic[:, np.arange(gmms.dim), np.arange(gmms.dim)] += weights.T @ gmms.variances
        self._prior = FmllrStats(_PRIOR_OUTPUTS, (weights * gmms.means).T @ means, quadratic)

    def __call__(self, speakers: Sequence[Evidence], current: np.ndarray | None = None) -> list[np.ndarray | None]:
        """A transform for each speaker who has said enough. `current` is an earlier estimate, for a single speaker."""
        system = self._system
        spoken = [Evidence(*(column[~np.isin(each.pdfs, self._silence)] for column in each)) for each in speakers]
        usable = {at: each for at, each in enumerate(spoken) if len(each.pdfs) >= _LEAST_OUTPUTS}
        if not usable:
            return [None] * len(speakers)
        features = np.vstack([each.features for each in usable.values()])
        pdfs = np.concatenate([each.pdfs for each in usable.values()])
        # The two models have the same Gaussians in the same order, so shares under one apply to the other.
        gmms = (system.unadapted or system.model).gmms if current is None else system.gmms
        seen = features if current is None else transformed(features, current)
        terms = expect(gmms, Aligned(seen, pdfs, np.ones(len(pdfs), np.float32)), terms_of=system.gmms)
        stats = []
        start = 0
        for each in usable.values():
            rows = slice(start, start + len(each.pdfs))
            own = FmllrStats.of(each.features, terms.precisions[rows], terms.targets[rows], len(each.pdfs))
            stats.append(own.merged(self._prior))
            start = rows.stop
        transforms = dict(zip(usable, estimate_fmllr(stats, 0.0, _FMLLR_ITERATIONS), strict=True))
        return [transforms.get(at) for at in range(len(speakers))]
