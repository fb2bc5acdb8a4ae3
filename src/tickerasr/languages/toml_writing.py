"""Writing the little of TOML that a language file has."""

import json
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any


def toml_lines(values: Mapping[str, Any], table: str = "") -> Iterator[str]:
    """The plain values first, and then a section for each table."""
    tables = {key: value for key, value in values.items() if isinstance(value, Mapping)}
    yield from (f"{_key(key)} = {_value(value)}" for key, value in values.items() if key not in tables)
    for key, value in tables.items():
        name = f"{table}.{_key(key)}" if table else _key(key)
        yield from ("", f"[{name}]", *toml_lines(value, name))


def _key(key: str) -> str:
    return key if key.isascii() and key.isidentifier() else _value(key)


def _value(value: Any) -> str:
    """What is invisible, or would combine with the character before it, is escaped."""
    text = json.dumps(value, ensure_ascii=False)
    return "".join(
        c if c.isprintable() and not unicodedata.combining(c) else f"\\U{ord(c):08X}".replace("U0000", "u")
        for c in text
    )
