"""Number words whose form is a guess. Each also gets the pronunciations of its other forms, and the one that is heard
is written."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from tickerasr.files import read_lines, write_lines
from tickerasr.kaldi.formats.lexicon import Lexicon

Alternatives = Mapping[tuple[str, tuple[str, ...]], str]  # (word, phones) -> the form that is said so
_FILE = "alternatives.txt"


def write_alternatives(forms: Mapping[str, Sequence[str]], plain: Lexicon, folder: Path) -> None:
    """Lines of `word form phone phone ...`. In the `plain` lexicon each word has only its own pronunciations."""
    rows = [
        " ".join([word, form, *way.phones])
        for word, others in sorted(forms.items())
        for form in others
        for way in plain.get(form, ())
        if all(way.phones != own.phones for own in plain.get(word, ()))
    ]
    write_lines(folder / _FILE, rows)


def read_alternatives(folder: Path) -> Alternatives:
    lines = read_lines(folder / _FILE) if (folder / _FILE).exists() else ()
    return {(word, tuple(phones)): form for word, form, *phones in map(str.split, lines)}
