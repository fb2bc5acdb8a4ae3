"""Clips like the paper's, 352x288 with a 20-row band of capitals, and the place of every word on their tape."""

import itertools
import random
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, write_json, write_lines
from tickerasr.languages.language import Language
from tickerasr.pictures.glyphs.sample_text import made_up_lines
from tickerasr.pictures.ticker.fonts import DEMONSTRATION_FAMILY, packaged_face
from tickerasr.settings import Settings, setting
from tickerasr.studies.demonstration.studio import FINE, MPEG4, Bar, Studio, draw_text, lay_out
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step

X, Y, WIDTH, HEIGHT = 47, 252, 305, 20  # the band, in pixels
SPEED = 4.3 * 25  # pixels a second
TEXT_LEVEL = 235
LEVELS = (90, 50)
_STORY_GAP = 160  # pixels


@dataclass(frozen=True)
class SvtrOptions(Settings):
    conf = "svtr"
    train_words: int = setting(600, 50)
    dev_words: int = setting(1000, 50)
    test_words: int = setting(1200, 50)
    multipliers: tuple[float, ...] = setting((3.0, 5.0, 7.0, 9.0, 11.0, 13.0), 0.1)
    lm_ngrams: int = setting(150000, 1)
    lattice_beam: float = setting(5.0, 0.1)


class Condition(NamedTuple):
    font_size: float
    bit_rate: str
    word_gap: int  # blank columns that part two words
    grain: int


CONDITIONS = {"clean": Condition(18, "400k", 5, 48), "degraded": Condition(12, "70k", 4, 12)}


def characters_of(language: Language) -> str:
    return "".join(sorted({*language.upper(language.letters), *"0123456789.,':-;?!"}))


def render_clips(language: Language, texts: Sequence[Path], options: SvtrOptions, out: Path, jobs: Jobs) -> None:
    """The train, dev and test clips in each condition. The text that is left over goes to lm.txt."""
    sizes = {"train": options.train_words, "dev": options.dev_words, "test": options.test_words}
    step = Step(out, [language.path, *texts], sizes, method="svtr_render")
    if step.is_current():
        return
    given = (line for path in texts for line in read_lines(path))
    lines = given if texts else itertools.islice(made_up_lines(language, random_seed=2), 10_000)
    capitals = (" ".join(language.upper(line).replace("’", "'").split()) for line in lines)
    shown = {" ", *characters_of(language)}
    stories = sorted({line for line in capitals if line and set(line) <= shown})
    random.Random(0).shuffle(stories)
    parts: dict[str, list[str]] = {}
    for name, size in sizes.items():
        while stories and sum(len(story.split()) for story in parts.setdefault(name, [])) < size:
            parts[name].append(stories.pop())
    if len(stories) < 20:
        raise TickerAsrError(
            "--text: too few lines keep to the paper's characters. Give more, or lower the sizes in svtr.conf."
        )
    with step.building() as draft:
        work = [
            (parts[part], each, draft / name / f"{part}.avi") for name, each in CONDITIONS.items() for part in parts
        ]
        jobs.run(render_clip, work, draft / "log" / "render", "rendering")
        write_lines(draft / "lm.txt", stories)


def render_clip(stories: Sequence[str], condition: Condition, path: Path) -> None:
    """Beside the video goes a .json file of [word, first pixel, last pixel, story number] rows."""
    face = packaged_face(DEMONSTRATION_FAMILY, 600)
    size = condition.font_size
    words = [(word, number) for number, story in enumerate(stories) for word in story.split()]
    inks = [draw_text(word, face, size, HEIGHT) for word, _ in words]
    gaps = [0.33 * size if a[1] == b[1] else _STORY_GAP for a, b in itertools.pairwise(words)]
    starts = np.cumsum([0, *(ink.shape[1] / FINE + gap for ink, gap in zip(inks, gaps, strict=False))]).tolist()
    tape = lay_out(inks, starts)
    bar = Bar(tape, X, Y, WIDTH, lambda time: SPEED * time - WIDTH, TEXT_LEVEL, LEVELS)
    duration = (tape.shape[1] / FINE + WIDTH) / SPEED
    Studio(bars=[bar], grain=condition.grain, pan=40).render(path, duration, MPEG4 | {"b:v": condition.bit_rate})
    rows = zip(words, starts, inks, strict=True)
    write_json(
        path.with_suffix(".json"), [[word, at, at + ink.shape[1] / FINE, story] for (word, story), at, ink in rows]
    )
