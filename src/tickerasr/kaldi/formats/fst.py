"""OpenFst's binary form of a mutable FST: writing whole arrays of arcs, and reading the header."""

import struct
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.files import writing
from tickerasr.kaldi.formats import binary

_MAGIC = 2125659606
_EXPANDED_AND_MUTABLE = 3
ARC = np.dtype([("source", "<i4"), ("ilabel", "<i4"), ("olabel", "<i4"), ("cost", "<f4"), ("target", "<i4")])
_CONST_STATE = np.dtype([("final", "<f4"), ("first_arc", "<u4"), ("num_arcs", "<u4"), ("epsilons", "<u4", 2)])


class Header(NamedTuple):
    kind: str
    arc_type: str
    start: int
    num_states: int


def header_bytes(arc_type: str, start: int, num_states: int) -> bytes:
    names = b"".join(struct.pack("<i", len(name)) + name.encode() for name in ("vector", arc_type))
    return struct.pack("<i", _MAGIC) + names + struct.pack("<iiQqqq", 2, 0, _EXPANDED_AND_MUTABLE, start, num_states, 0)


def parse_header(reader: binary.Reader) -> Header:
    if reader.unpack("<i")[0] != _MAGIC:
        raise ValueError("it doesn't start as an FST does")
    kind, arc_type = (reader.array("u1", reader.unpack("<i")[0]).tobytes().decode() for _ in range(2))
    _, flags, _, start, num_states, _ = reader.unpack("<iiQqqq")
    if flags & 3:
        raise ValueError("it has symbol tables attached")
    return Header(kind, arc_type, start, num_states)


def write_fst(path: Path, arcs: np.ndarray, final_costs: np.ndarray, start: int = 0, sort_by: str = "ilabel") -> None:
    """Write tropical `arcs` (of dtype ARC). `final_costs` has an entry a state, infinite if it isn't final."""
    arcs = arcs[np.lexsort((arcs[sort_by], arcs["source"]))]
    counts = np.bincount(arcs["source"], minlength=len(final_costs))
    # In 32-bit words, a state is its final cost and a 64-bit arc count, followed by four words an arc.
    words = np.zeros(3 * len(counts) + 4 * len(arcs), "<i4")
    heads = 3 * np.arange(len(counts)) + 4 * (np.cumsum(counts) - counts)
    words[heads] = final_costs.astype("<f4").view("<i4")
    words[heads + 1] = counts
    places = 3 * (arcs["source"].astype(np.int64) + 1) + 4 * np.arange(len(arcs))
    for column, name in enumerate(("ilabel", "olabel", "cost", "target")):
        words[places + column] = arcs[name].view("<i4")
    with writing(path) as stream:
        stream.write(header_bytes("standard", start, len(counts)))
        stream.write(words.data)


def as_vector_file(path: Path, scratch: Path) -> Path:
    """`path` if it holds a mutable FST. A const FST, as Kaldi's mkgraph.sh writes, is copied to `scratch`."""
    with open(path, "rb") as stream:
        if parse_header(binary.Reader(stream.read(256))).kind == "vector":
            return path
    reader = binary.Reader(path.read_bytes())
    header = parse_header(reader)
    states = reader.array(_CONST_STATE, header.num_states)
    packed = reader.array("<i4", 4 * int(states["num_arcs"].sum())).reshape(-1, 4)
    arcs = np.column_stack([np.repeat(np.arange(len(states), dtype="<i4"), states["num_arcs"]), packed])
    write_fst(scratch, arcs.view(ARC).ravel(), states["final"], header.start)
    return scratch
