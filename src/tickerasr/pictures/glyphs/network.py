"""The glyph network: for every third column of a line, which glyph is there, or the boundary between two.

It is the time-delay network of the acoustic model, with pixel columns for frames. It has an output for each base and
for each mark, and a marked letter scores the sum of its parts. So it reads letters that it has never seen whole.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.arrays import read_arrays, write_arrays
from tickerasr.pictures.glyphs.marks import in_slots, parted
from tickerasr.speech.nnet.tdnn import MARGIN, STACKED_FRAMES, STRIDE, Tdnn

HEAD = "glyphs"
BOUNDARY = 0  # the output before those of the bases
_LEAST = -1e4  # a score
_INK_SCALE = np.float32(2 / 255)


def inputs_of(frames: Any) -> Any:
    """From [line, column, row], with ink from 0 to 255. It takes numpy's arrays or JAX's."""
    xp = frames.__array_namespace__()
    columns = frames.shape[1]
    padded = xp.pad(frames, ((0, 0), (MARGIN, MARGIN + -columns % STRIDE), (0, 0))) * _INK_SCALE
    return xp.concatenate([padded[:, at : at + columns : STRIDE] for at in range(STACKED_FRAMES)], axis=-1)


def log_sum(scores: Any) -> Any:
    """Over the last axis, which is kept."""
    xp = scores.__array_namespace__()
    best = scores.max(axis=-1, keepdims=True, initial=_LEAST)
    return best + xp.log(xp.exp(scores - best).sum(axis=-1, keepdims=True) + 1e-30)


def log_softmax(scores: np.ndarray) -> np.ndarray:
    return np.asarray(scores - log_sum(scores))


@dataclass(frozen=True, eq=False)
class Layout:
    """The outputs: the boundary, the bases, and the marks of each slot. An empty slot scores 0."""

    shapes: Sequence[str]
    slots: Sequence[str] = ()

    @cached_property
    def of_slots(self) -> list[slice]:
        edges = itertools.accumulate(map(len, self.slots), initial=self.of_bases.stop)
        return list(itertools.starmap(slice, itertools.pairwise(edges)))

    @property
    def of_bases(self) -> slice:
        return slice(1, 1 + len(self.shapes))

    @cached_property
    def names(self) -> dict[object, int]:
        """Each output, by its base or by its slot and mark."""
        marks = ((at, mark) for at, slot in enumerate(self.slots) for mark in slot)
        return {name: output for output, name in enumerate([None, *self.shapes, *marks])}

    def parts(self, shape: str) -> list[int]:
        """The outputs whose sum is its score."""
        if shape in self.names:
            return [self.names[shape]]
        base, marks = parted(shape)
        held = in_slots(marks, self.slots)
        assert held is not None
        return [self.names[base], *(self.names[at, mark] for at, mark in enumerate(held) if mark)]

    def with_any_marks(self, scores: Any) -> Any:
        """What to add to a base's score, for the sum over all the ways to mark it."""
        xp = scores.__array_namespace__()
        return sum((xp.logaddexp(0, log_sum(scores[..., each])) for each in self.of_slots), 0 * scores[..., :1])


@dataclass(frozen=True, eq=False)
class GlyphNetwork:
    tdnn: Tdnn
    layout: Layout
    adapted: Mapping[str, np.ndarray] = field(default_factory=dict)  # columns of the last layer, for one channel

    def describe(self, frames: np.ndarray) -> np.ndarray:
        """What the last layer sees at each step of one line, and a 1 for its bias."""
        values = self.tdnn.hidden(inputs_of(frames[None]))[0]
        narrow = values @ self.tdnn.weights[f"{HEAD}_bottleneck"] + self.tdnn.weights[f"{HEAD}_bottleneck_bias"]
        return np.column_stack([narrow, np.ones(len(narrow), np.float32)])

    @cached_property
    def last_layer(self) -> np.ndarray:
        return np.vstack([self.tdnn.weights[HEAD], self.tdnn.weights[f"{HEAD}_bias"]])

    def column(self, shape: str) -> np.ndarray:
        """Of a last layer that has an output for this glyph, as it was trained. The boundary's shape is empty."""
        return np.asarray(self.last_layer[:, self.layout.parts(shape) if shape else [BOUNDARY]].sum(axis=1))

    def bare_scores(self, features: np.ndarray) -> np.ndarray:
        """Those of the boundary, and of each base with whatever marks."""
        scores = features @ self.last_layer
        scores[:, self.layout.of_bases] += self.layout.with_any_marks(scores)
        return np.asarray(scores[:, : self.layout.of_bases.stop])

    def write(self, path: Path) -> None:
        """The matrices get 8 bits a weight and a scale for each unit, which makes them a quarter the size."""
        names = {"shapes": self.layout.shapes, "slots": self.layout.slots, "adapted": list(self.adapted)}
        arrays = {name: np.array(each, str) for name, each in names.items()}
        arrays["columns"] = np.array(list(self.adapted.values()), np.float16)
        for name, weights in self.tdnn.weights.items():
            if weights.ndim == 1:
                arrays[name] = weights.astype(np.float16)
                continue
            arrays[f"{name}_scale"] = np.maximum(np.abs(weights).max(axis=0), 1e-9).astype(np.float32) / 127
            arrays[name] = np.rint(weights / arrays[f"{name}_scale"]).astype(np.int8)
        write_arrays(path, arrays)

    @classmethod
    def read(cls, path: Path) -> Self:
        arrays = read_arrays(path)
        if "shapes" not in arrays:
            raise TickerAsrError(f"{path}: is not a glyph network. Copy it again, or have it made anew.")
        shapes, slots, adapted = (list(map(str, arrays.pop(name, ()))) for name in ("shapes", "slots", "adapted"))
        columns = np.asarray(arrays.pop("columns", ()), np.float32)
        weights = {
            name: values.astype(np.float32) * arrays.get(f"{name}_scale", 1)
            for name, values in arrays.items()
            if name.startswith(("input", "layer", HEAD)) and not name.endswith("_scale")
        }
        return cls(Tdnn(weights), Layout(shapes, slots), dict(zip(adapted, columns, strict=True)))
