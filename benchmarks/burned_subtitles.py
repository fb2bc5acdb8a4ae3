"""Subtitles drawn by libass over made-up scenes that pan, cut and stand still, with a logo, a clock and a sign."""

import random
import shutil
import tempfile
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import chdir
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
import pysubs2

from tickerasr.media.encode import write_video
from tickerasr.pictures.glyphs.shaping import Font
from tickerasr.timed.words import Cue

STYLES = ("outlined", "boxed", "yellow", "dark on light", "roll-up", "word by word", "top")
_FPS = 25
_LINE = 40  # characters
_WHITE = pysubs2.Color(255, 255, 255)
_BLACK = pysubs2.Color(0, 0, 0)
_YELLOW = pysubs2.Color(255, 235, 40)
_BOX = 3  # ASS's border style


class Look(NamedTuple):
    style: str
    font: Path
    height: int  # of the picture
    seed: int


def timed_cues(sentences: Sequence[str], lines_each: int, rng: random.Random) -> list[Cue]:
    """At reading speed. Half follow the last with no gap."""
    cues = []
    time = 0.5
    for sentence in sentences:
        lines = textwrap.wrap(sentence, _LINE, break_on_hyphens=False)
        for at in range(0, len(lines), lines_each):
            own = lines[at : at + lines_each]
            end = time + max(len(" ".join(own)) / rng.uniform(14, 20), 0.9)
            cues.append(Cue(round(time, 2), round(end, 2), own))
            time = end + rng.choice((0, rng.uniform(0.1, 1.0)))
    return cues


def burn(path: Path, cues: Sequence[Cue], look: Look, duration: float, sound: Path | None = None) -> None:
    size = look.height * 16 // 9 // 2 * 2, look.height
    path = path.absolute()
    sound = sound and sound.absolute()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "fonts").mkdir()
        shutil.copy(look.font, Path(folder, "fonts"))
        _script(cues, look, size).save(f"{folder}/cues.ass")
        options = {"vcodec": "libx264", "preset": "veryfast", "crf": 26, "vf": "ass=cues.ass:fontsdir=fonts"}
        with chdir(folder):
            write_video(path, _scenes(size, duration, look.seed), size, _FPS, options, sound)


def _script(cues: Sequence[Cue], look: Look, size: tuple[int, int]) -> pysubs2.SSAFile:
    rng = random.Random(look.seed)
    script = pysubs2.SSAFile()
    script.info.update(PlayResX=str(size[0]), PlayResY=str(size[1]), WrapStyle="2")
    height = look.height * rng.uniform(0.058, 0.075)
    name = Font(look.font).face.get_name(1)
    style = pysubs2.SSAStyle(fontname=name, fontsize=height, outline=height * rng.uniform(0.05, 0.08), shadow=0)
    style.marginv = round(0.06 * look.height)
    style.primarycolor = {"yellow": _YELLOW, "dark on light": _BLACK}.get(look.style, _WHITE)
    style.outlinecolor = _WHITE if look.style == "dark on light" else _BLACK
    if look.style in ("boxed", "dark on light", "roll-up"):
        style.borderstyle = _BOX
        style.outline = 0.12 * height
        style.outlinecolor = pysubs2.Color(0, 0, 0, 70) if look.style == "boxed" else style.outlinecolor
    if look.style in ("roll-up", "word by word"):
        style.alignment = pysubs2.Alignment.BOTTOM_LEFT
        style.marginl = size[0] // 7
    if look.style == "top":
        style.alignment = pysubs2.Alignment.TOP_CENTER
    script.styles["Default"] = style
    for start, end, lines in _as_shown(cues, look.style):
        script.append(pysubs2.SSAEvent(round(1000 * start), round(1000 * end), r"\N".join(lines)))
    return script


def _as_shown(cues: Sequence[Cue], style: str) -> Iterator[Cue]:
    for at, cue in enumerate(cues):
        words = cue.lines[0].split()
        if style == "roll-up":
            end = cues[at + 1].start if at + 1 < len(cues) else cue.end
            yield Cue(cue.start, end, [each.lines[0] for each in cues[max(at - 2, 0) : at + 1]])
        elif style == "word by word":
            edges = [*np.linspace(cue.start, cue.end, len(words) + 2)[: len(words)], cue.end]
            yield from (Cue(edges[n], edges[n + 1], [" ".join(words[: n + 1])]) for n in range(len(words)))
        else:
            yield cue


def _scenes(size: tuple[int, int], duration: float, seed: int) -> Iterator[np.ndarray]:
    rng = np.random.default_rng(seed)
    width, height = size
    cut = 0.0
    for number in range(round(duration * _FPS)):
        time = number / _FPS
        if time >= cut:
            scene = _scene(rng, 2 * width, height)
            began = time
            cut = time + rng.uniform(2, 7)
            speed = rng.choice([0, 0, 0.02, 0.06, 0.12]) * width
        left = round(speed * (time - began))
        picture = scene[:, left : left + width].copy()
        scale = height / 500
        clock = f"19:{int(time) // 60:02d}:{int(time) % 60:02d}"
        for text, x in (("TV 24", 0.04), (clock, 0.84)):
            place = round(x * width), round(0.3 * height)
            for shade, thickness in ((0, round(6 * scale)), (255, round(2 * scale))):
                cv2.putText(
                    picture, text, place, cv2.FONT_HERSHEY_SIMPLEX, 0.8 * scale, (shade,), thickness, cv2.LINE_AA
                )
        yield np.vstack([picture, np.full((height // 2, width), 128, np.uint8)])


def _scene(rng: np.random.Generator, width: int, height: int) -> np.ndarray:
    """Clouds, bright or dark, with sharp things in front: blocks, poles, windows, and perhaps a shop's sign."""
    layers = (rng.standard_normal((cells, 3 * cells)).astype(np.float32) / cells**0.5 for cells in (3, 8, 24, 70))
    clouds = sum(cv2.resize(layer, (width, height), interpolation=cv2.INTER_CUBIC) for layer in layers)
    scene = np.clip(rng.choice([60, 120, 170, 225]) + 55 * clouds, 16, 235).astype(np.uint8)
    for _ in range(60):
        x, y = int(rng.integers(width)), int(rng.integers(height))
        wide, tall = (int(height * rng.choice([0.006, 0.02, 0.1, 0.3]) * rng.uniform(0.7, 1.4)) for _ in range(2))
        shade = int(rng.integers(16, 235))
        for repeat in range(rng.choice([1, 1, 6])):
            scene[y : y + tall, x + 2 * repeat * wide : x + (2 * repeat + 1) * wide] = shade
    if rng.random() < 0.4:
        x, y = round(rng.uniform(0.1, 0.2) * width), round(rng.uniform(0.4, 0.6) * height)
        scene[y - height // 14 : y + height // 30, x - 10 : x + round(0.66 * height)] = 215
        cv2.putText(scene, "CENTRAL STATION", (x, y), cv2.FONT_HERSHEY_SIMPLEX, height / 500, (30,), 2, cv2.LINE_AA)
    return np.asarray(cv2.GaussianBlur(scene, (0, 0), height / 900))
