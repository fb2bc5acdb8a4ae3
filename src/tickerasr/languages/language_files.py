"""Finding a language's file: one of ours, one that is made from published data, or a user's that overrides either."""

import hashlib
import importlib.metadata
import os
import re
import tomllib
from pathlib import Path
from typing import Any

from tickerasr.errors import TickerAsrError
from tickerasr.files import cache_folder, read_lines, using_the_cache, write_lines
from tickerasr.languages.toml_writing import toml_lines
from tickerasr.versions import VERSIONS
from tickerasr.work.outputs.single import is_our_output, remember_output

LANGUAGES = Path(__file__).parent / "definitions"
_TAG = re.compile("[A-Za-z]{2,3}([-_][A-Za-z0-9]{2,4}){0,2}")
_PUBLISHERS = ("babel", "gflanguages", "langcodes", "unicode-rbnf")
# The keys that go with an alphabet.
_OF_THE_LETTERS = (
    "digraphs",
    "sounds",
    "respell",
    "inherent_vowel",
    "letter_names",
    "glottal",
    "signs",
    "sound_out",
    "guessed_letters",
)


def file_for(code: str) -> Path:
    path = _known_file(code)
    if path:
        return path
    from tickerasr.languages.published.building import near_codes  # slow to import

    raise TickerAsrError(
        f"--lang {code}: no such language or script. Did you mean {', '.join(near_codes(code))}? "
        "Give an ISO 639 code, as in `tickerasr languages`, or your own .toml file."
    )


def _known_file(tag: str) -> Path | None:
    """One of ours, or else one that is made from published data. Steps tell by its content whether it has changed."""
    if not _TAG.fullmatch(tag):
        return None
    path = LANGUAGES / f"{tag.lower()}.toml"
    if path.is_file():
        return path
    versions = [VERSIONS["published_language"], *map(importlib.metadata.version, _PUBLISHERS)]
    path = _cache_for(versions) / f"{tag}.toml"
    if _is_whole(path):
        return path
    from tickerasr.languages.published.building import published_language
    from tickerasr.languages.published.records import shortest_code  # slow to import

    code = shortest_code(tag)
    ours = LANGUAGES / f"{code.partition('-')[0]}.toml"
    if ours.is_file():
        return ours
    values = published_language(code)
    return _written(values, path.with_stem(code)) if values else None


def _base_of(values: dict[str, Any], path: Path) -> Path | None:
    """The file that this one overrides: that of its `base`, or of the code that it is named after.

    A file with letters of its own may be named after a code by chance, so it must have that language's name too.
    It stands alone where no alphabet is published under that code.
    """
    if values.get("complete") or path.parent == LANGUAGES:
        return None
    base = _known_file(str(values.get("base") or path.stem))
    if base is None and "base" in values:
        raise TickerAsrError(f"{path}: its `base` is no language that we know. Give an ISO 639 code.")
    if base is None or "base" in values or "letters" not in values:
        return base
    is_namesake = str(values.get("name")).lower() == read_values(base)["name"].lower()
    return base if is_namesake and base.parent != LANGUAGES and _is_published(base.stem) else None


def _is_published(code: str) -> bool:
    from tickerasr.languages.published.records import published_record  # slow to import

    return published_record(code) is not None


def completed(own: dict[str, Any], path: Path) -> dict[str, Any] | None:
    """The values of a user's file, with those that it leaves to its base. None if it has no base."""
    base_path = _base_of(own, path)
    if base_path is None:
        return None
    base = read_values(base_path)
    if own.get("letters", base["letters"]) != base["letters"]:
        base = {key: value for key, value in base.items() if key not in _OF_THE_LETTERS}
    return _overridden(base, own)


def _overridden(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """Tables are merged key by key."""
    tables = {key for key in own if isinstance(own[key], dict) and isinstance(base.get(key), dict)}
    return base | own | {key: _overridden(base[key], own[key]) for key in tables}


def cached_copy(values: dict[str, Any], name: str) -> Path:
    """A file that stands by itself, for steps to take a digest of and for models to keep."""
    return _written(values, _cache_for(values) / name)


def _cache_for(key: object) -> Path:
    return (cache_folder() / "languages" / hashlib.sha256(repr(key).encode()).hexdigest()[:12]).absolute()


def _written(values: dict[str, Any], path: Path) -> Path:
    with using_the_cache():
        if not _is_whole(path):
            write_lines(path, toml_lines(values | {"complete": True}))
            remember_output(path)
    return path


def _is_whole(path: Path) -> bool:
    """A cache that can't be written to is taken as it is."""
    return os.path.isfile(path) and (is_our_output(path) or not os.access(path.parent, os.W_OK))


def read_values(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads("\n".join(read_lines(path)))
    except tomllib.TOMLDecodeError as error:
        raise TickerAsrError(f"{path}: is not valid TOML: {error}. See docs/languages.md.") from None
