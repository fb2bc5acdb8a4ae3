"""Bottleneck features: a small network that describes a column by the glyphs around it (Grézl et al. 2007).

A linear projection can't tell a full stop or a narrow space from noise in a font that it hasn't seen. The network
learns to, from the same rendered lines as the HMMs, whose Gaussians then model its narrowest layer.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from tickerasr.kaldi.formats.archive import read_matrices, write_matrices
from tickerasr.kaldi.hmm.frontend import splice

_BATCH = 512
_LEARNING_RATE = 0.002


@dataclass(frozen=True, eq=False)
class Network:
    layers: list[np.ndarray]  # each is [inputs + 1, outputs], with its bias as the last row

    def __call__(self, frames: np.ndarray) -> np.ndarray:
        context = (len(self.layers[0]) - 1) // frames.shape[1] // 2
        return np.asarray(_bottleneck(self.layers, splice(frames, context)))

    def write(self, path: Path) -> None:
        write_matrices(path, ((f"layer{number}", layer) for number, layer in enumerate(self.layers, 1)))

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls([layer for _, layer in read_matrices(path)])


def train_network(
    lines: Sequence[np.ndarray], labels: Sequence[np.ndarray], context: int, sizes: Sequence[int], samples: int
) -> Network:
    """A job: learn each column's label, from `samples` random columns. The last of `sizes` is the bottleneck."""
    from tickerasr.speech.nnet.fitting import Descent, Fitter, cross_entropy  # which starts JAX

    rng = np.random.default_rng(0)
    pixels = np.vstack([np.pad(line, ((context, context), (0, 0)), mode="edge") for line in lines])
    targets = np.concatenate([np.pad(each, (0, 2 * context), constant_values=-1) for each in labels])
    height = pixels.shape[1]
    windows = np.lib.stride_tricks.sliding_window_view(pixels.ravel(), (2 * context + 1) * height)[::height]
    shapes = zip([windows.shape[1], *sizes], [*sizes, int(targets.max()) + 1], strict=True)
    start = [(rng.standard_normal((a + 1, b)) * np.sqrt(1 / a)).astype(np.float32) for a, b in shapes]

    def loss(layers: Sequence[Any], batch: tuple[Any, Any]) -> tuple[Any, dict[str, Any]]:
        columns, wanted = batch
        return cross_entropy(_linear(layers[-1], _bottleneck(layers[:-1], columns)), wanted), {}

    num_updates = max(samples // _BATCH, 1)
    fitter = Fitter(loss, start, Descent(num_updates, _LEARNING_RATE))
    for rows in np.resize(rng.permutation(np.flatnonzero(targets >= 0)), (num_updates, _BATCH)):
        fitter.update((windows[rows], targets[rows]))
    return Network(fitter.weights[:-1])


def _bottleneck(layers: Sequence[Any], pixels: Any) -> Any:
    """For numpy's arrays or JAX's. The last layer is linear."""
    values = pixels * np.float32(1 / 128) - np.float32(0.4)
    for layer in layers[:-1]:
        values = values.__array_namespace__().maximum(_linear(layer, values), 0)
    return _linear(layers[-1], values)


def _linear(layer: Any, values: Any) -> Any:
    return values @ layer[:-1] + layer[-1]
