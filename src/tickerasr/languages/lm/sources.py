"""What an LM learnt from, for the card of model/. A file that we make of other texts has this list beside it."""

import shutil
from collections.abc import Iterable, Sequence
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, write_json
from tickerasr.languages.lm.estimate import Corpus


class Kind(StrEnum):
    TRANSCRIPTS = "transcripts"
    SHOWN = "shown"  # the recordings' own text, whether or not it was harvested
    TEXT = "text"
    WORD_LIST = "word_list"
    WORDFREQ = "wordfreq"
    LM = "lm"


class Source(NamedTuple):
    kind: Kind
    names: Sequence[str] = ()  # of files, without their folders
    words: int = 0  # running words, where they were counted
    is_private: bool = False  # no sentence that it has only once is stored


def sources_file(path: Path) -> Path:
    """lm.sources.json for lm.arpa.gz."""
    return path.with_name(f"{path.name.partition('.')[0]}.sources.json")


def write_sources(sources: Iterable[Source], path: Path) -> None:
    write_json(sources_file(path), {"sources": [source._asdict() for source in sources]})


def read_sources(path: Path) -> list[Source]:
    """Empty if none are recorded."""
    listed = sources_file(path)
    if not listed.is_file():
        return []
    try:
        return [Source(**each | {"kind": Kind(each["kind"])}) for each in read_json(listed)["sources"]]
    except (KeyError, TypeError, ValueError) as error:
        raise TickerAsrError(f"{listed}: is damaged ({error!r}). Delete it, and run again.") from None


def copy_sources(path: Path, copy: Path) -> None:
    if sources_file(path).is_file():
        shutil.copyfile(sources_file(path), sources_file(copy))


def given(path: Path, kind: Kind) -> list[Source]:
    """What we made this file from, or else the file itself."""
    return read_sources(path) or [Source(kind, [path.name])]


def of_texts(paths: Sequence[Path], corpora: Sequence[Corpus], kind: Kind) -> list[Source]:
    names = ([name for source in given(path, kind) for name in source.names] for path in paths)
    return [Source(kind, own, text.num_words, bool(text.private)) for own, text in zip(names, corpora, strict=True)]
