"""Training examples: captions in every style over made-up scenes, reduced and compressed, each with its true matte."""

import random
import tempfile
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np
import wordfreq

from tickerasr.media.encode import write_video
from tickerasr.media.video import Video
from tickerasr.pictures.glyphs.shaping import Font, Style, set_line
from tickerasr.pictures.matting.network import ROWS
from tickerasr.pictures.matting.scenes import any_colour, behind_text, scene

COLUMNS = 112
_SHEET = (24, 8)  # examples down and across a picture that goes through a codec
SHEET_SIZE = _SHEET[0] * _SHEET[1]
_LANGUAGES = "en en en en ru ru ru uk cs tr vi fr el ar ar he hi bn ta zh zh ja ko"
_SIGNS = [*",,,...?!:;\"'-—()%«»’…", "'s", "’t", "-a", " -", " '", ' "', " a", " I", "10", "48", " 1", "2,375", "96"]
_CAPITALS = (14, 27)  # rows
_LOWEST_CAPITAL = 7  # pixels of the picture
_LEGIBLE = 60  # grey levels between letters and what is around them
_CHROMA_WORTH = 0.6  # of brightness, for being legible
_WHITE, _YELLOW, _BLACK = (np.array(each, np.float32) for each in ((235, 128, 128), (208, 25, 146), (18, 128, 128)))


class Examples:
    def __init__(self, fonts: Sequence[Font], random_seed: int) -> None:
        self._rng = random.Random(random_seed)
        self._writers = []
        for code in _LANGUAGES.split():
            words = wordfreq.top_n_list(code, 4000)
            able = [font for font in fonts if font.characters.issuperset("".join(words[:60]))]
            if able:
                self._writers.append((words, able))

    def sheet(self) -> tuple[np.ndarray, np.ndarray]:
        """SHEET_SIZE examples: their planes as bytes, [example, row, column, plane], and their mattes."""
        rng = self._rng
        reduction = rng.choice((1, rng.uniform(0.36, 0.6), rng.uniform(0.45, 0.8), rng.uniform(0.6, 1)))
        whole = scene(512, rng)
        lowest = max(_CAPITALS[0], _LOWEST_CAPITAL / reduction)
        pictures, mattes = zip(*(self._example(whole, lowest) for _ in range(SHEET_SIZE)), strict=True)
        tiled = np.reshape(pictures, (*_SHEET, ROWS, COLUMNS, 3)).swapaxes(1, 2).reshape(_SHEET[0] * ROWS, -1, 3)
        worn = _broadcast(tiled, reduction, rng).reshape(_SHEET[0], ROWS, _SHEET[1], COLUMNS, 3)
        return worn.swapaxes(1, 2).reshape(SHEET_SIZE, ROWS, COLUMNS, 3), np.stack(mattes)

    def _example(self, whole: np.ndarray, lowest: float) -> tuple[np.ndarray, np.ndarray]:
        rng = self._rng
        words, fonts = rng.choice(self._writers)
        font = rng.choice(fonts)
        style = Style(
            height=rng.uniform(lowest, _CAPITALS[1]),
            width=rng.choice((1, 1, rng.uniform(0.65, 1.25))),
            tracking=rng.choice((0, 0, 0, rng.uniform(-0.02, 0.08), rng.uniform(0, 0.4))),
            emboldening=rng.choice((0, 0, 0, rng.uniform(-0.014, 0), rng.uniform(0, 0.02))),
            slant=0.2 if rng.random() < 0.04 else 0.0,
        )
        baseline = ROWS / 2 + 0.42 * style.height + rng.triangular(-5, 5)
        matte = self._line(words, font, style, baseline) * (rng.random() > 0.05)
        pitch = style.height * rng.uniform(1.45, 2.2)
        letters = matte
        for step in (-pitch, pitch):
            if rng.random() < 0.35:
                letters = np.maximum(letters, self._line(words, font, style, baseline + step))
        picture = behind_text(whole, matte.shape, rng)
        has_writing_behind = rng.random() < 0.08
        if has_writing_behind:
            other = Style(style.height * rng.choice((0.55, 0.7, 1.8)))
            picture = _over(picture, any_colour(rng), self._line(words, font, other, rng.uniform(10, ROWS + 10)))
        return _styled(picture, letters, style.height, baseline, has_writing_behind, rng), matte

    def _line(self, words: Sequence[str], font: Font, style: Style, baseline: float) -> np.ndarray:
        rng = self._rng
        case = rng.choice((str.lower, str.lower, str.capitalize, str.upper))
        parts = (case(word) + rng.choice(_SIGNS) * (rng.random() < 0.4) for word in rng.sample(words, 5))
        text = "".join(each for each in " ".join(parts) if each in font.characters)[: rng.choice((4, 12, 18, 18))]
        if not text.strip():
            return np.zeros((ROWS, COLUMNS), np.float32)
        line = set_line(text, font, style, rng)
        spare = line.ink.shape[1] - COLUMNS
        left = rng.uniform(min(spare, 0) - 25, max(spare, 0) + 10)
        shift = np.array([[1, 0, -round(left)], [0, 1, round(baseline - line.bodies[0].baseline)]], np.float32)
        return np.asarray(cv2.warpAffine(line.ink.astype(np.float32), shift, (COLUMNS, ROWS)))


