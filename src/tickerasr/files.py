"""The one place where users' text files are decoded, and where files are written by rename."""

import bz2
import codecs
import gzip
import hashlib
import io
import json
import lzma
import os
import re
import unicodedata
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, cast

from tickerasr.errors import TickerAsrError, naming_a_full_disk
from tickerasr.progress import tell_once, warn

_ODD_SPACES = re.compile("[\u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\x0b\x0c\x85]")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff\x1a\0]|\x1b\\[[0-9;]*[mK]")  # and a terminal's colours
_WORD_BREAK = re.compile("(?<=[\u0e00-\u109f\u1780-\u17ff])\u200b+(?=[\u0e00-\u109f\u1780-\u17ff])")  # Thai to Khmer
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_AMID_ASCII = re.compile(rb"(?<=[\0-\x7f]{30})[\0-\x7f]+(?=[\0-\x7f]{30})")
_DECLARATION = re.compile(rb"(?:charset|encoding)\s*=", re.IGNORECASE)
_HEAD = 4096  # bytes, within which HTML and XML name their encoding
_SURE = 200  # bytes beyond ASCII. With fewer, chardet is wrong now and then
_BLOCK = 1 << 20
_LONGEST_NAME = 120  # bytes of a name that a temporary one repeats. Encrypted home folders allow 143
DAMAGED_STREAM = (OSError, EOFError, lzma.LZMAError, zlib.error)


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


def read_bytes(path: Path, most: int = -1) -> bytes:
    try:
        with open_binary(path) as stream:
            return stream.read(most)
    except DAMAGED_STREAM as error:
        raise TickerAsrError(f"{path}: is damaged or cut short ({error}). Get a whole copy.") from None


def read_lines(path: Path, *, verbatim: bool = False) -> Iterator[str]:
    """Stream a text file's lines without their endings, whatever saved it.

    Accents are composed and odd spaces made plain, unless `verbatim`: file names must stay as they are.
    """
    for line in exact_lines(path):
        line = line.rstrip("\r\n")
        yield line if verbatim else tidy(line)


def exact_lines(path: Path) -> Iterator[str]:
    """A text file's lines with their own endings, and nothing changed but the encoding."""
    encoding = "UTF-8"
    try:
        with open_binary(path) as stream:
            encoding = _encoding_of(stream, str(path))
            stream.seek(0)
            errors = "surrogateescape" if encoding.startswith("utf-8") else "strict"
            for number, line in enumerate(io.TextIOWrapper(stream, encoding, errors, newline=""), 1):
                if not line.isascii() and _ESCAPED_BYTE.search(line):
                    raise TickerAsrError(
                        f"{path}:{number}: has a byte that isn't UTF-8. Correct or delete the line, "
                        "or name the code page of the whole file with --encoding."
                    )
                yield line.lstrip("\ufeff")
    except (UnicodeError, *DAMAGED_STREAM) as error:
        raise TickerAsrError(f"{path}: is damaged, or not {encoding} ({error}). Save it again as UTF-8.") from None


def decoded(data: bytes, name: str) -> str:
    """For a page or a chapter, which nobody would correct by hand: a stray byte is left out, with a warning."""
    encoding = _encoding_of(io.BytesIO(data), name)
    text = data.decode(encoding, "replace")
    if "\ufffd" in text:
        warn(f"{name}: has damaged characters. The rest was read.")
    return text.replace("\ufffd", "").lstrip("\ufeff")


def tidy(text: str) -> str:
    if text.isascii() and text.isprintable():
        return text
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", _WORD_BREAK.sub(" ", _ODD_SPACES.sub(" ", text))))


def named_encoding() -> str | None:
    """That of --encoding."""
    return os.environ.get("TICKERASR_ENCODING") or None


def tier_patterns() -> list[str]:
    """Those of --tier, one a line."""
    return list(filter(None, os.environ.get("TICKERASR_TIER", "").split("\n")))


def reading_options() -> object:
    """A step that reads the user's text has them among its settings."""
    return [named_encoding(), *tier_patterns()] if tier_patterns() else named_encoding()


def _encoding_of(stream: IO[bytes], name: str) -> str:
    """Unicode is what it is. For any other text --encoding decides, or else chardet."""
    if _is_plain_utf8(stream):
        return "utf-8"
    import chardet  # slow to import, and few files need it

    sample = _sample(stream)
    eras = chardet.EncodingEra.ALL & ~chardet.EncodingEra.MAINFRAME
    found = chardet.detect(sample, encoding_era=eras, prefer_superset=True, compat_names=False)["encoding"]
    if not found:
        raise TickerAsrError(f"{name}: is not a text file. Export it as plain text in UTF-8.")
    if found.startswith("utf"):
        return found
    named = named_encoding()
    if named:
        try:
            b"a".decode(named, "ignore")  # which also refuses a codec that isn't for text
        except LookupError:
            raise TickerAsrError(f"--encoding {named}: no such encoding. Try a name like cp1250.") from None
        return codecs.lookup(named).name
    if _is_mostly_utf8(sample):  # one stray byte makes chardet choose a code page
        return "utf-8"
    if sum(byte > 0x7F for byte in sample) < _SURE:
        example = next((word for word in sample.decode(found, "replace").split() if not word.isascii()), "")
        tell_once(f"{name}: was read as {found}, which gives {example[:30]!r}. If that is wrong, use --encoding.")
    return found


def _is_plain_utf8(stream: IO[bytes]) -> bool:
    """UTF-16 may be valid UTF-8 too, but it has zeros."""
    block = stream.read(_BLOCK)
    if b"\0" in block:
        return False
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        while block:
            decoder.decode(block)
            block = stream.read(_BLOCK)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _sample(stream: IO[bytes]) -> bytes:
    """chardet looks only at the beginning of what it is given, so the ASCII that tells it nothing is left out."""
    stream.seek(0)
    head = stream.read(_HEAD)
    if b"\0" in head:
        return head + stream.read(_BLOCK)
    sample = head if _DECLARATION.search(head) else b""
    stream.seek(len(sample))
    while len(sample) < _BLOCK and (block := stream.read(_BLOCK)):
        sample += b"" if block.isascii() else _AMID_ASCII.sub(b"", block)
    return sample or head


def _is_mostly_utf8(sample: bytes) -> bool:
    text = sample.decode(errors="surrogateescape")
    return sum(not character.isascii() for character in text) >= 2 * len(_ESCAPED_BYTE.findall(text))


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
