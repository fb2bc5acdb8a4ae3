"""Reading a Kaldi lang directory, whether Kaldi or `hmm.prepare_lang` made it."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.kaldi.formats.tables import read_symbols, read_table
from tickerasr.kaldi.formats.topology import Topology


class Lang:
    """Files are read when first needed, so a graph directory, which has only some of them, serves too."""

    def __init__(self, folder: Path) -> None:
        if not (folder / "words.txt").is_file():
            raise TickerAsrError(f"{folder}: has no words.txt. Make it with utils/prepare_lang.py.")
        self.folder = folder

    def __reduce__(self) -> tuple:
        return Lang, (self.folder,)

    @cached_property
    def words(self) -> list[str]:
        return read_symbols(self.folder / "words.txt")

    @cached_property
    def word_ids(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words)}

    @cached_property
    def phones(self) -> list[str]:
        return read_symbols(self.folder / "phones.txt")

    @cached_property
    def topology(self) -> Topology:
        return Topology.read(self.folder / "topo")

    def lists(self, name: str) -> list[list[int]]:
        """The lines of phones/<name>.int."""
        path = self.folder / "phones" / f"{name}.int"
        try:
            return [[int(field) for field in line.split()] for line in read_lines(path) if line.strip()]
        except ValueError:
            raise TickerAsrError(f"{path}: holds something other than numbers. Prepare the lang again.") from None

    def ids(self, name: str) -> list[int]:
        return [number for line in self.lists(name) for number in line]

    @cached_property
    def silence(self) -> list[int]:
        return self.ids("silence")

    @cached_property
    def optional_silence(self) -> int:
        return self.ids("optional_silence")[0]

    @cached_property
    def oov(self) -> int:
        return int(next(read_lines(self.folder / "oov.int")))

    @cached_property
    def pronunciations(self) -> dict[int, list[list[int]]]:
        found: dict[int, list[list[int]]] = {}
        for word, _, *phones in self.lists("align_lexicon"):
            found.setdefault(word, []).append(phones)
        return found

    @cached_property
    def boundaries(self) -> np.ndarray:
        """Each phone's place in a word: begin, internal, end, singleton or nonword."""
        path = self.folder / "phones" / "word_boundary.int"
        if not path.exists():
            raise TickerAsrError(f"{path}: is missing. Word times need a lang with position-dependent phones.")
        places = read_table(path)
        return np.array([places.get(str(phone), "nonword") for phone in range(len(self.phones))])

    def encode(self, words: Iterable[str]) -> list[int]:
        """Word ids, with the unknown word for any that the lexicon lacks."""
        known = self.word_ids
        last = self.word_ids["#0"]
        return [number if 0 < (number := known.get(word, 0)) < last else self.oov for word in words]
