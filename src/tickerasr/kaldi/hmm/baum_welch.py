"""Baum-Welch for left-to-right chains of states, on many short utterances at once."""

import numpy as np

from tickerasr.kaldi.formats.model import Gmms
from tickerasr.kaldi.hmm.gaussians import Aligned, expect, separate_twins

_IMPOSSIBLE = -1e30


def forward(scores: np.ndarray, lengths: np.ndarray, stay: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Forward log probabilities, and each utterance's total from entering the first state to leaving the last.

    `scores` has the utterances' frames end to end, then any axes of alternative chains, then the states.
    `stay` has each state's self-loop probability, for each utterance or for all.
    """
    starts = np.cumsum(lengths) - lengths
    looping, leaving = (np.broadcast_to(np.log(p), (len(lengths), *scores.shape[1:])) for p in (stay, 1 - stay))
    alphas = np.full(scores.shape, _IMPOSSIBLE)
    alphas[starts, ..., 0] = scores[starts, ..., 0]
    for time in range(1, int(lengths.max())):
        active = np.flatnonzero(lengths > time)
        before = alphas[starts[active] + time - 1]
        now = before + looping[active]
        now[..., 1:] = np.logaddexp(now[..., 1:], (before + leaving[active])[..., :-1])
        alphas[starts[active] + time] = now + scores[starts[active] + time]
    return alphas, alphas[starts + lengths - 1, ..., -1] + leaving[..., -1]


def state_posteriors(scores: np.ndarray, lengths: np.ndarray, stay: np.ndarray) -> np.ndarray:
    """For each frame, the probability of each state of its utterance's chain."""
    alphas, totals = forward(scores, lengths, stay)
    # Run backwards, the same recursion gives the backward terms. Both count this frame and leaving this state.
    betas = forward(scores[::-1, ::-1], lengths[::-1], stay[::-1, ::-1])[0][::-1, ::-1]
    leaving = np.repeat(np.log1p(-stay), lengths, axis=0)
    return np.asarray(np.exp(alphas + betas - scores + leaving - np.repeat(totals, lengths)[:, None]))


def softly_aligned(features: np.ndarray, pdfs: np.ndarray, posteriors: np.ndarray) -> Aligned:
    """A frame once for each state that has a real share of it."""
    frames, states = np.nonzero(posteriors > 1e-3)
    return Aligned(features[frames], pdfs[frames, states], posteriors[frames, states].astype(np.float32))


def reestimate(gmms: Gmms, aligned: Aligned, prior_variance: np.ndarray, prior_frames: float) -> Gmms:
    """One EM step. Variances lean on `prior_variance`, and a Gaussian that has no frames stays where it is."""
    stats = expect(gmms, aligned).stats
    counts = stats.occupancies[:, None]
    means = (stats.sums + 1e-3 * gmms.means) / (counts + 1e-3)
    scatter = np.maximum(stats.squares - 2 * means * stats.sums + counts * means**2, 0)
    weights = stats.occupancies + 0.1
    variances = (scatter + prior_frames * prior_variance) / (counts + prior_frames)
    return Gmms(gmms.offsets, weights / np.bincount(gmms.owners, weights)[gmms.owners], means, variances)


def grown(gmms: Gmms, sizes: np.ndarray, rng: np.random.Generator) -> Gmms:
    """Split each pdf's heaviest Gaussians, at most doubling it, on the way to its entry in `sizes`."""
    parts = []
    for pdf, size in enumerate(sizes.tolist()):
        own = np.arange(len(gmms.weights))[gmms.rows(pdf)]
        parts.append(np.concatenate([own, own[np.argsort(-gmms.weights[own])[: max(size - len(own), 0)]]]))
    rows = np.concatenate(parts)
    weights = gmms.weights[rows] / np.bincount(rows)[rows]
    return separate_twins(
        Gmms(np.cumsum([0, *map(len, parts)]), weights, gmms.means[rows], gmms.variances[rows]), 0.2, rng
    )
