"""Fresh training lines for the glyph network, as arrays. Processes of their own make them while it trains."""

import multiprocessing
import os
import random
import string
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.pictures.glyphs.examples import MOST_GLYPHS, Example, Examples, families_for
from tickerasr.pictures.glyphs.marks import SLOTS
from tickerasr.pictures.glyphs.network import Layout
from tickerasr.pictures.glyphs.scripts import Scripts
from tickerasr.pictures.glyphs.shaping import Font
from tickerasr.pictures.glyphs.training_words import WordList
from tickerasr.work.jobs.child import ONE_THREAD

NO_PART = -1
LOT = 200  # lines that are made at a time
_AHEAD = 30  # lots, for each process


class Lines(NamedTuple):
    frames: np.ndarray  # [line, column, row]
    labels: np.ndarray  # [line, glyph, part]
    counts: np.ndarray
    spans: np.ndarray  # [line, glyph, 2]


@dataclass(frozen=True)
class Syllabus:
    """What the network is to learn from."""

    lists: dict[Path, list[WordList]]  # by the file of each writing system
    names: Sequence[str]  # foreign words
    fonts: Sequence[Path]
    fonts_without_latin: Sequence[Path] = ()  # whose Latin letters are passed over, so that tests may have them

    @cached_property
    def scripts(self) -> list[Scripts]:
        return list(map(Scripts.read, self.lists))

    @cached_property
    def layout(self) -> Layout:
        return Layout(sorted({shape for scripts in self.scripts for shape in scripts.shapes}), SLOTS)

    @cached_property
    def _fonts(self) -> list[Font]:
        others = list(map(Font, self.fonts_without_latin))
        for font in others:
            font.characters -= set(string.ascii_letters)
        return [*map(Font, self.fonts), *others]

    @cached_property
    def _examples(self) -> list[Examples]:
        return [Examples(each, self._fonts, self.lists[each.path], self.names) for each in self.scripts]

    def families(self) -> dict[str, list[str]]:
        return {s.path.stem: sorted(each[0].family for each in families_for(s, self._fonts)) for s in self.scripts}

    def lot(self, number: int) -> Lines:
        rng = random.Random(number)
        shares = [scripts.share for scripts in self.scripts]
        (at,) = rng.choices(range(len(shares)), shares)
        return as_lines(self._examples[at](LOT, number), self.scripts[at], self.layout)

    def lots(self, numbers: range, processes: int) -> Iterator[Lines]:
        """With no `processes`, this one makes them."""
        if not processes:
            yield from map(self.lot, numbers)
            return
        os.environ.update(ONE_THREAD)
        bare = Syllabus(self.lists, self.names, self.fonts, self.fonts_without_latin)
        pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _teach, (bare,))
        try:
            waiting = deque(pool.submit(_lot, number) for number in numbers[: _AHEAD * processes])
            for number in numbers[len(waiting) :]:
                waiting.append(pool.submit(_lot, number))
                yield waiting.popleft().result()
            yield from (each.result() for each in waiting)
        finally:
            pool.shutdown(cancel_futures=True)


_taught: list[Syllabus] = []  # in a process that makes lines


def _teach(syllabus: Syllabus) -> None:
    _taught.append(syllabus)


def _lot(number: int) -> Lines:
    return _taught[0].lot(number)


def as_lines(examples: Sequence[Example], scripts: Scripts, layout: Layout) -> Lines:
    labels = np.full((len(examples), MOST_GLYPHS, 1 + len(SLOTS)), NO_PART, np.int16)
    spans = np.zeros((len(examples), MOST_GLYPHS, 2), np.float32)
    for at, example in enumerate(examples):
        spans[at, : len(example.glyphs)] = example.spans
        for place, parts in enumerate(layout.parts(scripts.shape(name)) for name in example.glyphs):
            labels[at, place, : len(parts)] = parts
    counts = np.array([len(example.glyphs) for example in examples], np.int32)
    return Lines(np.stack([example.frames for example in examples]), labels, counts, spans)
