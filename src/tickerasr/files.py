"""The one place where users' text files are decoded, and where files are written by rename."""

import bz2
import codecs
import fcntl
import gzip
import hashlib
import io
import itertools
import json
import lzma
import os
import re
import unicodedata
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, cast

from tickerasr.errors import TickerAsrError, naming_a_full_disk

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ODD_SPACES = re.compile("[\u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\x0b\x0c\x85]")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff\x1a\0]|\x1b\\[[0-9;]*[mK]")  # and a terminal's colours
_MIXED_SCRIPTS = re.compile("[A-Za-z][\u0400-\u04ff]|[\u0400-\u04ff][A-Za-z]")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_BLOCK = 1 << 20
_LONGEST_NAME = 120  # bytes of a name that a temporary one repeats. Encrypted home folders allow 143
DAMAGED_STREAM = (OSError, EOFError, lzma.LZMAError, zlib.error)


@dataclass(frozen=True)
class Legacy:
    """What a language says about files that aren't Unicode: its code pages, and the letters they should yield.

    With no letters to go by, the first code page is taken.
    """

    codepages: tuple[str, ...] = ()
    letters: str = ""


def open_binary(path: Path) -> IO[bytes]:
    """Open a file for reading, through gzip, xz or bzip2 if its first bytes ask for that."""
    try:
        with open(path, "rb") as stream:
            magic = stream.read(10)
    except OSError as error:
        raise TickerAsrError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    if magic.startswith(b"\x1f\x8b"):
        return cast(IO[bytes], gzip.open(path))
    if magic.startswith(b"\xfd7zXZ\0"):
        return lzma.open(path)
    if magic.startswith(b"BZh") and magic[4:] == b"1AY&SY":
        return bz2.open(path)
    return open(path, "rb")


def read_bytes(path: Path) -> bytes:
    try:
        with open_binary(path) as stream:
            return stream.read()
    except DAMAGED_STREAM as error:
        raise TickerAsrError(f"{path}: is damaged or cut short ({error}). Get a whole copy.") from None


def read_lines(path: Path, legacy: Legacy | None = None, *, verbatim: bool = False) -> Iterator[str]:
    """Stream a text file's lines without their endings, whatever saved it.

    Accents are composed and odd spaces made plain, unless `verbatim`: file names must stay as they are.
    """
    for line in exact_lines(path, legacy):
        line = line.rstrip("\r\n")
        yield line if verbatim else tidy(line)


def exact_lines(path: Path, legacy: Legacy | None = None) -> Iterator[str]:
    """A text file's lines with their own endings, and nothing changed but the encoding."""
    encoding = "UTF-8"
    try:
        encoding = _find_encoding(path, legacy)
        with io.TextIOWrapper(open_binary(path), encoding=encoding, newline="") as stream:
            for line in stream:
                yield line.lstrip("\ufeff")
    except (UnicodeError, *DAMAGED_STREAM) as error:
        raise TickerAsrError(f"{path}: is damaged, or not {encoding} ({error}). Save it again as UTF-8.") from None


def tidy(text: str) -> str:
    if text.isascii() and text.isprintable():
        return text
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text)))


def _find_encoding(path: Path, legacy: Legacy | None) -> str:
    with open_binary(path) as stream:
        head = block = stream.read(_BLOCK)
        for mark, name in _BOMS:
            if head.startswith(mark):
                return name
        if b"\0" in head and not _has_only_stray_zeros(head):
            even = head[0::2].count(0)
            odd = head[1::2].count(0)
            if min(even, odd) * 10 > max(even, odd) or max(even, odd) * 100 < max(len(head), 200):
                raise TickerAsrError(f"{path}: is not a text file. Export it as plain text in UTF-8.")
            return "utf-16-be" if even > odd else "utf-16-le"
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            while block:
                decoder.decode(block)
                block = stream.read(_BLOCK)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            return _find_codepage(path, head, block or head, legacy)
    return "utf-8"


def _has_only_stray_zeros(head: bytes) -> bool:
    """As exports of fixed width leave in text. UTF-16 and binary files have more, or other control bytes too."""
    is_plain = b"\n" in head and not re.search(rb"[\x01-\x08\x0e-\x19]|\n\0|\0\0{99}", head)
    return is_plain and head.count(0) * 20 < len(head) and "\ufffd" not in head.decode(errors="replace")[:-1]


def _first_bad_line(path: Path) -> int:
    with io.TextIOWrapper(open_binary(path), encoding="utf-8", errors="surrogateescape") as stream:
        return next((number for number, line in enumerate(stream, 1) if _ESCAPED_BYTE.search(line)), 1)


def _is_mostly_utf8(sample: bytes) -> bool:
    text = sample.decode(errors="surrogateescape")
    stray = len(_ESCAPED_BYTE.findall(text))
    return sum(not character.isascii() for character in text) > 3 * stray


