"""What is published of the world's languages: Google Fonts' alphabets and sample texts, and Unicode CLDR."""

import contextlib
import importlib.util
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import regex

from tickerasr.languages.alphabets.unicode_scripts import letters_of

_WORD = regex.compile(r"\p{L}[\p{L}\p{M}\u200c\u200d]*(?:['’-][\p{L}\p{M}]+)*")
# Letters that many lesser languages add to a script, and that a reader must be ready for.
_OFTEN_ADDED = {"Latn": "ɓčɔɖɗəɛẹɣĩịɨƙɲŋõọṣšũụʉʋýƴž", "Cyrl": "ґғҕҗҙіїјқҡңҥөҫүұўҳҷһӏӑӕӗәӣӧӯӳ"}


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
    code = str(wanted.language)
    likely = langcodes.Language.make(wanted.language).maximize().script
    script = wanted.script or (wanted.territory and wanted.maximize().script)
    is_implied = script == likely and (not wanted.script or script == usual_script(code))
    return f"{code}-{script}" if script and not is_implied else code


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
        lettered = [record for record in records if record.exemplar_chars.base]
        if lettered:
            return max(lettered, key=lambda record: (record.script == usual, record.population))
    return None


def usual_script(code: str) -> str:
    from tickerasr.languages.published.codes import likely_script, relatives  # slow to import

    record = published_record(code)
    if record:
        return str(record.script)
    known = (likely_script(code), *_files().get(code, ()), *map(likely_script, relatives(code)), "Latn")
    return next(script for script in known if script == "Latn" or letters_of(script))


def is_written_in(tag: str, script: str) -> bool:
    """Whether Google Fonts or CLDR has the language in that script."""
    from tickerasr.languages.published.codes import likely_script

    code = tag.partition("-")[0]
    return bool(script) and script in (likely_script(code), *_files().get(code, ()))


@cache
def language_record(tag: str) -> Any:
    """The published record, or else one that is put together from what is known. None if the tag is not valid.

    Its alphabet is then a relative's, or that of the script's main language, or all the letters of the script.
    """
    record = published_record(tag)
    if record:
        return record
    from gflanguages import LanguageProto

    from tickerasr.languages.published.codes import is_language, likely_language, name_of, relatives, synonyms

    code, _, script = shortest_code(tag).partition("-")
    if not is_language(code) and code not in _files():
        return None
    script = script or usual_script(code)
    if not letters_of(script):
        return None
    record = LanguageProto(id=f"{code}_{script}", language=code, script=script, name=name_of(code))
    for path in filter(None, (_files().get(each, {}).get(script) for each in reversed(synonyms(code)))):
        record.sample_text.MergeFrom(_read(path).sample_text)
    lenders = (published_record(f"{each}-{script}") for each in (*relatives(code), likely_language(script)) if each)
    lender = next(filter(None, lenders), None)
    if lender:
        record.exemplar_chars.CopyFrom(lender.exemplar_chars)
    else:
        record.exemplar_chars.base = " ".join(letters_of(script))
    record.exemplar_chars.auxiliary += " " + " ".join(_OFTEN_ADDED.get(script, ""))
    return record


def has_own_alphabet(record: Any) -> bool:
    """Whether one is published for that language in that script, under any of its codes."""
    from tickerasr.languages.published.codes import synonyms

    return any(published_record(f"{code}-{record.script}") for code in synonyms(record.language))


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


def specimens_of(record: Any) -> list[str]:
    return [text for field, text in record.sample_text.ListFields() if "specimen" in field.name]


def published_words(tag: str) -> list[str]:
    """A few thousand at most: from the Universal Declaration of Human Rights, and CLDR's names of places and dates."""
    record = language_record(tag) if tag else None
    if record is None:
        return []
    words = _WORD.findall(" ".join(specimens_of(record)))
    locale = cldr_locale(record)
    if locale:
        tables = locale.territories, locale.currencies, locale.months["format"]["wide"], locale.days["format"]["wide"]
        words += sorted(set(_WORD.findall(" ".join(name for table in tables for name in table.values()))))
    return [word.replace("’", "'") for word in words]


@cache
def sample_words(script: str) -> dict[str, list[str]]:
    """Those of each language that has a sample text in the script, in lower case."""
    records = (_read(scripts[script]) for scripts in _files().values() if script in scripts)
    found = {each.language: _WORD.findall(" ".join(specimens_of(each)).lower().replace("’", "'")) for each in records}
    return {code: words for code, words in found.items() if words}
