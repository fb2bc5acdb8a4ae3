"""What the acoustic network is trained for: lattice-free MMI (Povey et al. 2016), with some cross-entropy.

MMI raises the score of the chunk's own phones against that of all phone sequences. A phone has one pdf for its first
step and one for the rest, both depending on the phone before it. So a state of "all sequences" is a pair of phones,
and a phone trigram is one dense product a step. The chunk's own phones may move a little from where the GMM system
put them, so the network realigns them at every update. Where the words break is a part of the sequence.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from tickerasr.speech.nnet.batches import Batch
from tickerasr.speech.nnet.breaks import break_scores
from tickerasr.speech.nnet.fitting import cross_entropy
from tickerasr.speech.nnet.tdnn import Tdnn, Weights
from tickerasr.speech.nnet.units import Units

_CROSS_ENTROPY_WEIGHT = 0.3
_OUTPUT_DECAY = 1e-4  # on the squares of the scores, which MMI alone would let drift
_LOWEST_SCORE = -30.0  # below a step's best
_SUREST_BREAK = 12.0  # nats, for or against
_OUT_OF_PLACE = 1e-8  # the weight of a phone outside its tolerance. With 0, very quick speech would have no path
_NEVER = -1e5  # for the logarithm of 0, which has no gradient


class Heard(NamedTuple):
    """Likelihoods, by [chunk, step]."""

    pdfs: Any
    breaks: Any  # by class: what a first step's is multiplied by if the phone opens a word


def loss(units: Units, weights: Weights, batch: Batch) -> tuple[Any, Mapping[str, Any]]:
    network = Tdnn(weights)
    values = network.hidden(batch.inputs, batch.dropout)
    outputs = network.head("units", values)
    states = network.head("states", values)
    scores = outputs[..., : units.num_pdfs]
    best = jax.lax.stop_gradient(scores.max(axis=-1, keepdims=True))
    breaks = jnp.clip(break_scores(outputs, units.num_pdfs), -_SUREST_BREAK, _SUREST_BREAK)
    heard = Heard(jnp.exp(jnp.maximum(scores - best, _LOWEST_SCORE)), jnp.exp(breaks))
    own = own_sequence(units, heard, batch.phones, batch.opens, batch.allowed)
    mmi = (own - all_sequences(units, heard)).mean() / scores.shape[1]
    state_loss = cross_entropy(states, batch.states)
    total = _CROSS_ENTROPY_WEIGHT * state_loss - mmi + _OUTPUT_DECAY * (outputs**2).sum(axis=-1).mean() / 2
    return total, {"mmi": mmi, "cross_entropy": state_loss}


def own_sequence(units: Units, heard: Heard, phones: Any, opens: Any, allowed: Any) -> Any:
    """Each chunk's log score. `phones` starts with the one before that which is under way as the chunk begins."""
    before = phones[:, :-1]
    current = phones[:, 1:]
    pdfs = jnp.asarray(units.pdfs)[:, before, current]
    first, rest = (jnp.take_along_axis(heard.pdfs, each[:, None], axis=-1) for each in pdfs)
    triples = before[:, :-1], before[:, 1:], current[:, 1:]
    chances = jnp.asarray(units.trigram)[triples]
    if units.breaks is not None:
        # Where chunks are padded, or a stretched one has lost a phone, the labels may be impossible.
        of_a_break = jnp.asarray(units.breaks)[triples]
        opens = opens & jnp.pad(of_a_break > 0, ((0, 0), (1, 0)))
        chances *= jnp.where(opens[:, 1:], of_a_break, 1 - of_a_break)
        first *= jnp.where(opens[:, None], jnp.take_along_axis(heard.breaks, current[:, None], axis=-1), 1)
    fit = jnp.where(allowed, 0.0, np.log(_OUT_OF_PLACE))
    onward = jnp.maximum(jnp.log(chances), _NEVER)

    # In logarithms: under a wrong text, the path that wins is at times so far behind that its gradient would overflow.
    def step(forward: Any, emitted: tuple[Any, Any]) -> tuple[Any, Any]:
        entering = jnp.pad(forward[:, :-1] + onward, ((0, 0), (1, 0)), constant_values=_NEVER)
        forward = jnp.logaddexp(entering + emitted[0], forward + emitted[1])
        best = jax.lax.stop_gradient(forward.max(axis=1))
        return forward - best[:, None], best

    start = jnp.full(current.shape, _NEVER).at[:, 0].set(jnp.log(units.pairs)[before[:, 0], current[:, 0]])
    first, rest = ((jnp.log(each) + fit).swapaxes(0, 1) for each in (first, rest))
    end, bests = jax.lax.scan(step, start, (first, rest))
    return bests.sum(axis=0) + jax.nn.logsumexp(end, axis=1)


def all_sequences(units: Units, heard: Heard) -> Any:
    """Each chunk's log score. The forward variable is [phone before, phone, chunk]."""
    shares = [1.0] if units.breaks is None else [1 - units.breaks, units.breaks]
    onward = np.concatenate([units.trigram * share for share in shares], axis=-1).transpose(1, 2, 0)
    size = len(onward)

    def step(forward: Any, emitted: Heard) -> tuple[Any, Any]:
        first, rest = emitted.pdfs[units.pdfs]
        entering = jnp.einsum("pqk,kpc->pqc", onward, forward)
        if units.breaks is not None:
            entering = entering[:, :size] + entering[:, size:] * emitted.breaks
        forward = entering * first + forward * rest
        scale = jax.lax.stop_gradient(forward.sum(axis=(0, 1)))
        return forward / scale, scale

    start = jnp.broadcast_to(units.pairs[:, :, None], (size, size, len(heard.pdfs)))
    end, scales = jax.lax.scan(step, start, Heard(*(each.transpose(1, 2, 0) for each in heard)))
    return jnp.log(scales).sum(axis=0) + jnp.log(end.sum(axis=(0, 1)))
