"""The acoustic network: a residual time-delay network with one output every third frame.

It has two heads. `units` scores the pdfs that the graph is searched with. `states` tells which of the GMM system's
pdfs a frame has, which steadies training and lets a speaker's transform be estimated with no search.
It takes numpy's arrays or JAX's.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

STRIDE = 3  # frames for each output
MARGIN = 3  # frames that the first layer sees on either side of those
STACKED_FRAMES = STRIDE + 2 * MARGIN
_DILATIONS = (1, 1, 1, 2, 2, 3, 3, 3)
MOST_LAYERS = len(_DILATIONS)

Weights = Mapping[str, Any]


def initial_weights(
    inputs: int, width: int, layers: int, heads: Mapping[str, int], seed: int = 0
) -> dict[str, np.ndarray]:
    rng = np.random.default_rng(seed)
    shapes = {"input": (inputs, width)}
    shapes |= {f"layer{number}": (3 * width, width) for number in range(layers)}
    for name, size in heads.items():
        shapes |= {f"{name}_bottleneck": (width, width // 3), name: (width // 3, size)}
    weights = {}
    for name, (rows, columns) in shapes.items():
        scale = (0.1 if name in heads else 1.0) / np.sqrt(rows)
        weights[name] = (scale * rng.standard_normal((rows, columns))).astype(np.float32)
        weights[f"{name}_bias"] = np.zeros(columns, np.float32)
    return weights


def stacked(frames: np.ndarray) -> np.ndarray:
    """The first layer's input, from frames that have their margins."""
    windows = np.lib.stride_tricks.sliding_window_view(frames, STACKED_FRAMES, axis=-2)[..., ::STRIDE, :, :]
    return np.swapaxes(windows, -1, -2).reshape(*windows.shape[:-2], -1)


def with_margins(frames: np.ndarray) -> np.ndarray:
    return np.pad(frames, ((MARGIN, MARGIN + -len(frames) % STRIDE), (0, 0)), mode="edge")


@dataclass(frozen=True, eq=False)
class Tdnn:
    weights: Weights

    def hidden(self, inputs: Any, dropout: Any = None) -> Any:
        """From [chunk, step, input] to what the heads see."""
        xp = inputs.__array_namespace__()
        steps = inputs.shape[1]
        values = self._linear("input", inputs)
        for number, reach in enumerate(_DILATIONS):
            if f"layer{number}" not in self.weights:
                break
            padded = xp.pad(_normalised(values), ((0, 0), (reach, reach), (0, 0)))
            around = xp.concatenate([padded[:, start : start + steps] for start in (0, reach, 2 * reach)], axis=-1)
            change = xp.maximum(self._linear(f"layer{number}", around), 0)
            values = values + (change if dropout is None else change * dropout[number])
        return _normalised(values)

    def head(self, name: str, values: Any) -> Any:
        return self._linear(name, self._linear(f"{name}_bottleneck", values))

    def _linear(self, name: str, values: Any) -> Any:
        rows = values.reshape(-1, values.shape[-1]) @ self.weights[name] + self.weights[f"{name}_bias"]
        return rows.reshape(*values.shape[:-1], -1)


def _normalised(values: Any) -> Any:
    centred = values - values.mean(axis=-1, keepdims=True)
    return centred * ((centred * centred).mean(axis=-1, keepdims=True) + 1e-5) ** -0.5
