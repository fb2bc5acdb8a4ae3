"""A language's seed reader: the one that a channel's reading starts from."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from tickerasr.engine.compute import Compute
from tickerasr.files import read_lines
from tickerasr.glyphs.network import GlyphNetwork
from tickerasr.glyphs.scripts import packaged_scripts
from tickerasr.jobs.step import Step
from tickerasr.progress import say
from tickerasr.reading.gaussian_seed import train_gaussian_seed
from tickerasr.reading.network_seed import make_network_seed
from tickerasr.reading.options import GlyphOptions
from tickerasr.text.language import Language
from tickerasr.ticker.fonts import is_among

_REVISION = 2  # raise it when a change should replace the seeds in users' work directories
_USER_TEXT = 2_000_000  # characters; more would only slow the build


def ensure_seed(
    language: Language, options: GlyphOptions, fonts: Sequence[Path], texts: Sequence[Path], out: Path, compute: Compute
) -> None:
    """Make a reader in `out`, unless the one there was made from the same things."""
    step = Step(out, [language.path, *fonts, *texts], [_REVISION, options, compute.choice.name, len(fonts)])
    if step.is_current(quietly=True):
        return
    own_lines = _read_user_text(texts, language)
    scripts = packaged_scripts(language.letters + "".join(language.other_script))
    if scripts is None:
        obstacle = "no packaged network knows all its letters"
    elif options.asks_for_training:
        obstacle = "glyphs.conf has training settings"
    elif seen := [f for f in GlyphNetwork.read(scripts.network).families if is_among(f, options.without_fonts)]:
        obstacle = f"the packaged network has learnt {seen[0]}"
    else:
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


def _read_user_text(paths: Iterable[Path], language: Language) -> list[str]:
    lines, size = [], 0
    for path in paths:
        for line in read_lines(path, language.legacy):
            if line.strip():
                lines.append(" ".join(line.replace("…", "...").split()))
                if (size := size + len(line)) > _USER_TEXT:
                    return lines
    return lines
