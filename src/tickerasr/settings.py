"""Settings: frozen dataclasses, each overridden by the conf/*.conf file of its name, in Kaldi's syntax."""

import dataclasses
import difflib
import math
import os
import typing
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, ClassVar, Self

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, write_lines

_BOOLEANS = {"true": True, "t": True, "1": True, "": True, "false": False, "f": False, "0": False}
_KINDS = {int: "a whole number", float: "a number", bool: "true or false", str: "text"}


def setting(default: Any, low: float | None = 0, high: float | None = None, *, choices: Iterable[str] = ()) -> Any:
    """A field with bounds, or with a list of allowed words. Plain numeric fields may not be negative."""
    return dataclasses.field(default=default, metadata={"low": low, "high": high, "choices": tuple(choices)})


def conf_dirs() -> list[Path]:
    """The directories whose conf files apply, weakest first. path.sh and the recipes list them, one a line."""
    return [Path(line) for line in os.environ.get("TICKERASR_CONF", "").split("\n") if line]


@dataclasses.dataclass(frozen=True)
class Settings:
    conf: ClassVar[str]  # the file's name, less ".conf"
    ignored: ClassVar[str] = ""  # names that it may have to no effect, with spaces between

    @classmethod
    def load(cls, extra: Iterable[Path] = ()) -> Self:
        """The defaults, overridden by each conf directory in turn and then by the `extra` files."""
        paths = list(filter(Path.exists, (folder / f"{cls.conf}.conf" for folder in conf_dirs())))
        return cls.read(*paths, *extra)

    @classmethod
    def read(cls, *paths: Path) -> Self:
        values = {}
        for path in paths:
            for number, name, text in _entries(path):
                if name not in cls.ignored.split():
                    values[name] = cls.parse(name, text, f"{path}:{number}")
        return cls(**values)

    @classmethod
    def parse(cls, name: str, text: str, where: str) -> Any:
        """One setting's value from its text, checked. `where` opens any error message."""
        fields = {field.name: field for field in dataclasses.fields(cls)}
        if name not in fields:
            close = difflib.get_close_matches(name, fields, n=1)
            remedy = f"Did you mean {flag(close[0])}?" if close else f"Known: {' '.join(map(flag, fields))}."
            raise TickerAsrError(f"{where}: unknown setting {flag(name)}. {remedy}")
        kind = typing.get_type_hints(cls)[name]
        if typing.get_origin(kind) is tuple:
            item = typing.get_args(kind)[0]
            return tuple(_value(fields[name], item, part, where) for part in text.replace(",", " ").split())
        return _value(fields[name], kind, text, where)

    def write(self, path: Path) -> None:
        write_lines(path, (f"{flag(name)}={spelled(value)}" for name, value in dataclasses.asdict(self).items()))


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def spelled(value: Any) -> str:
    """A value as a conf file gives it."""
    if isinstance(value, tuple):
        return ",".join(map(spelled, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def meanings_in(path: Path) -> dict[str, str]:
    """The comment above each setting of a conf file. Settings that stand together share one."""
    meanings = {}
    comment: list[str] = []
    previous = ""
    for line in read_lines(path) if path.is_file() else ():
        if line.startswith("#"):
            comment = [*(comment if previous.startswith("#") else ()), line.lstrip("# ")]
        elif line.startswith("--"):
            meanings[line[2:].partition("=")[0].replace("-", "_")] = " ".join(comment)
        previous = line
    return meanings


def _entries(path: Path) -> Iterator[tuple[int, str, str]]:
    for number, line in enumerate(read_lines(path), 1):
        line = line.partition("#")[0].strip()
        if not line:
            continue
        if not line.startswith("--"):
            raise TickerAsrError(f"{path}:{number}: {line!r} is not a setting. Write --name=value.")
        name, _, text = line[2:].partition("=")
        yield number, name.strip().lower().replace("-", "_"), _unquoted(text.strip())


def _unquoted(text: str) -> str:
    """As a shell would take it, where quotes are around the whole value."""
    is_quoted = text[:1] in ("'", '"') and text.endswith(text[0]) and text.count(text[0]) == 2
    return text[1:-1] if is_quoted else text


def _value(field: dataclasses.Field, kind: type, text: str, where: str) -> Any:
    def refuse(wanted: str) -> TickerAsrError:
        return TickerAsrError(f"{where}: {flag(field.name)} is {text!r}, but must be {wanted}.")

    try:
        value = _BOOLEANS[text.lower()] if kind is bool else kind(text)
    except (KeyError, ValueError):
        raise refuse(_KINDS[kind]) from None
    choices = field.metadata.get("choices")
    if choices and value not in choices:
        raise refuse("one of " + ", ".join(choices))
    if kind in (int, float):
        low, high = field.metadata.get("low", 0), field.metadata.get("high")
        if not math.isfinite(value):
            raise refuse("a finite number")
        if low is not None and value < low:
            raise refuse(f"at least {low}")
        if high is not None and value > high:
            raise refuse(f"at most {high}")
    return value
