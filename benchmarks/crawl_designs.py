"""Rendered crawls in the designs that channels use. Pillow sets the text, so they share no code with training."""

import random
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw

from tickerasr.languages.language import Language
from tickerasr.media.encode import write_video
from tickerasr.pictures.glyphs.alphabet import UNSTRESSED
from tickerasr.pictures.ticker.fonts import Face
from tickerasr.studies.demonstration.studio import needs_shaping

Colour = tuple[int, int, int]
_FINE = 4  # tape pixels for each of the video's, both ways
_WIDTH = 640
_HEIGHT = 200
_LEFT = 60
_FPS = 25
_WHITE = (240, 240, 240)
_BLACK = (15, 15, 15)
_YELLOW = (250, 215, 40)
_RED = (205, 30, 30)
_GREEN = (40, 200, 80)
_SCHEMES = (((15, 35, 110), _WHITE), ((235, 235, 230), _BLACK), ((125, 15, 25), _WHITE), (_BLACK, _YELLOW))
_CODECS: Sequence[tuple[str, dict[str, Any]]] = (
    ("mp4", {"vcodec": "libx264", "preset": "veryfast", "crf": 28}),
    ("avi", {"vcodec": "mpeg4", "q:v": 8}),
    ("ts", {"vcodec": "mpeg2video", "q:v": 8}),
)
_FILTERS = {
    "blended": "framerate=30:interp_start=0:interp_end=255:scene=100",
    "2 frames a second": "fps=2",
    "1 frame a second": "fps=1",
}
DESIGNS = (
    "plain", "capitals", "italic", "label box", "logos", "flags", "colours change", "same brightness", "blended",
    "market figures", "two rows", "small capitals", "outline", "shadow", "band only", "6 seconds", "2 frames a second",
    "1 frame a second",
)  # fmt: skip


class Crawl(NamedTuple):
    design: str
    face: Face
    language: Language
    seed: int


class _Tape:
    """One row of a crawl, as pictures laid end to end."""

    def __init__(self, crawl: Crawl, size: int, rng: random.Random) -> None:
        self._crawl = crawl
        self._rng = rng
        self._size = size * _FINE
        self._is_tall = needs_shaping(crawl.language.letters)
        self.height = round(size * ((0.6 if crawl.design == "two rows" else 0.72) + 0.15 * self._is_tall)) * 2 * _FINE
        self.ground, self.colour = _SCHEMES[crawl.seed % len(_SCHEMES)]
        if crawl.design == "same brightness":
            self.ground, self.colour = rng.choice((((30, 130, 50), (220, 35, 60)), ((40, 90, 230), (215, 45, 40))))
        elif crawl.design in ("outline", "shadow"):
            self.ground = (95, 125, 170)
            self.colour = _WHITE
        elif crawl.design == "market figures":
            self.ground = _BLACK
            self.colour = _WHITE
        self.parts: list[np.ndarray] = []

    def story(self, text: str) -> str:
        """Returns what is shown."""
        design = self._crawl.design
        rng = self._rng
        if design in ("capitals", "logos"):
            text = self._crawl.language.upper(text).translate(UNSTRESSED)
        if design == "colours change":
            self.ground, self.colour = rng.choice([each for each in _SCHEMES if each[0] != self.ground])
            self._gap(0.8)
        if design == "label box":
            label = self._crawl.language.upper(max(text.split()[:4], key=len).strip(',.:"«»„“”'))
            box, colour = rng.choice([(_RED, _WHITE), (_YELLOW, _BLACK), (self.colour, self.ground)])
            self._gap(0.35, box)
            self._text(label, colour, box)
            self._gap(0.35, box)
            self._gap(0.4)
        self._words(text)
        if design == "market figures":
            text += "".join(self._figures() for _ in range(2))
        self._separator()
        return f"{label} {text}" if design == "label box" else text

    def _words(self, text: str) -> None:
        if self._crawl.design != "small capitals":
            self._text(text, self.colour)
            return
        for character in text:
            self._text(self._crawl.language.upper(character), self.colour, size=0.8 if character.islower() else 1)

    def _figures(self) -> str:
        rng = self._rng
        rises = rng.random() < 0.5
        price = f"{rng.uniform(10, 999):.2f}"
        change = f"{rng.uniform(0, 9):.2f}%"
        self._text(f" {price} ", self.colour)
        image = self._blank(0.7)
        tip, base = (self._baseline - self._size * height for height in (0.65, 0.05)[:: 1 if rises else -1])
        ImageDraw.Draw(image).polygon(
            [(0, base), (image.width, base), (image.width / 2, tip)], _GREEN if rises else _RED
        )
        self.parts.append(np.asarray(image))
        self._text(f" {change}", _GREEN if rises else _RED)
        return f" {price} {'▲' if rises else '▼'} {change}"

    def _separator(self) -> None:
        rng = self._rng
        if self._crawl.design not in ("logos", "flags"):
            self._gap(2.5)
            return
        image = self._blank(1.1 if self._crawl.design == "logos" else 1.5)
        draw = ImageDraw.Draw(image)
        top, bottom = self.height / 2 - 0.5 * self._size, self.height / 2 + 0.5 * self._size
        colours = rng.sample([_WHITE, _YELLOW, _RED, _GREEN, (30, 80, 200)], 3)
        for at, colour in enumerate(colours):
            if self._crawl.design == "logos":
                inset = at * 0.17 * self._size
                draw.regular_polygon(
                    (image.width / 2, self.height / 2, 0.55 * self._size - inset), 12 - 4 * at, fill=colour
                )
            elif len(self.parts) % 8 < 4:
                draw.rectangle((0, top + at * self._size / 3, image.width, bottom), colour)
            else:
                draw.rectangle((at * image.width / 3, top, image.width, bottom), colour)
        self._gap(0.5)
        self.parts.append(np.asarray(image))
        self._gap(0.5)

    @property
    def _baseline(self) -> float:
        return self.height / 2 + (0.25 if self._is_tall else 0.33) * self._size

    def _blank(self, ems: float, ground: Colour | None = None) -> Image.Image:
        return Image.new("RGB", (max(round(ems * self._size), 1), self.height), ground or self.ground)

    def _gap(self, ems: float, ground: Colour | None = None) -> None:
        self.parts.append(np.asarray(self._blank(ems, ground)))

    def _text(self, text: str, colour: Colour, ground: Colour | None = None, size: float = 1) -> None:
        design = self._crawl.design
        font = self._crawl.face.font(self._size * size)
        margin = 0.2 * (design in ("italic", "outline", "shadow"))
        direction = "rtl" if self._crawl.language.is_right_to_left else None
        image = self._blank(font.getlength(text, direction=direction) / self._size + 2 * margin, ground)
        draw = ImageDraw.Draw(image)
        x = margin * self._size
        if design == "shadow":
            draw.text(
                (x + self._size / 12, self._baseline + self._size / 12), text, _BLACK, font, "ls", direction=direction
            )
        rim = self._size // 16 * (design == "outline")
        place = x, self._baseline
        draw.text(place, text, colour, font, "ls", direction=direction, stroke_width=rim, stroke_fill=_BLACK)
        self.parts.append(np.asarray(image))


