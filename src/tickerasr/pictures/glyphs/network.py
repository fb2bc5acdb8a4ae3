"""The glyph network: for every third column of a line, which glyph is there, or the boundary between two.

It is the time-delay network of the acoustic model, with pixel columns for frames.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.arrays import read_arrays, write_arrays
from tickerasr.pictures.glyphs.geometry import Rows
from tickerasr.speech.nnet.tdnn import MARGIN, STRIDE, Tdnn, stacked

HEAD = "glyphs"
BOUNDARY = 0  # the output before those of the shapes
# On average. Lines are stretched to this, so that narrow and wide fonts look alike, and an i has room for two steps.
COLUMNS_A_GLYPH = 13.0
_INK_SCALE = np.float32(2 / 255)


def inputs_of(frames: np.ndarray) -> np.ndarray:
    """From [line, column, row], with ink from 0 to 255."""
    margins = (0, 0), (MARGIN, MARGIN + -frames.shape[1] % STRIDE), (0, 0)
    return stacked(np.pad(frames, margins) * _INK_SCALE)


def log_softmax(scores: np.ndarray) -> np.ndarray:
    shifted = scores - scores.max(axis=1, keepdims=True)
    return np.asarray(shifted - np.log(np.exp(shifted).sum(axis=1, keepdims=True)))


@dataclass(frozen=True, eq=False)
class GlyphNetwork:
    tdnn: Tdnn
    shapes: Sequence[str]
    rows: Sequence[Rows]  # of a frame: for capitals, and for mixed case
    families: Sequence[str]  # of the fonts that it learnt from

    def describe(self, frames: np.ndarray) -> np.ndarray:
        """What the last layer sees at each step of one line, and a 1 for its bias."""
        values = self.tdnn.hidden(inputs_of(frames[None]))[0]
        narrow = values @ self.tdnn.weights[f"{HEAD}_bottleneck"] + self.tdnn.weights[f"{HEAD}_bottleneck_bias"]
        return np.column_stack([narrow, np.ones(len(narrow), np.float32)])

    @property
    def last_layer(self) -> np.ndarray:
        return np.vstack([self.tdnn.weights[HEAD], self.tdnn.weights[f"{HEAD}_bias"]])

    def with_last_layer(self, layer: np.ndarray) -> Self:
        return replace(self, tdnn=Tdnn({**self.tdnn.weights, HEAD: layer[:-1], f"{HEAD}_bias": layer[-1]}))

    def write(self, path: Path) -> None:
        """The hidden layers get 8 bits a weight and a scale for each unit, which makes them a quarter the size."""
        arrays = {"shapes": np.array(self.shapes), "rows": np.array(self.rows), "families": np.array(self.families)}
        for name, weights in self.tdnn.weights.items():
            if weights.ndim == 1 or name.startswith(HEAD):
                arrays[name] = weights.astype(np.float16)
                continue
            arrays[f"{name}_scale"] = np.maximum(np.abs(weights).max(axis=0), 1e-9).astype(np.float32) / 127
            arrays[name] = np.rint(weights / arrays[f"{name}_scale"]).astype(np.int8)
        write_arrays(path, arrays)

    @classmethod
    def read(cls, path: Path) -> Self:
        arrays = read_arrays(path)
        try:
            shapes, rows, families = (arrays.pop(name).tolist() for name in ("shapes", "rows", "families"))
        except KeyError:
            raise TickerAsrError(f"{path}: is not a glyph network. Copy it again, or have it made anew.") from None
        weights = {
            name: values.astype(np.float32) * arrays.get(f"{name}_scale", 1)
            for name, values in arrays.items()
            if not name.endswith("_scale")
        }
        return cls(Tdnn(weights), list(shapes), rows, families)
