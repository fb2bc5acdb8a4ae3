"""A language's seed reader: the one that a channel's reading starts from."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from tickerasr.kaldi.engine.compute import Compute
from tickerasr.languages.documents.reader import running_text
from tickerasr.languages.language import Language
from tickerasr.pictures.glyphs.network import GlyphNetwork
from tickerasr.pictures.glyphs.scripts import NETWORKS, Scripts, packaged_scripts
from tickerasr.pictures.reading.choice import other_reader, prefers_ppocr
from tickerasr.pictures.reading.gaussian_seed import train_gaussian_seed
from tickerasr.pictures.reading.network_seed import make_network_seed
from tickerasr.pictures.reading.options import GlyphOptions
from tickerasr.pictures.ticker.fonts import is_among
from tickerasr.progress import say, warn
from tickerasr.work.step import Step

_USER_TEXT = 2_000_000  # characters; more would only slow the build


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
    settings = [options, compute.choice.name, len(fonts), reader, *["ppocr"] * prefers_ppocr(language)]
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
    obstacle = _obstacle(scripts, options)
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


def _obstacle(scripts: Scripts | None, options: GlyphOptions) -> str:
    """Why the packaged network is not what was asked for, if it isn't."""
    if scripts is None:
        return "no packaged network knows all its letters"
    if options.asks_for_training:
        return "glyphs.conf has training settings"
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
