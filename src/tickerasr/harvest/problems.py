"""Why a recording's step gave nothing: a sentence for the user and, where later steps act on it, a word for them."""

from enum import StrEnum
from pathlib import Path

from tickerasr.files import read_lines, write_lines

_SENTENCE, _LACK = "problem", "lacks"


class Lack(StrEnum):
    """A recording with one of these is undamaged, and may have other text than a ticker."""

    TICKER = "ticker"
    PICTURE = "picture"
    SEARCH = "search"  # of its picture, which waits for the verdict on its subtitles


# Earlier releases stored only these words, so they must stay as they are.
_FORMER_SENTENCES = {
    "no ticker was found in it. If it has one, set --band in conf/ticker.conf.": Lack.TICKER,
    "it has no picture, so it has no ticker.": Lack.PICTURE,
    "it has subtitles, so its picture was not searched.": Lack.SEARCH,
}


def write_problem(folder: Path, sentence: str, lack: Lack | None = None) -> None:
    write_lines(folder / _SENTENCE, [sentence])
    if lack:
        write_lines(folder / _LACK, [lack])


def problem_of(folder: Path) -> str:
    """Nothing if the step gave what it should."""
    return _content(folder / _SENTENCE)


def lack_of(folder: Path) -> Lack | None:
    """None if it has no problem, or another one."""
    word = _content(folder / _LACK)
    return next((lack for lack in Lack if lack == word), None) or _FORMER_SENTENCES.get(problem_of(folder))


def _content(path: Path) -> str:
    return " ".join(read_lines(path)) if path.exists() else ""