def _over(picture: np.ndarray, colour: np.ndarray, opacity: np.ndarray) -> np.ndarray:
    return np.asarray(picture + (colour - picture) * opacity[:, :, None])


def _styled(
    picture: np.ndarray, letters: np.ndarray, height: float, baseline: float, needs_outline: bool, rng: random.Random
) -> np.ndarray:
    colour = rng.choices((_WHITE, _YELLOW, _BLACK, any_colour(rng)), (58, 10, 16, 16))[0].copy()
    colour[0] -= rng.choice((0, 0, rng.uniform(0, 50))) * (colour[0] > 200)
    is_bright = colour[0] > 75
    opposite = rng.choice(((_BLACK if is_bright else _WHITE),) * 3 + (any_colour(rng, 45 if is_bright else 210),))
    if rng.random() < 0.22:
        box = np.zeros_like(letters)
        top = max(round(baseline - height * rng.uniform(1.1, 1.9)), 0)
        inked = np.flatnonzero(letters.any(axis=0))
        margin = round(height * rng.uniform(0.1, 1.5))
        columns = slice(max(inked[0] - margin, 0), inked[-1] + margin) if len(inked) else slice(None)
        box[top : round(baseline + height * rng.uniform(0.3, 0.9)), columns] = rng.choice((1, rng.uniform(0.45, 1)))
        picture = _over(picture, opposite, box)
    if rng.random() < 0.2:
        offset = round(height * rng.uniform(0, 0.14))
        shadow = cv2.GaussianBlur(np.roll(letters, (offset, offset), (0, 1)), (0, 0), rng.uniform(0.4, 2.5))
        picture = _over(picture, _BLACK, np.minimum(shadow * rng.uniform(0.6, 1.6), 1))
    if needs_outline or rng.random() < 0.55:
        distances = cv2.distanceTransform((letters < 0.4).view(np.uint8), cv2.DIST_L2, 5)
        outline = np.clip(height * rng.uniform(0.04, 0.17) + 1 - distances, 0, 1)
        picture = _over(picture, opposite, cv2.GaussianBlur(outline, (0, 0), rng.choice((0.4, 0.4, 1.2))))
    elif letters.any():
        apart = np.abs(picture - colour)[letters > 0.3] @ np.array([1, _CHROMA_WORTH, _CHROMA_WORTH])
        if len(apart) and np.percentile(apart, 12) < _LEGIBLE:
            picture = picture + rng.uniform(0.4, 0.8) * (opposite - picture)
    fill = np.tile(colour, (ROWS, COLUMNS, 1))
    if rng.random() < 0.16:  # karaoke
        sung = any_colour(rng) if is_bright else any_colour(rng, rng.uniform(40, 120))
        sung[0] = max(sung[0], 110 - np.abs(sung[1:] - 128).max()) if is_bright else sung[0]
        start = rng.randrange(-COLUMNS // 2, COLUMNS)
        fill[:, max(start, 0) : start + rng.randint(COLUMNS // 2, 2 * COLUMNS)] = sung
    elif rng.random() < 0.05:
        fill[:, :, 0] += np.linspace(-1, 1, ROWS)[:, None] * rng.uniform(-70, 70)
    return _over(picture, fill, letters).astype(np.float32)


def _broadcast(sheet: np.ndarray, reduction: float, rng: random.Random) -> np.ndarray:
    """Through a smaller picture and a codec, and back to its size."""
    height, width = sheet.shape[:2]
    size = round(width * reduction / 2) * 2, round(height * reduction / 2) * 2
    soft = cv2.GaussianBlur(sheet, (0, 0), rng.choice((0.2, 0.2, 0.5, rng.uniform(0.5, 1.2))))
    small = cv2.resize(soft, size, interpolation=cv2.INTER_AREA)
    if rng.random() < 0.15:
        small = small + rng.uniform(0.3, 1) * (small - cv2.GaussianBlur(small, (0, 0), 1))
    small = np.clip(small, 0, 255).astype(np.uint8)
    chroma = cv2.resize(small, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    frame = np.concatenate([small[:, :, 0], chroma[:, :, 1], chroma[:, :, 2]], axis=None)
    h264 = {"vcodec": "libx264", "preset": "veryfast", "qp": rng.randint(22, round(30 + 12 * reduction))}
    options = rng.choice((h264, h264, h264, {"vcodec": "mpeg4", "q:v": rng.randint(3, 15)}))
    with tempfile.TemporaryDirectory() as folder:
        write_video(Path(folder, "sheet.mkv"), [frame], size, 25, options)
        (seen,) = Video(Path(folder, "sheet.mkv")).frames(0, colour=True)
    assert seen.chroma is not None
    return np.dstack([cv2.resize(plane, (width, height)) for plane in (seen.pixels, *seen.chroma)])