def render(crawl: Crawl, stories: Sequence[str], stem: Path) -> tuple[Path, list[str]]:
    """The video, and the stories as it shows them."""
    rng = random.Random(crawl.seed)
    size = rng.randint(24, 28) if crawl.design == "same brightness" else rng.randint(17, 26)
    size += 3 * needs_shaping(crawl.language.letters)  # channels set these scripts larger
    rows = [stories[::2], stories[1::2]] if crawl.design == "two rows" else [stories]
    if crawl.design == "6 seconds":
        rows = [[" ".join(stories[0].split()[:9])]]
    tapes = [_Tape(crawl, size, rng) for _ in rows]
    shown = [tape.story(story) for tape, row in zip(tapes, rows, strict=True) for story in row]
    step = -1 if crawl.language.is_right_to_left else 1  # such a tape is made mirrored, and each frame is turned back
    whole = [np.hstack([part[:, ::step] for part in tape.parts]) for tape in tapes]
    length = max(each.shape[1] for each in whole)
    lead = (_WIDTH - _LEFT) * _FINE
    padded = [np.pad(each, ((0, 0), (0, length - each.shape[1]), (0, 0)), "edge") for each in whole]
    tape = np.vstack(padded)
    tape = np.hstack([np.repeat(tape[:, -1:], lead, axis=1), tape, np.repeat(tape[:, -1:], lead, axis=1)])
    tape = np.ascontiguousarray(tape.reshape(-1, _FINE, *tape.shape[1:]).mean(axis=1, dtype=np.float32), np.uint8)
    tape = cv2.blur(tape, (_FINE, 1))
    speed = size * rng.uniform(6, 10)  # pixels a second
    places = np.arange(0, length + lead * 0.6, speed * _FINE / _FPS)
    if crawl.design == "6 seconds":
        places = np.linspace(lead * 0.7, max(length, lead * 1.6), 6 * _FPS)
    suffix, options = _CODECS[0 if crawl.design in _FILTERS else crawl.seed % len(_CODECS)]
    options = options | ({"vf": _FILTERS[crawl.design]} if crawl.design in _FILTERS else {})
    path = stem.with_suffix(f".{suffix}")
    is_bare = crawl.design == "band only"
    shape = (_WIDTH - _LEFT, len(tape)) if is_bare else (_WIDTH, _HEIGHT)
    write_video(path, _frames(tape, places, is_bare, step, crawl.seed), shape, _FPS, options)
    return path, shown


def _frames(tape: np.ndarray, places: np.ndarray, is_bare: bool, step: int, seed: int) -> Iterator[np.ndarray]:
    coarse = np.random.default_rng(seed).integers(30, 220, (8, 48, 3), np.uint8)
    scene = cv2.resize(coarse, (2 * _WIDTH, _HEIGHT), interpolation=cv2.INTER_CUBIC)
    width = _WIDTH - _LEFT
    for number, place in enumerate(places.astype(int)):
        picture = band = np.ascontiguousarray(tape[:, place : place + width * _FINE : _FINE][:, ::step])
        if not is_bare:
            picture = scene[:, number // 4 % _WIDTH :][:, :_WIDTH].copy()
            picture[_HEIGHT - 16 - len(band) : _HEIGHT - 16, _LEFT:] = band
        yield cv2.cvtColor(picture, cv2.COLOR_RGB2YUV_I420)
