"""Rendering television: a drifting scene, fixed captions, and tickers that scroll over them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image, ImageDraw, features

from tickerasr.errors import TickerAsrError
from tickerasr.media.encode import write_video
from tickerasr.pictures.ticker.fonts import Face
from tickerasr.spacing import is_right_to_left

FINE = 4  # text is drawn with this many columns a pixel, so that it scrolls by fractions of one
MPEG4 = {"vcodec": "mpeg4", "b:v": "400k", "g": 250}  # like the DivX recordings of Som (2009)


def needs_shaping(text: str) -> bool:
    return any("\u0590" <= character < "\u1e00" for character in text)


def draw_text(text: str, face: Face, size: float, height: int) -> np.ndarray:
    """Ink of `height` rows and FINE columns a pixel, for a font of `size` pixels."""
    if needs_shaping(text) and not features.check("raqm"):
        raise TickerAsrError("Pillow can't set this script without FriBiDi. On Debian or Ubuntu, install libfribidi0.")
    font = face.font(size * FINE)
    image = Image.new("L", (int(font.getlength(text)) + 2 * FINE, height * FINE))
    baseline = FINE * (height / 2 + (0.25 if needs_shaping(text) else 0.36) * size)
    direction = "rtl" if is_right_to_left(text) else None
    ImageDraw.Draw(image).text((FINE, baseline), text, 255, font, anchor="ls", direction=direction)
    return np.asarray(image.resize((image.width, height), Image.Resampling.BOX))


def lay_out(inks: Sequence[np.ndarray], starts: Sequence[float]) -> np.ndarray:
    """One tape with each piece of ink at its start, in pixels."""
    places = [round(start * FINE) for start in starts]
    tape = np.zeros((len(inks[0]), max(at + ink.shape[1] for at, ink in zip(places, inks, strict=True))), np.uint8)
    for at, ink in zip(places, inks, strict=True):
        tape[:, at : at + ink.shape[1]] = ink
    return tape


@dataclass
class Bar:
    """A band of the picture that shows a window on a tape. One whose tape stands still is a caption."""

    tape: np.ndarray
    x: int
    y: int
    width: int
    position: Callable[[float], float] = lambda time: 0.0  # the tape's pixel at the bar's left end
    text_level: int = 235
    levels: tuple[int, int] = (90, 50)  # the background at its left and right ends
    opacity: float = 1.0
    shown: Callable[[float], bool] = lambda time: True
    mirrored: bool = False  # the tape is, and so runs the other way

    def __post_init__(self) -> None:
        self._ground = np.linspace(*self.levels, self.width, dtype=np.float32) * self.opacity
        self._smooth = cv2.blur(self.tape, (FINE, 1))

    def paint(self, picture: np.ndarray, time: float) -> None:
        if not self.shown(time):
            return
        columns = round(self.position(time) * FINE) + FINE * np.arange(self.width)[:: -1 if self.mirrored else 1]
        inside = (columns >= 0) & (columns < self.tape.shape[1])
        ink = self._smooth.take(columns, axis=1, mode="clip") * (inside / np.float32(255)).astype(np.float32)
        area = picture[self.y : self.y + len(ink), self.x : self.x + self.width]
        ground = self._ground + area * np.float32(1 - self.opacity) if self.opacity < 1 else self._ground
        area[:] = ground + ink * (self.text_level - ground)


@dataclass
class Studio:
    size: tuple[int, int] = (352, 288)
    fps: float = 25.0
    bars: list[Bar] = field(default_factory=list)
    interlaced: bool = False
    pan: float = 6.0  # the scene's speed, in pixels a second
    grain: int = 48  # the size of the scene's features, in pixels
    random_seed: int = 0

    def render(
        self, path: Path, duration: float, options: Mapping[str, Any] = MPEG4, sound: Path | None = None
    ) -> None:
        write_video(path, self._frames(duration), self.size, self.fps, options, sound)

    def _frames(self, duration: float) -> Iterator[np.ndarray]:
        width, height = self.size
        cells = height // self.grain + 2, width // self.grain + 2
        coarse = np.random.default_rng(self.random_seed).integers(40, 200, cells)
        scene = cv2.resize(coarse.astype(np.uint8), self.size, interpolation=cv2.INTER_CUBIC)
        scene = np.hstack([scene, scene[:, ::-1], scene])

        def picture(time: float) -> np.ndarray:
            left = round(self.pan * time) % (2 * width)
            luma = scene[:, left : left + width].copy()
            for bar in self.bars:
                bar.paint(luma, time)
            return luma

        frame = np.empty((height * 3 // 2, width), np.uint8)
        chroma = frame[height:].reshape(2, height // 2, width // 2)
        chroma[0] = 140
        chroma[1] = 120
        for bar in self.bars:
            area = chroma[:, bar.y // 2 : (bar.y + len(bar.tape)) // 2, bar.x // 2 : (bar.x + bar.width) // 2]
            area[0] = 115
            area[1] = 160
        for number in range(round(duration * self.fps)):
            frame[:height] = picture(number / self.fps)
            if self.interlaced:
                frame[1:height:2] = picture((number + 0.5) / self.fps)[1::2]
            yield frame
