"""Kaldi archives of matrices and of integer vectors. Reading one never runs a command or unpickles."""

import math
import os
import struct
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import writing
from tickerasr.kaldi.formats import binary, compressed

_LONGEST_HEAD = 32  # bytes before a matrix's values


def write_matrices(path: Path, matrices: Iterable[tuple[str, np.ndarray]]) -> dict[str, int]:
    """Write an archive, and return each key's offset for an scp file. Pixels (uint8) take one byte each."""
    offsets = {}
    with writing(path) as stream:
        for key, matrix in matrices:
            stream.write(binary.token(key))
            offsets[key] = stream.tell()
            if matrix.dtype == np.uint8:
                stream.write(binary.HEADER + compressed.of_pixels(matrix))
            else:
                stream.write(binary.HEADER + binary.floats(matrix, "D" if matrix.dtype == np.float64 else "F"))
    return offsets


def read_matrices(path: Path) -> Iterator[tuple[str, np.ndarray]]:
    """Every matrix of a small, uncompressed archive, such as trans.1."""
    with binary.parsing(path, "archive") as reader:
        while not reader.at_end:
            key = reader.token()
            reader.header()
            yield key, reader.floats()


def load_matrix(location: str) -> np.ndarray:
    """The matrix at an scp location, `path:offset`."""
    path, _, offset = location.rpartition(":")
    if not offset.isdecimal():
        raise TickerAsrError(f"{location!r} is not an archive location (path:offset). Compute the features again.")
    try:
        with open(path, "rb") as stream:
            return _matrix_at(stream, int(offset))
    except (OSError, ValueError, OverflowError, struct.error) as error:
        raise TickerAsrError(
            f"{path}: no whole matrix at byte {offset} ({error}). Compute the features again."
        ) from None


def _matrix_at(stream: BinaryIO, offset: int) -> np.ndarray:
    stream.seek(offset)
    head = binary.Reader(stream.read(_LONGEST_HEAD))
    head.header()
    kind = head.token()
    if kind in compressed.KINDS:
        data = _exactly(stream, compressed.size_of(kind, head), offset + head.position)
        return compressed.expanded(kind, binary.Reader(data))
    dtype, shape = head.layout_of(kind)
    data = _exactly(stream, math.prod(shape) * dtype.itemsize, offset + head.position)
    return np.frombuffer(data, dtype).reshape(shape)


def _exactly(stream: BinaryIO, size: int, offset: int) -> bytes:
    if not 0 <= size <= os.fstat(stream.fileno()).st_size - offset:
        raise ValueError("the file ends too soon")
    stream.seek(offset)
    return stream.read(size)


def write_vectors(path: Path, vectors: Iterable[tuple[str, np.ndarray]]) -> None:
    with writing(path) as stream:
        for key, values in vectors:
            head = binary.token(key) + binary.HEADER + binary.integer(len(values))
            stream.write(head + binary.sized_integers(values))


def read_vectors(path: Path) -> Iterator[tuple[str, np.ndarray]]:
    """Every vector of an archive such as ali.1.gz."""
    with binary.parsing(path, "alignment archive") as reader:
        while not reader.at_end:
            key = reader.token()
            reader.header()
            yield key, reader.sized_integers(reader.integer())
