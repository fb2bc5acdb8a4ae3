"""The scripts that a packaged network knows, as its .toml file describes them."""

import string
import tomllib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from tickerasr.glyphs.alphabet import ARROWS, PICTURE, PUNCTUATION
from tickerasr.glyphs.geometry import Rows

NETWORKS = Path(__file__).parent / "networks"


@dataclass(frozen=True, eq=False)
class Scripts:
    path: Path
    alphabets: list[str]
    signs: str
    alike: dict[str, str]
    rows: list[Rows]  # for capitals, and for mixed case
    wordlists: dict[str, float]

    @classmethod
    def read(cls, path: Path) -> Self:
        values = tomllib.loads(path.read_text(encoding="utf-8"))
        alike = {pair[0]: pair[1] for pair in values["alike"].split()}
        rows = [(above, body, below) for above, body, below in values["rows"]]
        return cls(path, values["alphabets"], values["signs"] + PUNCTUATION, alike, rows, values["wordlists"])

    @property
    def network(self) -> Path:
        return self.path.with_suffix(".npz")

    def shape(self, character: str) -> str:
        """The character that stands for all those drawn like this one."""
        base, *marks = list(unicodedata.normalize("NFD", character))
        composed = unicodedata.normalize("NFC", "".join([self.alike.get(base, base), *marks]))
        return self.alike.get(character) or (composed if len(composed) == 1 else character)

    @cached_property
    def shapes(self) -> str:
        small = "".join(self.alphabets)
        capitals = [letter.upper() for letter in small if len(letter.upper()) == 1]
        characters = [*small, *capitals, *"İ ", *string.digits, *self.signs, PICTURE, *ARROWS]
        return "".join(sorted(set(map(self.shape, characters))))

    def knows(self, characters: Iterable[str]) -> bool:
        return all(self.shape(character) in self.shapes for character in characters)


def packaged_scripts(letters: str) -> Scripts | None:
    """Those of the network that knows all these letters."""
    every = map(Scripts.read, sorted(NETWORKS.glob("*.toml")))
    return next((scripts for scripts in every if scripts.knows(letters)), None)
