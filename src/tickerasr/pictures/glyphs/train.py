"""Training a glyph network on endless fresh examples.

The objective is connectionist temporal classification (Graves et al. 2006) with a boundary after every glyph, which is
the reader's HMM. The typesetter knows where each glyph is, so paths that stray from there are penalised. That makes
training start quickly, and gives the reader true places.
"""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from tickerasr.files import read_json, write_json
from tickerasr.pictures.glyphs.examples import COLUMNS, MOST_GLYPHS, Example, Examples
from tickerasr.pictures.glyphs.network import BOUNDARY, HEAD, GlyphNetwork, inputs_of
from tickerasr.pictures.glyphs.scripts import Scripts
from tickerasr.pictures.glyphs.shaping import Font
from tickerasr.progress import say
from tickerasr.speech.nnet.fitting import Descent, Fitter
from tickerasr.speech.nnet.tdnn import STACKED_FRAMES, STRIDE, Tdnn, Weights, initial_weights

_WIDTH = 192
_LAYERS = 6
_BATCH = 24
_BATCHES_A_ROUND = 100
_RATE = 0.005
_WEIGHT_DECAY = 0.03
_SLACK = 4.0  # columns by which a glyph or a boundary may be out of place for free
_STRAY_GLYPH = 4.0  # the cost of a step beyond that
_STRAY_BOUNDARY = 2.0  # the same, for a boundary
_IMPOSSIBLE = -1e4


class Batch(NamedTuple):
    inputs: np.ndarray
    labels: np.ndarray  # [line, glyph]
    counts: np.ndarray
    glyph_costs: np.ndarray  # [line, step, glyph]
    boundary_costs: np.ndarray  # [line, step]


def train_glyph_network(
    scripts: Scripts,
    fonts: Sequence[Font],
    lines: int,
    scratch: Path,
    start: GlyphNetwork | None = None,
    words: Mapping[str, Sequence[str]] | None = None,
) -> GlyphNetwork:
    """Goes on from the last round that `scratch` holds. `words` are those of languages that wordfreq lacks."""
    rounds = max(round(lines / (_BATCH * _BATCHES_A_ROUND)), 1)
    rate = _RATE / 2 if start and list(start.shapes) == scripts.shapes else _RATE
    descent = Descent(rounds * _BATCHES_A_ROUND, rate, _WEIGHT_DECAY, 0.02, orthogonal=True)
    fitter = Fitter(loss, _first_weights(scripts, start), descent)
    done = read_json(scratch / "rounds.json") if (scratch / "rounds.json").exists() else 0
    if done:
        fitter.load(scratch / "state.npz")
    examples = Examples(scripts, fonts, done + rounds if start else done, words)
    say(f"learning from {len(examples.families)} families of fonts")
    for number in range(done + 1, rounds + 1):
        started = time.monotonic()
        fresh = examples(_BATCH * _BATCHES_A_ROUND)
        figures = [fitter.update(batch_of(fresh[at : at + _BATCH], scripts)) for at in range(0, len(fresh), _BATCH)]
        fitter.save(scratch / "state.npz")
        write_json(scratch / "rounds.json", number)
        cost = np.mean([each["cost"] for each in figures])
        say(f"round {number} of {rounds}: {cost:.4f} nats a glyph on new lines, in {time.monotonic() - started:.0f} s")
    families = sorted(examples.families | set(start.families if start else ()))
    return GlyphNetwork(Tdnn(fitter.weights), scripts.shapes, scripts.rows, families)


def _first_weights(scripts: Scripts, start: GlyphNetwork | None) -> Weights:
    inputs = STACKED_FRAMES * round(sum(scripts.rows[0]))
    weights = initial_weights(inputs, _WIDTH, _LAYERS, {HEAD: 1 + len(scripts.shapes)})
    if start is None:
        return weights
    layer = np.vstack([weights[HEAD], weights[f"{HEAD}_bias"]])
    shared = [shape for shape in scripts.shapes if shape in start.shapes]
    ours, theirs = ([BOUNDARY, *(1 + each.index(s) for s in shared)] for each in (scripts.shapes, start.shapes))
    layer[:, ours] = start.last_layer[:, theirs]
    return start.with_last_layer(layer).tdnn.weights


def batch_of(examples: Sequence[Example], scripts: Scripts) -> Batch:
    middles = np.arange(STRIDE / 2, COLUMNS, STRIDE)[:, None]
    labels = np.zeros((len(examples), MOST_GLYPHS), np.int32)
    glyph_costs = np.zeros((len(examples), len(middles), MOST_GLYPHS), np.float32)
    boundary_costs = np.zeros((len(examples), len(middles)), np.float32)
    for at, (glyphs, _, spans) in enumerate(examples):
        labels[at, : len(glyphs)] = [1 + scripts.shapes.index(scripts.shape(name)) for name in glyphs]
        depths = np.minimum(middles - spans[:, 0], spans[:, 1] - middles)  # how far a step is inside each glyph
        glyph_costs[at, :, : len(glyphs)] = _STRAY_GLYPH * (depths < -_SLACK)
        is_alone = (spans[:, None, 0] == spans[:, 0]).sum(axis=1) == 1  # a ligature has boundaries inside it
        boundary_costs[at] = _STRAY_BOUNDARY * ((depths > _SLACK) & is_alone).any(axis=1)
    inputs = inputs_of(np.stack([example.frames for example in examples]))
    return Batch(inputs, labels, np.array([len(example.glyphs) for example in examples]), glyph_costs, boundary_costs)


def loss(weights: Weights, batch: Batch) -> tuple[Any, Mapping[str, Any]]:
    network = Tdnn(weights)
    scores = jax.nn.log_softmax(network.head(HEAD, network.hidden(batch.inputs)))
    glyphs = scores @ jax.nn.one_hot(batch.labels, scores.shape[-1]).swapaxes(1, 2) - batch.glyph_costs
    boundaries = scores[:, :, BOUNDARY] - batch.boundary_costs

    def step(forward: tuple[Any, Any], emitted: tuple[Any, Any]) -> tuple[tuple[Any, Any], None]:
        """The log probability of being in each glyph, and in the boundary before each."""
        inside, between = forward
        leaving = jnp.pad(inside, ((0, 0), (1, 0)), constant_values=_IMPOSSIBLE)
        inside = jnp.logaddexp(inside, between[:, :-1]) + emitted[0]
        return (inside, jnp.logaddexp(between, leaving) + emitted[1][:, None]), None

    nowhere = jnp.full((len(batch.labels), MOST_GLYPHS + 1), _IMPOSSIBLE)
    first = nowhere[:, 1:], nowhere.at[:, 0].set(0)
    (_, between), _ = jax.lax.scan(step, first, (glyphs.swapaxes(0, 1), boundaries.swapaxes(0, 1)))
    cost = -jnp.take_along_axis(between, batch.counts[:, None], axis=1).sum() / batch.counts.sum()
    return cost, {"cost": cost}
