"""Sets of rendered crawls, each in a font family that the reader never learnt."""

import itertools
import unicodedata
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from crawl_designs import DESIGNS, Crawl, render

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, read_lines, write_lines
from tickerasr.languages.language import Language, load_language
from tickerasr.pictures.glyphs.scripts import FAMILIES, packaged_scripts
from tickerasr.pictures.glyphs.shaping import Font
from tickerasr.pictures.ticker.fonts import Face, is_among, packaged_face

_PLAIN_DESIGNS = ("plain", "shadow", "colours change", "flags", "blended")
_WEIGHTS = (500, 700, 400, 600)
_STORIES = 10
# Each has the first line that it takes of the texts, its designs, and a family and a language for each design in turn.
SWEEPS = {
    "tuning": (360, DESIGNS, """Asap en, Figtree tr, Karla hr, DM Sans en, Encode Sans hr, Mukta tr, Domine en, Hind es,
        Onest ru, Saira Condensed en, Zilla Slab hr, Newsreader tr, Poppins en, Onest tr, News Cycle ru, Asap es,
        Poppins hr, Mukta en"""),
    "more-tuning": (640, DESIGNS, """Abel en, Albert Sans tr, Alegreya Sans ru, Andada Pro hr, Antic Slab en,
        Atkinson Hyperlegible es, Be Vietnam Pro tr, Bitter ru, Cabin hr, Catamaran en, Chivo tr, Crimson Text en,
        Epilogue hr, Fjalla One es, Geologica ru, Hanken Grotesk en, Instrument Sans tr, Kanit hr, Libre Baskerville es,
        Literata ru, Mulish en, Maven Pro tr, Outfit hr, Oxygen en, Plus Jakarta Sans es, Sarabun tr, Quicksand en,
        Sanchez en, Schibsted Grotesk hr, Signika tr, Sofia Sans ru, Sora es, Spectral ru, Titillium Web en,
        Varela Round hr, Urbanist tr"""),
    "test": (1400, DESIGNS, """Blinker es, Funnel Sans tr, Ubuntu ru, Gabarito hr, Tiro Bangla en,
        Host Grotesk tr, Libre Caslon Text en, National Park hr, Antonio es, Tenor Sans ru, Parkinsans en,
        Rethink Sans tr, Saira hr, Inria Serif es, Roboto Serif ru, Crimson Pro en, Sen tr, Spline Sans hr,
        Young Serif en, Oxanium es, Prompt tr, Darker Grotesque en, Yantramanav en, Fustat hr, Readex Pro tr,
        Google Sans ru, Vazirmatn es, SN Pro ru, Anek Bangla en, Assistant es, League Gothic tr, Afacad en,
        Bai Jamjuree tr, Alegreya ru, Besley hr, Cambo en"""),
    "scripts": (1600, _PLAIN_DESIGNS, """Readex Pro ar, Vazirmatn ar, Nazli ar, Vazirmatn fa, Nazli fa, Vazirmatn fa,
        Assistant he, Nachlieli CLM he, Assistant he, Arimo el, Open Sans el, Google Sans el, Anek Devanagari hi,
        Yantramanav hi, Anek Devanagari hi, Mina bn, Tiro Bangla bn, Mina bn, Gayathri ml,
        Gayathri ml, Gayathri ml, Vazirmatn ur"""),
    "languages": (1200, ("plain", "capitals", "shadow", "flags"), """Roboto Serif mt, Open Sans sw, Arimo kk, Onest cy,
        Roboto Serif az, Arimo mn, Figtree so, Asap eu, Karla sq, Roboto Serif ky, Be Vietnam Pro vi, Mulish lt"""),
}  # fmt: skip


def sweep(name: str, texts: Path, fonts: Path | None, work: Path) -> Iterator[tuple[str, Path]]:
    """Each clip's description and its video, which has its text beside it."""
    first_line, designs, entries = SWEEPS[name]
    for number, entry in enumerate(entries.split(",")):
        family, _, code = entry.strip().rpartition(" ")
        language = load_language(code)
        check_unseen(family, language)
        design = designs[number % len(designs)]
        stem = work / f"{name}{number:02d}_{code}"
        if not stem.with_suffix(".txt").exists():
            face = face_of(family, _WEIGHTS[number % len(_WEIGHTS)], design == "italic", fonts)
            lines = list(read_lines(next((texts / code).glob("ntrex.*"))))[first_line + _STORIES * number :]
            stories = (story for line in lines if _can_show(story := _tidied(line, language), face))
            crawl = Crawl(design, face, language, first_line + number + number // len(designs))
            write_lines(stem.with_suffix(".txt"), render(crawl, list(itertools.islice(stories, _STORIES)), stem)[1])
        yield f"{design}; {family}; {code}", next(path for path in work.glob(f"{stem.name}.*") if path.suffix != ".txt")


def check_unseen(family: str, language: Language) -> None:
    scripts = packaged_scripts(language)
    if scripts and family in read_json(FAMILIES)[scripts.path.stem]:
        raise TickerAsrError(f"{family}: the reader has learnt this family. Test it on another.")


def _tidied(line: str, language: Language) -> str:
    """Right-to-left text has its curly quotes any way round, so they are made straight."""
    text = " ".join(line.split())
    return text.translate(str.maketrans("“”„‘’‚", "\"\"\"'''")) if language.is_right_to_left else text


def _can_show(story: str, face: Face) -> bool:
    return all(face.has(character) or unicodedata.category(character) == "Cf" for character in story)


def face_of(family: str, weight: int, is_italic: bool, folder: Path | None, text: str = "") -> Face:
    """From the folder if it has the family, and else from a package. One that has the `text` is preferred."""
    own = [(path, font) for path, font in _fonts(folder) if is_among(font.family, [family])] if folder else []
    if not own:
        return packaged_face(family, weight, italic=is_italic)
    own = [(path, font) for path, font in own if font.characters >= {c for c in text if c.isprintable()}] or own
    path, _ = min(
        own, key=lambda each: (each[1].is_italic != is_italic, len(each[1].family), abs(each[1].weight - weight))
    )
    return Face(family, path, weight)


@cache
def _fonts(folder: Path) -> list[tuple[Path, Font]]:
    return [(path, Font(path)) for path in sorted(folder.rglob("*.[ot]tf"))]