def _find_codepage(path: Path, head: bytes, sample: bytes, legacy: Legacy | None) -> str:
    """The code page that the user named, else the one in which the sample reads as the language's letters.

    `head` is the file's first block, and `sample` the first that isn't UTF-8.
    """
    named = os.environ.get("TICKERASR_ENCODING")
    if named:
        try:
            return codecs.lookup(named).name
        except LookupError:
            raise TickerAsrError(f"--encoding {named}: no such encoding. Try a name like cp1250.") from None
    if legacy and legacy.codepages and not legacy.letters:
        return legacy.codepages[0]
    if _is_mostly_utf8(head + sample):
        raise TickerAsrError(
            f"{path}:{_first_bad_line(path)}: has a byte that isn't UTF-8. Correct or delete the line."
        )
    scores: dict[str, tuple[float, str]] = {}
    for codepage in legacy.codepages if legacy else ():
        assert legacy is not None
        try:
            text = sample.decode(codepage)
        except UnicodeDecodeError:
            continue
        high = [c for c in text if ord(c) > 127 and c not in "\u00a0‘’“”„«»–—…°€£№§©®•·×±½"]
        # A wrong code page may still yield the language's letters, but in mixed case or mixed scripts.
        turned = sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in itertools.pairwise(text))
        odd = turned + len(_MIXED_SCRIPTS.findall(text))
        # Foreign names are to be expected, but signs such as º and ¹ are what letters become in a wrong code page.
        signs = sum(unicodedata.category(c) not in ("Ll", "Lu") for c in high)
        native = sum(c in legacy.letters for c in high)
        scores.setdefault(text, ((native - 0.5 * odd - 3 * signs + 0.5) / (len(high) + 0.5), codepage))
    ranked = sorted(scores.values(), reverse=True)
    if ranked and ranked[0][0] > 0.4 and (len(ranked) == 1 or ranked[0][0] > ranked[1][0]):
        return ranked[0][1]
    example = f", such as --encoding {legacy.codepages[0]}" if legacy and legacy.codepages else ""
    raise TickerAsrError(
        f"{path}: is not UTF-8 at line {_first_bad_line(path)}, and its code page is unclear. Correct that line, "
        f"save the file as UTF-8, or name the code page with --encoding{example}."
    )


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary name that becomes `path` only if the block succeeds. It ends in the same suffix.

    A link stays, and the file that it leads to is replaced. A pipe or a device is written to as it is.
    """
    if path.exists() and not path.is_file() and not path.is_dir():
        with naming_a_full_disk(path):
            yield path
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    target = Path(os.path.realpath(path)) if path.is_symlink() else path
    temporary = target.with_name(f".tmp{os.getpid()}.{_shortened(path.name)}")
    try:
        with naming_a_full_disk(path):
            yield temporary
        os.replace(temporary, target)
    except OSError as error:
        if str(error.filename) != str(temporary):
            raise
        raise OSError(error.errno, error.strerror, str(target)) from None
    finally:
        with suppress(OSError):  # as on a read-only disk, where it was never made
            temporary.unlink()


def _shortened(name: str) -> str:
    whole = os.fsencode(name)
    return name if len(whole) <= _LONGEST_NAME else hashlib.sha256(whole).hexdigest()[:16] + name[-20:]


@contextmanager
def writing(path: Path) -> Iterator[IO[bytes]]:
    """A binary stream that appears as `path` on success, gzipped reproducibly if the name ends in .gz."""
    with replacing(path) as temporary, open(temporary, "wb") as stream:
        if path.suffix != ".gz":
            yield stream
            return
        with gzip.GzipFile("", "wb", compresslevel=2, fileobj=stream, mtime=0) as zipped:
            yield cast(IO[bytes], zipped)


def write_bytes(path: Path, content: bytes) -> None:
    with writing(path) as stream:
        stream.write(content)


def write_lines(path: Path, lines: Iterable[str]) -> None:
    with writing(path) as stream:
        stream.writelines(f"{line}\n".encode(errors="backslashreplace") for line in lines)


def write_json(path: Path, value: Any) -> None:
    write_lines(path, [json.dumps(value, ensure_ascii=False, indent=1)])


def read_json(path: Path) -> Any:
    try:
        return json.loads(read_bytes(path))
    except ValueError as error:
        raise TickerAsrError(f"{path}: is not valid JSON ({error}). Restore it, or redo the stage.") from None


def sha256(path: Path) -> str:
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def cache_folder() -> Path:
    """For what is slow to make and can be made again."""
    shared = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    return Path(os.environ.get("TICKERASR_CACHE") or shared / "tickerasr")


@contextmanager
def using_the_cache() -> Iterator[None]:
    """For a block that can't do without the cache, and that writes nowhere else."""
    try:
        yield
    except OSError as error:
        raise TickerAsrError(
            f"{cache_folder()}: the cache cannot be used ({error.strerror or error}). "
            "Set TICKERASR_CACHE to a folder that you may write to, on a disk with free space."
        ) from None


@contextmanager
def building_in_cache(folder: Path) -> Iterator[None]:
    """Wait for any other process that is building the same folder."""
    with using_the_cache():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with open(folder.with_name(f".{folder.name}.lock"), "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
