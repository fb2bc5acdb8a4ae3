"""The tokens, numbers and matrices of which Kaldi's binary files are made."""

import struct
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_bytes, write_bytes

HEADER = b"\0B"
_SIZED_INT = np.dtype([("size", "i1"), ("value", "<i4")])  # an integer after its own size in bytes
_FLOAT_TYPES = {"F": "<f4", "D": "<f8"}


class Reader:
    """A cursor over bytes. Anything unexpected is a ValueError, which `parsing` turns into a message."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position = 0

    @property
    def at_end(self) -> bool:
        return self.position >= len(self.data)

    def unpack(self, layout: str) -> tuple:
        values = struct.unpack_from(layout, self.data, self.position)
        self.position += struct.calcsize(layout)
        return values

    def array(self, dtype: str | np.dtype, count: int) -> np.ndarray:
        if count < 0:
            raise ValueError("a negative size")
        values = np.frombuffer(self.data, dtype, count, self.position)
        self.position += values.nbytes
        return values

    def header(self) -> None:
        if self.unpack("2s")[0] != HEADER:
            raise ValueError("it is not in Kaldi's binary form")

    def token(self) -> str:
        end = self.data.index(b" ", self.position)
        text = self.data[self.position : end].decode()
        self.position = end + 1
        return text

    def expect(self, *tokens: str) -> None:
        for wanted in tokens:
            found = self.token()
            if found != wanted:
                raise ValueError(f"{found[:20]!r} stands where {wanted} should")

    def integer(self) -> int:
        return int(self.unpack("<bi")[1])

    def real(self) -> float:
        return float(self.unpack("<bf")[1])

    def integers(self) -> list[int]:
        return list(self.array("<i4", self.integer()).tolist())

    def sized_integers(self, count: int) -> np.ndarray:
        return self.array(_SIZED_INT, count)["value"].astype(np.int32)

    def layout_of(self, kind: str) -> tuple[np.dtype, list[int]]:
        """The type and shape of a vector or a matrix whose token has just been read."""
        if kind not in ("FV", "DV", "FM", "DM"):
            raise ValueError(f"{kind[:20]!r} stands where a matrix should")
        return np.dtype(_FLOAT_TYPES[kind[0]]), [self.integer() for _ in range(2 if kind[1] == "M" else 1)]

    def floats(self) -> np.ndarray:
        """A vector or a matrix, in the precision that it was written in."""
        dtype, shape = self.layout_of(self.token())
        values = self.array(dtype, int(np.prod(shape))).reshape(shape)
        if np.isnan(values).any():
            raise ValueError("it holds NaN")
        return values


@contextmanager
def parsing(path: Path, what: str) -> Iterator[Reader]:
    """A reader of `path`, such that damage is reported by the file's name."""
    try:
        yield Reader(read_bytes(path))
    except (ValueError, IndexError, KeyError, OverflowError, RecursionError, struct.error) as error:
        raise TickerAsrError(
            f"{path}: is not a whole Kaldi {what} ({error}). Restore it, or redo the stage that wrote it."
        ) from None


def token(*texts: str) -> bytes:
    return "".join(f"{text} " for text in texts).encode()


def integer(*values: int) -> bytes:
    return b"".join(struct.pack("<bi", 4, value) for value in values)


def sized_integers(values: np.ndarray) -> bytes:
    """As `integer`, for a whole array."""
    packed = np.empty(values.size, _SIZED_INT)
    packed["size"] = 4
    packed["value"] = values.ravel()
    return packed.tobytes()


def real(value: float) -> bytes:
    return struct.pack("<bf", 4, value)


def integers(values: Iterable[int]) -> bytes:
    array = np.array(list(values), "<i4")
    return integer(len(array)) + array.tobytes()


def floats(values: np.ndarray, precision: str = "F") -> bytes:
    kind = precision + ("M" if values.ndim == 2 else "V")
    return token(kind) + integer(*values.shape) + values.astype(_FLOAT_TYPES[precision]).tobytes()


def read_matrix(path: Path) -> np.ndarray:
    """A file of one matrix or vector, such as final.mat or final.occs, in either of Kaldi's forms."""
    with parsing(path, "matrix") as reader:
        if not reader.data.startswith(HEADER):
            return _text_matrix(reader.data.decode().strip())
        reader.header()
        return reader.floats()


def _text_matrix(text: str) -> np.ndarray:
    """A vector is one line in brackets, and a matrix starts its rows on the next."""
    if not text.startswith("[") or not text.endswith("]"):
        raise ValueError("it is neither binary nor numbers in brackets")
    first, *rows = (line.split() for line in text[1:-1].split("\n"))
    values = np.array(list(filter(None, [first, *rows])) if any(rows) else first, np.float32)
    if np.isnan(values).any():
        raise ValueError("it holds NaN")
    return values


def write_matrix(path: Path, values: np.ndarray) -> None:
    write_bytes(path, HEADER + floats(values))
