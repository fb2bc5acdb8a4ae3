"""The open fonts that come with the package's dependencies, for learning new letters and for demonstrations."""

import importlib.util
import itertools
import os
import re
import shutil
import subprocess
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import fontpkg
from fontTools.ttLib import TTFont
from PIL import ImageFont

from tickerasr.errors import TickerAsrError

DEMONSTRATION_FAMILY = "Onest"  # never trained on, so that rendered demonstrations are a fair test
_MOST_LETTERS = 0.95  # of a language's, that a font for it must have
_FIRST_LETTERS = 20
_FAMILIES = (
    "Arimo", "Exo 2", "Fira Sans", "IBM Plex Sans", "Inter", "Jost", "Lora", "Manrope", "Montserrat", "Noto Serif",
    "Nunito Sans", "Open Sans", "Oswald", "Overpass", "Play", "PT Sans", "PT Sans Narrow", "PT Serif", "Roboto",
    "Roboto Slab", "Rubik", "Source Sans 3", "Source Serif 4",
)  # fmt: skip
_FROM_MATPLOTLIB = {
    "DejaVu Sans": ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"),
    "DejaVu Serif": ("DejaVuSerif.ttf", "DejaVuSerif-Bold.ttf"),
    "STIX": ("STIXGeneral.ttf", "STIXGeneralBol.ttf"),
}


@dataclass(frozen=True)
class Face:
    family: str
    path: Path
    weight: int = 400  # these two apply to variable fonts
    width: int = 100

    def font(self, size: float) -> ImageFont.FreeTypeFont:
        try:
            font = ImageFont.truetype(str(self.path), size)
        except OSError as error:
            raise TickerAsrError(f"{self.path}: is not a usable font ({error}). Give a .ttf or .otf file.") from None
        axes = _tables(self.path)[1]
        if axes:
            wanted = {"wght": self.weight, "wdth": self.width}
            font.set_variation_by_axes([min(max(wanted.get(tag, usual), low), high) for tag, low, usual, high in axes])
        return font

    def has(self, character: str) -> bool:
        return ord(character) in _tables(self.path)[0]


def packaged_face(family: str, weight: int = 400, width: int = 100, *, italic: bool = False) -> Face:
    path = fontpkg.path(family, weight=weight, style="italic" if italic else "normal", nearest=True)
    return Face(family, Path(path), weight, width)


def packaged_fonts(without: Iterable[str] = ()) -> list[Path]:
    """Regular and bold, less the families whose names begin with one of `without`."""
    paths = {packaged_face(family, weight).path: family for family in _FAMILIES for weight in (400, 700)}
    spec = importlib.util.find_spec("matplotlib")  # importing it would be slow, and would write a font cache
    assert spec is not None and spec.origin is not None
    folder = Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"
    paths |= {folder / name: family for family, names in _FROM_MATPLOTLIB.items() for name in names}
    return [path for path, family in paths.items() if not is_among(family, without)]


def face_with(letters: str, name: str) -> Face:
    """To show a language in: the demonstration's, one of the packaged ones, or else one of the system's."""
    packaged = (packaged_face(family, 600) for family in (DEMONSTRATION_FAMILY, *_FAMILIES))
    for face in itertools.chain(packaged, system_faces(letters)):
        if sum(map(face.has, letters)) >= _MOST_LETTERS * len(letters):
            return face
    raise TickerAsrError(f"No font has the letters of {name}. On Debian or Ubuntu, install fonts-noto-core.")


def system_faces(letters: str) -> Iterator[Face]:
    """The upright ones that fontconfig knows to have the first of these letters, the plainest first."""
    if not shutil.which("fc-list"):
        return
    codes = " ".join(f"{ord(letter):x}" for letter in letters[:_FIRST_LETTERS])
    pattern = f":charset={codes}:slant=0:fontformat=TrueType"
    listing = subprocess.run(["fc-list", "--format=%{file}\n", pattern], capture_output=True, timeout=60).stdout
    paths = {Path(os.fsdecode(line)) for line in listing.splitlines()}
    for path in sorted(paths, key=lambda each: (not each.name.startswith("NotoSans"), len(each.name), each.name)):
        yield Face(path.stem, path)


def is_among(family: str, beginnings: Iterable[str]) -> bool:
    return _squeezed(family).startswith(tuple(map(_squeezed, beginnings)))


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


@lru_cache(maxsize=256)
def _tables(path: Path) -> tuple[frozenset[int], list[tuple[str, float, float, float]]]:
    """A font's characters, and its variation axes as (tag, least, default, most)."""
    try:
        with TTFont(path, lazy=True, fontNumber=0) as font:
            axes = font["fvar"].axes if "fvar" in font else []
            return frozenset(font.getBestCmap()), [(a.axisTag, a.minValue, a.defaultValue, a.maxValue) for a in axes]
    except Exception as error:  # fontTools reports a damaged file in many ways
        raise TickerAsrError(f"{path}: is not a usable font ({error}). Give a .ttf or .otf file.") from None
