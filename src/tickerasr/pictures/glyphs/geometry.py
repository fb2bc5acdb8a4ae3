"""How a standard strip is scaled to become the glyph models' frames."""

from dataclasses import dataclass

import numpy as np

from tickerasr.pictures.ticker.ink import ABOVE, BODY, Body, resampled

Rows = tuple[float, float, float]  # above, in and below the body
# Those of Gaussian models. Capitals come out equally tall either way, so one model reads both.
_ROWS = {True: (5.4, 15.2, 5.4), False: (9.4, 11.1, 5.5)}
_COLUMNS_PER_STROKE = 7.0
STANDARD_BODY = Body(ABOVE, ABOVE + BODY)


@dataclass(frozen=True)
class Geometry:
    capitals: bool  # whether the body is the height of capitals, or of x
    stretch: float

    def frames(self, ink: np.ndarray, body: Body = STANDARD_BODY) -> np.ndarray:
        return rescaled(ink, body, _ROWS[self.capitals], self.stretch)


def rescaled(ink: np.ndarray, body: Body, rows: Rows, stretch: float) -> np.ndarray:
    """A row for each column of the rescaled ink, from 0 to 255."""
    return np.clip(255 * resampled(ink, body, rows, stretch).T + 0.5, 0, 255).astype(np.uint8)


def usual_stretch(ink: np.ndarray, body: Body = STANDARD_BODY) -> float:
    """The stretch that puts strokes a standard distance apart, so that narrow and wide fonts look alike."""
    middle = ink[round(body.top + 0.2 * body.height) : round(body.baseline - 0.2 * body.height)] > 0.45
    strokes = (middle[:, 1:] & ~middle[:, :-1]).sum(axis=1).mean()
    natural = BODY / body.height
    return float(np.clip(_COLUMNS_PER_STROKE * strokes / ink.shape[1], 0.35 * natural, 2.2 * natural))
