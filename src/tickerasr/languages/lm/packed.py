"""An n-gram model as plain arrays on disk. It opens at once, and only the pages that are asked for are read."""

from pathlib import Path

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, write_lines
from tickerasr.languages.lm.model import Level, NgramModel

_COLUMNS = {"keys": "<i8", "log_probs": "<f2", "backoffs": "<f2"}


def write_packed(model: NgramModel, folder: Path) -> None:
    write_lines(folder / "words.txt", model.words)
    for n, level in enumerate(model.levels, 1):
        for name, kind in _COLUMNS.items():
            np.save(folder / f"{n}.{name}.npy", getattr(level, name).astype(kind), allow_pickle=False)


def read_packed(folder: Path) -> NgramModel:
    words = list(read_lines(folder / "words.txt"))
    levels = []
    for n in range(1, len(list(folder.glob("*.keys.npy"))) + 1):
        try:
            columns = [np.load(folder / f"{n}.{name}.npy", mmap_mode="r", allow_pickle=False) for name in _COLUMNS]
        except (ValueError, EOFError) as error:
            raise TickerAsrError(f"{folder}: its {n}-grams are damaged ({error}). Have the LM made anew.") from None
        levels.append(Level(*map(np.asarray, columns)))
    if not levels or len(levels[0].keys) != len(words):
        raise TickerAsrError(f"{folder}: its words and n-grams don't belong together. Have the LM made anew.")
    return NgramModel(words, levels)
