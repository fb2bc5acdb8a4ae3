"""Mixing to mono where one channel is inverted, so that the usual mix cancels the speech."""

from collections.abc import Iterable, Iterator

import numpy as np

# ffmpeg's mix, but for the sign of the right channel. With the centre in both, a choice never loses what is said there.
TURNED_MIX = "mono|c0<FL-FR+1.4*FC"
_USUAL = 0
_TURNED = 1
_TURN_RATIO = 10.0  # of powers; in wide but healthy stereo the two mixes are about equal
_RETURN_RATIO = 2.0
_SILENCE = 4.0**2  # the power of 16-bit dither and rounding, generously


class Mixer:
    """Takes the usual mix, except for as long as the turned one is far louder."""

    def __init__(self) -> None:
        self.turned = False  # anywhere so far

    def mix(self, windows: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        """Each window is about a second long, with a column for the usual mix and one for the turned."""
        column = _USUAL
        held = np.zeros((0, 2), np.int16)  # a change may turn out to have begun in the window before
        chosen = held[:, column]
        for window in windows:
            better = _better(window, column)
            if better == column:
                yield chosen
                chosen = window[:, column]
            else:
                old = np.concatenate([chosen, window[:, column]])
                new = np.concatenate([held[:, better], window[:, better]])
                both = _spliced(old, new)
                yield both[: len(held)]
                chosen = both[len(held) :]
                column = better
                self.turned = True
            held = window
        yield chosen


def _better(window: np.ndarray, column: int) -> int:
    usual, turned = (float(np.square(window[:, each], dtype=np.float32).mean()) for each in (_USUAL, _TURNED))
    if turned > max(_TURN_RATIO * usual, _SILENCE):
        return _TURNED
    return _USUAL if usual > _RETURN_RATIO * turned else column


def _spliced(old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """`old` and then `new`, changing over where that keeps the most energy."""
    gains = np.square(old, dtype=np.float64) - np.square(new, dtype=np.float64)
    cut = int(np.cumsum(np.concatenate([[0.0], gains])).argmax())
    return np.concatenate([old[:cut], new[cut:]])
