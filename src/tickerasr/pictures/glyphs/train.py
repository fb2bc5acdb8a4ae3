"""Training the glyph network on endless fresh examples.

The objective is connectionist temporal classification (Graves et al. 2006) with a boundary after every glyph, which is
the reader's HMM. The typesetter knows where each glyph is, so paths that stray from there are penalised. That makes
training start quickly, and gives the reader true places.
"""

import itertools
import time
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from tickerasr.files import read_json, write_json
from tickerasr.pictures.glyphs.examples import MOST_GLYPHS
from tickerasr.pictures.glyphs.lessons import LOT, Lines, Syllabus
from tickerasr.pictures.glyphs.network import BOUNDARY, HEAD, GlyphNetwork, Layout, inputs_of, log_sum
from tickerasr.progress import say
from tickerasr.speech.nnet.fitting import Descent, Fitter
from tickerasr.speech.nnet.tdnn import STACKED_FRAMES, STRIDE, Tdnn, Weights, initial_weights

_WIDTH = 320
_LAYERS = 8
_WEIGHT_DECAY = 0.03
_SLACK = 4.0  # columns by which a glyph or a boundary may be out of place for free
_STRAY_GLYPH = 4.0  # the cost of a step beyond that
_STRAY_BOUNDARY = 2.0  # the same, for a boundary
_IMPOSSIBLE = -1e4


class Plan(NamedTuple):
    lines: int
    rate: float
    batch_size: int = 16
    lots_a_round: int = 4
    uses: int = 1  # of each line, in as many rounds. A GPU learns far faster than lines are made
    processes: int = 0  # that make lines, besides this one
    first_lot: int = 0


def train_glyph_network(syllabus: Syllabus, plan: Plan, scratch: Path, start: GlyphNetwork | None) -> GlyphNetwork:
    """Goes on from the last round that `scratch` holds."""
    a_round = plan.lots_a_round * LOT
    rounds = max(round(plan.lines / a_round), 1)
    done = read_json(scratch / "rounds.json") if (scratch / "rounds.json").exists() else 0
    numbers = range(plan.first_lot, plan.first_lot + rounds * plan.lots_a_round)[done * plan.lots_a_round :]
    lots = syllabus.lots(numbers, plan.processes)
    updates = [min(number, plan.uses) * a_round // plan.batch_size for number in range(1, rounds + 1)]
    descent = Descent(sum(updates), plan.rate, _WEIGHT_DECAY, 0.02)
    fitter = Fitter(partial(loss, syllabus.layout), first_weights(syllabus, start), descent)
    if done:
        fitter.load(scratch / "state.npz")
    held: list[Lines] = []
    fresh = list(itertools.islice(lots, plan.lots_a_round))
    for number in range(done + 1, rounds + 1):
        started = time.monotonic()
        held, fresh = [*held, *fresh][-plan.uses * plan.lots_a_round :], []
        order = np.resize(
            np.random.default_rng(number).permutation(len(held) * LOT), (updates[number - 1], plan.batch_size)
        )
        costs = []
        for at, rows in enumerate(order):
            costs.append(fitter.update(_batch(held, rows))["cost"])
            fresh += itertools.islice(lots, (at + 1) * plan.lots_a_round // len(order) - len(fresh))
        fitter.save(scratch / "state.npz")
        write_json(scratch / "rounds.json", number)
        cost = np.mean(jax.device_get(costs))
        say(f"round {number} of {rounds}: {cost:.4f} nats a glyph, in {time.monotonic() - started:.0f} s")
    return GlyphNetwork(Tdnn(fitter.weights), syllabus.layout)


def _batch(lots: list[Lines], rows: np.ndarray) -> Lines:
    places = [divmod(row, LOT) for row in rows.tolist()]
    return Lines(*(np.array([lots[lot][part][line] for lot, line in places]) for part in range(len(Lines._fields))))


def first_weights(syllabus: Syllabus, start: GlyphNetwork | None) -> Weights:
    """Those of `start`, but for the outputs that it lacks."""
    names = syllabus.layout.names
    weights = initial_weights(
        STACKED_FRAMES * round(sum(syllabus.scripts[0].rows[0])), _WIDTH, _LAYERS, {HEAD: len(names)}
    )
    if start is None:
        return weights
    layer = np.vstack([weights[HEAD], weights[f"{HEAD}_bias"]])
    shared = [name for name in names if name in start.layout.names]
    layer[:] = layer + start.last_layer[:, start.layout.of_bases].mean(axis=1, keepdims=True)
    layer[:, [names[name] for name in shared]] = start.last_layer[:, [start.layout.names[name] for name in shared]]
    return {**start.tdnn.weights, HEAD: layer[:-1], f"{HEAD}_bias": layer[-1]}


def placing_costs(batch: Lines, steps: int) -> tuple[Any, Any]:
    """Of each glyph by [line, step, glyph], and of a boundary by [line, step]."""
    middles = STRIDE * (jnp.arange(steps)[:, None] + 0.5)
    firsts, lasts = batch.spans[:, None, :, 0], batch.spans[:, None, :, 1]
    depths = jnp.minimum(middles - firsts, lasts - middles)  # how far a step is inside each glyph
    is_alone = (firsts == firsts.swapaxes(1, 2)).sum(axis=1, keepdims=True) == 1  # a syllable has boundaries inside it
    return _STRAY_GLYPH * (depths < -_SLACK), _STRAY_BOUNDARY * ((depths > _SLACK) & is_alone).any(axis=2)


def loss(layout: Layout, weights: Weights, batch: Lines) -> tuple[Any, Mapping[str, Any]]:
    network = Tdnn(weights)
    scores = network.head(HEAD, network.hidden(inputs_of(jnp.asarray(batch.frames))))
    total = jnp.logaddexp(scores[..., :1], log_sum(scores[..., layout.of_bases]) + layout.with_any_marks(scores))
    parts = jax.nn.one_hot(batch.labels, scores.shape[-1]).sum(axis=2)
    glyph_costs, boundary_costs = placing_costs(batch, scores.shape[1])
    glyphs = scores @ parts.swapaxes(1, 2) - total - glyph_costs
    boundaries = scores[..., BOUNDARY] - total[..., 0] - boundary_costs

    def step(forward: tuple[Any, Any], emitted: tuple[Any, Any]) -> tuple[tuple[Any, Any], None]:
        """The log probability of being in each glyph, and in the boundary before each."""
        inside, between = forward
        leaving = jnp.pad(inside, ((0, 0), (1, 0)), constant_values=_IMPOSSIBLE)
        inside = jnp.logaddexp(inside, between[:, :-1]) + emitted[0]
        return (inside, jnp.logaddexp(between, leaving) + emitted[1][:, None]), None

    nowhere = jnp.full((len(batch.labels), MOST_GLYPHS + 1), _IMPOSSIBLE)
    first = nowhere[:, 1:], nowhere.at[:, 0].set(0)
    (_, between), _ = jax.lax.scan(step, first, (glyphs.swapaxes(0, 1), boundaries.swapaxes(0, 1)), unroll=4)
    cost = -jnp.take_along_axis(between, batch.counts[:, None], axis=1).sum() / batch.counts.sum()
    return cost, {"cost": cost}
