"""From a line of text in colour to its matte: 1 where its letters are, and 0 for its outline, its box and the scene."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from tickerasr.runtime import open_session

ROWS = 48  # of a line as the network sees it. A capital has 14 to 27 of them, near the middle
WIDTH_MULTIPLE = 8  # a line's width is a multiple of this
INPUT = "planes"
PACKAGED = Path(__file__).with_name("matte.onnx")


def as_input(planes: np.ndarray) -> np.ndarray:
    return (planes.astype(np.float32) - 128) / 64


def matte_of(planes: np.ndarray) -> np.ndarray:
    """`planes` are [Y, U or V, ROWS, columns]. The lines above and below the middle one count as scene."""
    columns = planes.shape[2]
    padded = np.pad(planes, ((0, 0), (0, 0), (0, -columns % WIDTH_MULTIPLE)), "edge")
    return np.asarray(_session().run(None, {INPUT: as_input(padded[None])})[0][0, 0, :, :columns])


@cache
def _session() -> Any:
    return open_session(PACKAGED)
