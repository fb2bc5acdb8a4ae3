"""A language's seed reader: the one that a channel's reading starts from."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.languages.documents.reader import running_text
from tickerasr.languages.language import Language
from tickerasr.pictures.glyphs.network import GlyphNetwork
from tickerasr.pictures.glyphs.scripts import NETWORKS, Scripts, packaged_scripts
from tickerasr.pictures.reading.choice import other_reader, prefers_ppocr
from tickerasr.pictures.reading.gaussian_seed import train_gaussian_seed
from tickerasr.pictures.reading.network_seed import make_network_seed
from tickerasr.pictures.reading.options import GlyphOptions
from tickerasr.pictures.ticker.fonts import is_among, training_faces
from tickerasr.progress import say, warn
from tickerasr.work.step import Step

_USER_TEXT = 2_000_000  # characters; more would only slow the build
_MOST_LETTERS = 0.9  # of a language's, which a font must have to be trained on


def train_glyphs(
    language: Language,
    options: GlyphOptions,
    fonts: Sequence[Path],
    texts: Sequence[Path],
    out: Path,
    compute: Compute,
    reader: str = "auto",
    *,
    optional: bool = False,
) -> None:
    """As `ensure_seed`. But if the reader is `optional` and none can be had, `out` is left without one."""
    is_optional = (optional or language.guessed_letters) and reader == "auto" and not fonts
    obstacle = _why_unreadable(language, options) if is_optional else ""
    if not obstacle:
        ensure_seed(language, options, fonts, texts, out, compute, reader)
        return
    warn(f"only subtitles can be read, and no text in pictures. {obstacle}")
    with Step(out, [], "no reader", maker="train_glyphs").building():
        pass


def _why_unreadable(language: Language, options: GlyphOptions) -> str:
    """Why the language can have no reader, if it can't."""
    try:
        if other_reader(language, "auto", has_fonts=False) or packaged_scripts(language):
            return ""
    except TickerAsrError as error:
        return str(error)
    for face in training_faces(options.without_fonts):
        if sum(map(face.has, language.letters)) > _MOST_LETTERS * len(language.letters):
            return ""
    return f"No font has the letters of {language.name}. Name one with --font."


def ensure_seed(
    language: Language,
    options: GlyphOptions,
    fonts: Sequence[Path],
    texts: Sequence[Path],
    out: Path,
    compute: Compute,
    reader: str = "auto",
) -> None:
    """Make a reader in `out`, unless the one there was made from the same things."""
    settings = [options, compute.choice.name, len(fonts), reader]
    if prefers_ppocr(language):
        settings.append("ppocr")
    step = Step(out, [language.path, NETWORKS, *fonts, *texts], settings, method="seed_reader")
    if step.is_current(quietly=True):
        return
    other = other_reader(language, reader, bool(fonts))
    if other:
        say(f"{other.title} will read {language.name}.")
        with step.building() as draft:
            other.describe(draft)
        return
    own_lines = _read_user_text(texts, language)
    scripts = packaged_scripts(language)
    obstacle = _obstacle(scripts, options, reader)
    if scripts and obstacle and not scripts.writing.is_plain:
        warn(f"{obstacle}. But only that network reads {language.name}, so it is used all the same.")
    if scripts and not (obstacle and scripts.writing.is_plain):
        say(f"Preparing the reader for {language.name} in {out}, once.")
        with step.building() as draft:
            make_network_seed(language, scripts, options, fonts, own_lines, draft, compute)
        return
    say(
        f"Training glyph models for {language.name} into {out}, as {obstacle}. "
        "This takes about a minute, once, and they read upright text only."
    )
    with step.building() as draft:
        train_gaussian_seed(language, options, fonts, own_lines, draft, compute)


def _obstacle(scripts: Scripts | None, options: GlyphOptions, reader: str) -> str:
    """Why the packaged network is not what was asked for, if it isn't."""
    if scripts is None:
        return "no packaged network knows all its letters"
    if reader == "gaussians":
        return "--reader asks for Gaussians"
    seen = [family for family in GlyphNetwork.read(scripts.network).families if is_among(family, options.without_fonts)]
    return f"the packaged network has learnt {seen[0]}" if seen else ""


def _read_user_text(paths: Iterable[Path], language: Language) -> list[str]:
    lines = []
    size = 0
    for path in paths:
        for line in running_text(path, language):
            if line.strip():
                lines.append(" ".join(line.replace("…", "...").split()))
                size = size + len(line)
                if size > _USER_TEXT:
                    return lines
    return lines
