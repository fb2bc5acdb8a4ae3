"""Bottleneck features: a small network that describes a column by the glyphs around it (Grézl et al. 2007).

A linear projection can't tell a full stop or a narrow space from noise in a font that it hasn't seen. The network
learns to, from the same rendered lines as the HMMs, whose Gaussians then model its narrowest layer.
"""

import itertools
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from threadpoolctl import threadpool_limits

from tickerasr.formats.archive import read_matrices, write_matrices
from tickerasr.hmm.frontend import splice
from tickerasr.progress import track

_BATCH, _THREADS = 512, 2
_LEARNING_RATE = 0.003


@dataclass(frozen=True, eq=False)
class Network:
    layers: list[np.ndarray]  # each is [inputs + 1, outputs], with its bias as the last row

    def __call__(self, frames: np.ndarray) -> np.ndarray:
        context = (len(self.layers[0]) - 1) // frames.shape[1] // 2
        return _forward(self.layers, _scaled(splice(frames, context)), len(self.layers) - 1)[-1]

    def write(self, path: Path) -> None:
        write_matrices(path, ((f"layer{number}", layer) for number, layer in enumerate(self.layers, 1)))

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls([layer for _, layer in read_matrices(path)])


def train_network(
    lines: Sequence[np.ndarray], labels: Sequence[np.ndarray], context: int, sizes: Sequence[int], samples: int
) -> Network:
    """Learn to tell each column's label, by Adam on `samples` random columns. The last of `sizes` is the bottleneck."""
    rng = np.random.default_rng(0)
    pixels = np.vstack([np.pad(line, ((context, context), (0, 0)), mode="edge") for line in lines])
    targets = np.concatenate([np.pad(each, (0, 2 * context), constant_values=-1) for each in labels])
    windows = np.lib.stride_tricks.sliding_window_view(pixels.ravel(), (2 * context + 1) * pixels.shape[1])
    windows, usable = windows[:: pixels.shape[1]], np.flatnonzero(targets >= 0)
    shapes = list(zip([windows.shape[1], *sizes], [*sizes, int(targets.max()) + 1], strict=True))
    layers = [(rng.standard_normal((a + 1, b)) * np.sqrt(1 / a)).astype(np.float32) for a, b in shapes]
    optimisers = [_Adam(layer) for layer in layers]
    steps = max(samples // _BATCH, 1)
    order = np.resize(rng.permutation(usable), (steps, _BATCH))

    def propagate(rows: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
        return _inputs_and_errors(layers, _scaled(windows[rows]), targets[rows])

    def update(optimiser: _Adam, rate: float, *parts: tuple[np.ndarray, np.ndarray]) -> None:
        inputs, errors = map(np.vstack, zip(*parts, strict=True))
        optimiser.step(np.vstack([inputs.T @ errors, errors.sum(axis=0)]), rate)

    # BLAS's own threads spin while they wait for each other, which is several times slower on a busy machine.
    with threadpool_limits(1), ThreadPoolExecutor(_THREADS) as pool:
        for step, rows in enumerate(track(order, "training features", steps)):
            rate = _LEARNING_RATE * min((step + 1) / 100, 1 - step / steps)
            parts = list(pool.map(propagate, np.split(rows, _THREADS)))
            list(pool.map(update, optimisers, itertools.repeat(rate), *parts))
    return Network(layers[:-1])


def _scaled(pixels: np.ndarray) -> np.ndarray:
    return pixels * np.float32(1 / 128) - np.float32(0.4)


def _forward(layers: Sequence[np.ndarray], inputs: np.ndarray, rectified: int) -> list[np.ndarray]:
    """The input and each layer's output. Only the first `rectified` layers are non-linear."""
    outputs = [inputs]
    for at, layer in enumerate(layers):
        output = outputs[-1] @ layer[:-1]
        output += layer[-1]
        outputs.append(np.maximum(output, 0, out=output) if at < rectified else output)
    return outputs


def _inputs_and_errors(
    layers: Sequence[np.ndarray], inputs: np.ndarray, targets: np.ndarray
) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each layer, what goes in, and the gradient of the cross-entropy at what comes out."""
    bottleneck = len(layers) - 2
    outputs = _forward(layers, inputs, bottleneck)
    errors = [_softmax(outputs.pop())]
    errors[0][np.arange(len(targets)), targets] -= 1
    for at in range(len(layers) - 1, 0, -1):
        errors.append(errors[-1] @ layers[at][:-1].T)
        if at <= bottleneck:
            errors[-1] *= outputs[at] > 0
    return list(zip(outputs, reversed(errors), strict=True))


def _softmax(scores: np.ndarray) -> np.ndarray:
    scores -= scores.max(axis=1, keepdims=True)
    np.exp(np.maximum(scores, -25, out=scores), out=scores)  # smaller numbers would be denormal later, and slow
    scores /= scores.sum(axis=1, keepdims=True)
    return scores


class _Adam:
    """Kingma and Ba (2015), with one second moment for each output unit, which costs far less."""

    def __init__(self, layer: np.ndarray) -> None:
        self._layer, self._momentum, self._power, self._steps = layer, np.zeros_like(layer), np.zeros(layer.shape[1]), 0

    def step(self, gradient: np.ndarray, rate: float) -> None:
        self._steps += 1
        self._power += 0.01 * (np.einsum("ij,ij->j", gradient, gradient) / len(gradient) - self._power)
        self._momentum *= 0.9
        self._momentum += gradient
        scale = 0.1 * rate / (np.sqrt(self._power / (1 - 0.99**self._steps)) + 1e-6)
        self._layer -= np.multiply(self._momentum, scale.astype(np.float32), out=gradient)
