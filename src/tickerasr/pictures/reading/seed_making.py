"""Making a seed reader: around a packaged network where one will do, and else of Gaussians."""

from collections.abc import Iterable
from pathlib import Path

from tickerasr.languages.documents.reader import running_text
from tickerasr.languages.language import Language
from tickerasr.pictures.glyphs.network import GlyphNetwork
from tickerasr.pictures.glyphs.scripts import Scripts, packaged_scripts
from tickerasr.pictures.reading.gaussian_seed import train_gaussian_seed
from tickerasr.pictures.reading.network_seed import make_network_seed
from tickerasr.pictures.reading.options import GlyphOptions, SeedRequest
from tickerasr.pictures.ticker.fonts import is_among
from tickerasr.progress import say, warn
from tickerasr.work.step import Step

_USER_TEXT = 2_000_000  # characters; more would only slow the build


def make_seed(request: SeedRequest, step: Step) -> None:
    language = request.language
    own_lines = _read_user_text(request.texts, language)
    scripts = packaged_scripts(language)
    obstacle = _obstacle(scripts, request.options, request.reader)
    if scripts and obstacle and not scripts.writing.is_plain:
        warn(f"{obstacle}. But only that network reads {language.name}, so it is used all the same.")
    if scripts and not (obstacle and scripts.writing.is_plain):
        say(f"Preparing the reader for {language.name} in {step.out}, once.")
        with step.building() as draft:
            make_network_seed(request, scripts, own_lines, draft)
        return
    say(
        f"Training glyph models for {language.name} into {step.out}, as {obstacle}. "
        "This takes about a minute, once, and they read upright text only."
    )
    with step.building() as draft:
        train_gaussian_seed(request, own_lines, draft)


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
