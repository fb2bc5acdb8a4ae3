"""What is published of the world's languages: Google Fonts' alphabets and sample texts, and Unicode CLDR."""

import contextlib
import importlib.util
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import regex

_WORD = regex.compile(r"\p{L}[\p{L}\p{M}\u200c\u200d]*(?:['’-][\p{L}\p{M}]+)*")


@cache
def _files() -> dict[str, dict[str, Path]]:
    """By language code, and then by script."""
    spec = importlib.util.find_spec("gflanguages")
    assert spec is not None and spec.origin is not None
    found: dict[str, dict[str, Path]] = defaultdict(dict)
    for path in sorted(Path(spec.origin).parent.glob("data/languages/*.textproto")):
        code, script, *variety = path.stem.split("_")
        if not variety:
            found[code][script] = path
    return dict(found)


@cache
def _read(path: Path) -> Any:
    from gflanguages import LanguageProto  # slow to import, and few commands need it
    from google.protobuf import text_format

    return text_format.Parse(path.read_text(encoding="utf-8"), LanguageProto())


def shortest_code(tag: str) -> str:
    """As BCP 47 has it, with its script if it names one: mt for mlt, and az-Cyrl for AZ_cyrl. A region is left out."""
    import langcodes  # slow to import, like the others here

    code = tag.lower()
    if code in _files():
        return code
    try:
        wanted = langcodes.Language.get(tag).prefer_macrolanguage()
    except ValueError:
        return code
    script = wanted.script or (wanted.territory and wanted.maximize().script)
    is_usual = not script or script == langcodes.Language.make(wanted.language).maximize().script
    return str(wanted.language) if is_usual else f"{wanted.language}-{script}"


def published_record(tag: str) -> Any:
    """That of a code such as mt, mlt or az-Cyrl, in its usual script unless it names one. None without letters."""
    import langcodes

    try:
        wanted = langcodes.Language.get(tag)
        usual = wanted.maximize().script
        codes = [
            tag.replace("_", "-").partition("-")[0].lower(),
            wanted.language,
            wanted.prefer_macrolanguage().language,
        ]
    except ValueError:
        return None
    for scripts in (_files().get(code or "", {}) for code in codes):
        records = [_read(path) for script, path in scripts.items() if wanted.script in (None, script)]
        if lettered := [record for record in records if record.exemplar_chars.base]:
            return max(lettered, key=lambda record: (record.script == usual, record.population))
    return None


def published_records() -> Iterator[Any]:
    """Every one that has an alphabet."""
    records = (_read(path) for scripts in _files().values() for path in scripts.values())
    return (record for record in records if record.exemplar_chars.base)


def cldr_locale(record: Any) -> Any:
    """Babel's, if it has the language in that script."""
    import babel
    import langcodes

    for name in (record.id, record.language):
        with contextlib.suppress(babel.UnknownLocaleError, ValueError):
            locale = babel.Locale.parse(name, resolve_likely_subtags=False)
            if (locale.script or langcodes.Language.get(record.language).maximize().script) == record.script:
                return locale
    return None


def published_words(tag: str) -> list[str]:
    """A few thousand at most: from the Universal Declaration of Human Rights, and CLDR's names of places and dates."""
    record = published_record(tag) if tag else None
    if record is None:
        return []
    words = _WORD.findall(" ".join(text for field, text in record.sample_text.ListFields() if "specimen" in field.name))
    if locale := cldr_locale(record):
        tables = locale.territories, locale.currencies, locale.months["format"]["wide"], locale.days["format"]["wide"]
        words += sorted(set(_WORD.findall(" ".join(name for table in tables for name in table.values()))))
    return [word.replace("’", "'") for word in words]
