"""A language's tag (BCP 47), which other toolkits and the Hub take as a fact."""

from contextlib import suppress

from tickerasr.errors import TickerAsrError
from tickerasr.languages.language import Language, load_language
from tickerasr.languages.language_files import LANGUAGES


def language_tag(language: Language | None, name: str = "") -> str:
    """Such as tr or az-Cyrl. Empty if it isn't known. `name` is that of its file, where a model has renamed that.

    A user's file may be named after a code by chance, as my.toml is after Burmese, so the name alone proves nothing.
    """
    if language is None:
        return ""
    if language.base:
        return load_language(language.base).code
    with suppress(TickerAsrError):
        namesake = load_language(name or language.code)
        if namesake.name.lower() == language.name.lower() or namesake.letters == language.letters:
            return namesake.code
    ours = (load_language(path.stem) for path in sorted(LANGUAGES.glob("*.toml")))
    return next((each.code for each in ours if each.name == language.name), "")
