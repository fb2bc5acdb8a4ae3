"""A language's seed reader: the one that a channel's reading starts from."""

from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.pictures.glyphs.scripts import NETWORKS, packaged_scripts
from tickerasr.pictures.reading.choice import other_reader, prefers_ppocr
from tickerasr.pictures.reading.options import SeedRequest
from tickerasr.progress import say, warn
from tickerasr.work.step import Step


def train_glyphs(request: SeedRequest, out: Path, *, optional: bool = False) -> None:
    """As `ensure_seed`. But if the reader is `optional` and none can be had, `out` is left without one."""
    is_optional = (optional or request.language.guessed_letters) and request.reader == "auto" and not request.fonts
    obstacle = _why_unreadable(request) if is_optional else ""
    if not obstacle:
        ensure_seed(request, out)
        return
    warn(f"only subtitles can be read, and no text in pictures. {obstacle}")
    with Step(out, [], "no reader", maker="train_glyphs").building():
        pass


def _why_unreadable(request: SeedRequest) -> str:
    """Why the language can have no reader, if it can't."""
    try:
        if not other_reader(request.language, "auto", has_fonts=False) and not packaged_scripts(request.language):
            from tickerasr.pictures.reading.new_letters import fonts_for  # slow to import, and few come to this

            fonts_for(request)
    except TickerAsrError as error:
        return str(error)
    return ""


def ensure_seed(request: SeedRequest, out: Path) -> None:
    """Make a reader in `out`, unless the one there was made from the same things."""
    language = request.language
    settings = [request.options, request.compute.choice.name, len(request.fonts), request.reader]
    if prefers_ppocr(language):
        settings.append("ppocr")
    step = Step(out, [language.path, NETWORKS, *request.fonts, *request.texts], settings, method="seed_reader")
    if step.is_current(quietly=True):
        return
    if other := other_reader(language, request.reader, bool(request.fonts)):
        say(f"{other.title} will read {language.name}.")
        with step.building() as draft:
            other.describe(draft)
        return
    from tickerasr.pictures.reading.seed_making import make_seed  # slow to import, and seldom needed

    make_seed(request, step)
