"""The plainest Parquet file: one page for each column, of strings, doubles or booleans, with nothing compressed.

A library for it would be larger than all of tickerasr. Headers and the footer are in Thrift's compact protocol.
"""

import struct
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

_MAGIC = b"PAR1"
_BOOLEAN, _DOUBLE, _BYTE_ARRAY = 0, 5, 6  # Parquet's types
_PLAIN, _RUN_LENGTHS = 0, 3  # and its encodings
_OPTIONAL = 1
_UTF8 = 0


class _Value(NamedTuple):
    kind: int  # Thrift's
    data: bytes


def parquet_bytes(rows: Sequence[Mapping[str, str | float]]) -> bytes:
    names = list(dict.fromkeys(name for row in rows for name in row))
    data = _MAGIC
    schema = [_struct({4: _text("schema"), 5: _int(len(names))})]
    chunks = []
    for name in names:
        values = [row.get(name) for row in rows]
        is_text = any(isinstance(value, str) for value in values)
        is_boolean = any(isinstance(value, bool) for value in values)
        kind = _int(_BYTE_ARRAY if is_text else _BOOLEAN if is_boolean else _DOUBLE)
        schema.append(_struct({1: kind, 3: _int(_OPTIONAL), 4: _text(name)} | ({6: _int(_UTF8)} if is_text else {})))
        page = _page(values)
        described = {1: kind, 2: _list([_int(_PLAIN), _int(_RUN_LENGTHS)]), 3: _list([_text(name)]), 4: _int(0)}
        described |= {5: _long(len(rows)), 6: _long(len(page)), 7: _long(len(page)), 9: _long(len(data))}
        chunks.append(_struct({2: _long(len(data)), 3: _struct(described)}))
        data += page
    group = _struct({1: _list(chunks), 2: _long(len(data) - len(_MAGIC)), 3: _long(len(rows))})
    footer = _struct({1: _int(1), 2: _list(schema), 3: _long(len(rows)), 4: _list([group])}).data
    return data + footer + struct.pack("<I", len(footer)) + _MAGIC


def _page(values: Sequence[str | float | None]) -> bytes:
    """First whether each value is there, as runs of one, and then those that are."""
    present = b"".join(bytes([2, value is not None]) for value in values)
    parts = [struct.pack("<I", len(present)), present]
    bits = [value for value in values if isinstance(value, bool)]
    parts.append(np.packbits(np.array(bits, bool), bitorder="little").tobytes())
    for value in values:
        if isinstance(value, str):
            parts += [struct.pack("<I", len(value.encode())), value.encode()]
        elif value is not None and not isinstance(value, bool):
            parts.append(struct.pack("<d", value))
    body = b"".join(parts)
    layout = _struct({1: _int(len(values)), 2: _int(_PLAIN), 3: _int(_RUN_LENGTHS), 4: _int(_RUN_LENGTHS)})
    return _struct({1: _int(0), 2: _int(len(body)), 3: _int(len(body)), 5: layout}).data + body


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + _varint(number >> 7)


def _int(number: int) -> _Value:
    return _Value(5, _varint(2 * number))


def _long(number: int) -> _Value:
    return _Value(6, _varint(2 * number))


def _text(text: str) -> _Value:
    return _Value(8, _varint(len(text.encode())) + text.encode())


def _list(items: Sequence[_Value]) -> _Value:
    head = bytes([min(len(items), 15) << 4 | items[0].kind]) + (_varint(len(items)) if len(items) >= 15 else b"")
    return _Value(9, head + b"".join(item.data for item in items))


def _struct(fields: Mapping[int, _Value]) -> _Value:
    """Each field's number is given as the step from the one before."""
    steps = zip(fields.items(), [0, *fields], strict=False)
    return _Value(12, b"".join(bytes([(at - last) << 4 | kind]) + data for (at, (kind, data)), last in steps) + b"\0")
