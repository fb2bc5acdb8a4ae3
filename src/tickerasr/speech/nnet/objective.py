"""What the acoustic network is trained for: lattice-free MMI (Povey et al. 2016), with some cross-entropy.

MMI raises the score of the chunk's own phones against that of all phone sequences. A phone has one pdf for its first
step and one for the rest, both depending on the phone before it. So a state of "all sequences" is a pair of phones,
and a phone trigram is one dense product a step. The chunk's own phones may move a little from where the GMM system
put them, so the network realigns them at every update.
"""

from collections.abc import Mapping
from typing import Any

import jax
import jax.numpy as jnp

from tickerasr.speech.nnet.batches import Batch
from tickerasr.speech.nnet.fitting import cross_entropy
from tickerasr.speech.nnet.tdnn import Tdnn, Weights
from tickerasr.speech.nnet.units import Units

_CROSS_ENTROPY_WEIGHT = 0.3
_OUTPUT_DECAY = 1e-4  # on the squares of the scores, which MMI alone would let drift
_LOWEST_SCORE = -30.0  # below a step's best
_OUT_OF_PLACE = 1e-8  # the weight of a phone outside its tolerance. With 0, very quick speech would have no path


def loss(units: Units, weights: Weights, batch: Batch) -> tuple[Any, Mapping[str, Any]]:
    network = Tdnn(weights)
    values = network.hidden(batch.inputs, batch.dropout)
    scores = network.head("units", values)
    states = network.head("states", values)
    best = jax.lax.stop_gradient(scores.max(axis=-1, keepdims=True))
    likelihoods = jnp.exp(jnp.maximum(scores - best, _LOWEST_SCORE))
    own = own_sequence(units, likelihoods, batch.phones, batch.allowed)
    mmi = (own - all_sequences(units, likelihoods)).mean() / scores.shape[1]
    state_loss = cross_entropy(states, batch.states)
    total = _CROSS_ENTROPY_WEIGHT * state_loss - mmi + _OUTPUT_DECAY * (scores**2).sum(axis=-1).mean() / 2
    return total, {"mmi": mmi, "cross_entropy": state_loss}


def own_sequence(units: Units, likelihoods: Any, phones: Any, allowed: Any) -> Any:
    """Each chunk's log score. `phones` starts with the one before that which is under way as the chunk begins."""
    before = phones[:, :-1]
    current = phones[:, 1:]
    pdfs = jnp.asarray(units.pdfs)[:, before, current]
    first, rest = (jnp.take_along_axis(likelihoods, each[:, None], axis=-1) for each in pdfs)
    chances = jnp.asarray(units.trigram)[before[:, :-1], before[:, 1:], current[:, 1:]]
    fit = jnp.where(allowed, 1.0, _OUT_OF_PLACE)

    def step(forward: Any, emitted: tuple[Any, Any]) -> tuple[Any, Any]:
        entering = jnp.pad(forward[:, :-1] * chances, ((0, 0), (1, 0)))
        forward = entering * emitted[0] + forward * emitted[1]
        scale = jax.lax.stop_gradient(forward.sum(axis=1))
        return forward / scale[:, None], scale

    start = jnp.zeros(current.shape).at[:, 0].set(jnp.asarray(units.pairs)[before[:, 0], current[:, 0]])
    end, scales = jax.lax.scan(step, start, ((first * fit).swapaxes(0, 1), (rest * fit).swapaxes(0, 1)))
    return jnp.log(scales).sum(axis=0) + jnp.log(end.sum(axis=1))


def all_sequences(units: Units, likelihoods: Any) -> Any:
    """Each chunk's log score. The forward variable is [phone before, phone, chunk]."""
    onward = units.trigram.transpose(1, 2, 0)

    def step(forward: Any, emitted: Any) -> tuple[Any, Any]:
        first, rest = emitted[units.pdfs]
        forward = jnp.einsum("pqk,kpc->pqc", onward, forward) * first + forward * rest
        scale = jax.lax.stop_gradient(forward.sum(axis=(0, 1)))
        return forward / scale, scale

    start = jnp.broadcast_to(units.pairs[:, :, None], (*units.pairs.shape, len(likelihoods)))
    end, scales = jax.lax.scan(step, start, likelihoods.transpose(1, 2, 0))
    return jnp.log(scales).sum(axis=0) + jnp.log(end.sum(axis=(0, 1)))
