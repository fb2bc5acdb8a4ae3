"""Kaldi archives of matrices and of integer vectors. Reading one never runs a command or unpickles."""

import struct
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from kaldiio import matio

from tickerasr.errors import TickerAsrError
from tickerasr.files import writing
from tickerasr.formats import binary

_ONE_BYTE_INTEGER = 6  # Kaldi's compression method kOneByteUnsignedInteger


def write_matrices(path: Path, matrices: Iterable[tuple[str, np.ndarray]]) -> dict[str, int]:
    """Write an archive, and return each key's offset for an scp file. Pixels (uint8) take one byte each."""
    offsets = {}
    with writing(path) as stream:
        for key, matrix in matrices:
            stream.write(binary.token(key))
            offsets[key] = stream.tell()
            if matrix.dtype == np.uint8:
                matio.write_array(stream, matrix.astype(np.float32), compression_method=_ONE_BYTE_INTEGER)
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
            stream.seek(int(offset))
            return np.asarray(matio.read_matrix_or_vector(stream))
    except (OSError, ValueError, AssertionError, MemoryError, OverflowError, struct.error) as error:
        raise TickerAsrError(
            f"{path}: no whole matrix at byte {offset} ({error}). Compute the features again."
        ) from None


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
