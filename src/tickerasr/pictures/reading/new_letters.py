"""Teaching the packaged network the letters of a language that it lacks, from the packaged fonts and the user's."""

import string
import tempfile
import tomllib
from collections.abc import Sequence
from pathlib import Path

import regex

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.languages.language import Language
from tickerasr.languages.published.records import published_words
from tickerasr.languages.toml_writing import toml_lines
from tickerasr.pictures.glyphs.lessons import Syllabus
from tickerasr.pictures.glyphs.marks import parted
from tickerasr.pictures.glyphs.network import GlyphNetwork
from tickerasr.pictures.glyphs.sample_text import foreign_words, usual_words
from tickerasr.pictures.glyphs.scripts import EUROPEAN, PACKAGED, Scripts
from tickerasr.pictures.glyphs.shaping import Font
from tickerasr.pictures.glyphs.training_words import WordList
from tickerasr.pictures.reading.choice import is_european
from tickerasr.pictures.reading.glyph_model import SCRIPTS
from tickerasr.pictures.reading.options import SeedRequest
from tickerasr.pictures.ticker.fonts import packaged_fonts

_MOST_LETTERS = 0.9  # of a language's, which a font must have to be trained on
_RATE = 0.0015
_ROWS = [10, 20, 10]  # of a script that is not European
_CAPITALS = 0.25  # the share of its lines, if it has any
_WORD = regex.compile(r"[\p{L}\p{M}]+")


def fonts_for(request: SeedRequest) -> list[Path]:
    """Those that have the language's letters."""
    language = request.language
    letters = set(language.letters)
    if language.guessed_letters:
        letters = letters.intersection("".join(published_words(language.base)).lower()) or letters
    paths = [*request.fonts, *packaged_fonts(request.options.without_fonts)]
    found = [path.absolute() for path in paths if len(Font(path).characters & letters) >= _MOST_LETTERS * len(letters)]
    if not found:
        raise TickerAsrError(f"No font has the letters of {language.name}. Name one with --font.")
    return found


def learn_letters(request: SeedRequest, own_lines: Sequence[str], folder: Path) -> tuple[Scripts, GlyphNetwork]:
    language = request.language
    fonts = fonts_for(request)
    path = (folder / SCRIPTS).absolute()
    write_lines(path, toml_lines(_description(language, [Font(each) for each in fonts])))
    words = usual_words(language, _WORD.findall(" ".join(own_lines)))
    spares = [each for each in packaged_fonts(request.options.without_fonts) if each not in fonts]
    syllabus = Syllabus({path: [WordList(language.code, 1, words)]}, foreign_words(), [*fonts, *spares])
    jobs = request.compute.jobs
    (network,) = jobs.whole().run(_train, [(syllabus, request.options.training_lines)], folder / "log" / "network")
    jobs.release()
    return Scripts.read(path), network


def _description(language: Language, fonts: Sequence[Font]) -> dict[str, object]:
    """As the .toml file of a packaged writing system has it. The letters that most fonts have come first."""
    bases = dict.fromkeys(parted(letter)[0] for letter in language.letters + "".join(language.other_script))
    letters = "".join(sorted(bases, key=lambda letter: -sum(font.has(letter) for font in fonts)))
    values = {"alphabets": [letters, string.ascii_lowercase], "signs": "°@#=[]", "wordlists": {}}
    if is_european(letters):
        european = tomllib.loads(EUROPEAN.read_text(encoding="utf-8"))
        return values | {key: european[key] for key in ("alike", "rows", "capitals")}
    first = next(filter(str.isalpha, letters))
    capitals = _CAPITALS * (first.upper() != first)
    return values | {"alike": "İI", "rows": [_ROWS, _ROWS], "capitals": capitals, "writing": {"letter": first}}


def _train(syllabus: Syllabus, lines: int) -> GlyphNetwork:
    from tickerasr.pictures.glyphs.train import Plan, train_glyph_network  # which starts JAX

    with tempfile.TemporaryDirectory() as scratch:
        return train_glyph_network(syllabus, Plan(lines, _RATE), Path(scratch), GlyphNetwork.read(PACKAGED))
