"""Making a seed reader: around the packaged network, which first learns the language's letters if it lacks some."""

from collections.abc import Iterable
from pathlib import Path

from tickerasr.files import read_json
from tickerasr.languages.documents.reader import running_text
from tickerasr.languages.language import Language
from tickerasr.pictures.glyphs.network import GlyphNetwork
from tickerasr.pictures.glyphs.scripts import FAMILIES, PACKAGED, packaged_scripts
from tickerasr.pictures.reading.network_seed import make_network_seed
from tickerasr.pictures.reading.new_letters import learn_letters
from tickerasr.pictures.reading.options import SeedRequest
from tickerasr.pictures.ticker.fonts import is_among
from tickerasr.progress import say, warn
from tickerasr.work.step import Step

_USER_TEXT = 2_000_000  # characters; more would only slow the build


def make_seed(request: SeedRequest, step: Step) -> None:
    language = request.language
    own_lines = _read_user_text(request.texts, language)
    scripts = packaged_scripts(language)
    if scripts is None:
        say(f"Training glyph models for {language.name} into {step.out}. This takes a few minutes, once.")
        with step.building() as draft:
            make_network_seed(request, *learn_letters(request, own_lines, draft), own_lines, draft)
        return
    families = read_json(FAMILIES)[scripts.path.stem] if request.options.without_fonts else []
    if seen := [family for family in families if is_among(family, request.options.without_fonts)]:
        warn(f"the packaged network has learnt {seen[0]}, so a test in that font flatters it.")
    say(f"Preparing the reader for {language.name} in {step.out}, once.")
    with step.building() as draft:
        make_network_seed(request, scripts, GlyphNetwork.read(PACKAGED), own_lines, draft)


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
