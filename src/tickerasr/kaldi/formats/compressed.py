"""Kaldi's compressed matrices, in the three layouts of its matrix/compressed-matrix.h."""

import struct

import numpy as np

from tickerasr.kaldi.formats import binary

KINDS = ("CM", "CM2", "CM3")
_HEADER = "<ffii"  # the least value, the range, rows and columns
_QUARTILE_CODES = (0, 64, 192, 255)  # in CM, the bytes that stand for a column's least, quartiles and greatest


def of_pixels(pixels: np.ndarray) -> bytes:
    """Bytes lose nothing as CM3."""
    return binary.token("CM3") + struct.pack(_HEADER, 0, 255, *pixels.shape) + pixels.tobytes()


def size_of(kind: str, reader: binary.Reader) -> int:
    """In bytes, of the one whose header is next."""
    _, _, rows, columns = struct.unpack_from(_HEADER, reader.data, reader.position)
    sizes = {"CM": (8 + rows) * columns, "CM2": 2 * rows * columns, "CM3": rows * columns}
    return int(struct.calcsize(_HEADER) + sizes[kind])


def expanded(kind: str, reader: binary.Reader) -> np.ndarray:
    least, span, rows, columns = reader.unpack(_HEADER)
    if rows < 0 or columns < 0:
        raise ValueError("a negative size")

    def scaled(dtype: str, count: int) -> np.ndarray:
        return np.float32(least) + reader.array(dtype, count) * np.float32(span / np.iinfo(dtype).max)

    if kind != "CM":
        return scaled("<u2" if kind == "CM2" else "u1", rows * columns).reshape(rows, columns)
    quartiles = scaled("<u2", 4 * columns).reshape(columns, 4)
    codes = reader.array("u1", rows * columns).reshape(columns, rows)
    matrix = np.empty((rows, columns), np.float32)
    for column in range(columns):
        matrix[:, column] = np.interp(codes[column], _QUARTILE_CODES, quartiles[column])
    return matrix
