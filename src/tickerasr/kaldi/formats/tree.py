"""Phonetic decision trees, as Kaldi's `tree` file holds them."""

import struct
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from tickerasr.kaldi.formats import binary
from tickerasr.kaldi.formats.topology import Topology

PDF_CLASS = -1  # the key that asks about the state; keys from 0 ask about a position in the phone window


class Split(NamedTuple):
    key: int
    values: frozenset[int]
    yes: "Node"
    no: "Node"


class Table(NamedTuple):
    key: int
    children: tuple["Node", ...]


Node: TypeAlias = Split | Table | int | None  # an int is a leaf's pdf


@dataclass(frozen=True)
class Tree:
    width: int
    centre: int
    root: Node

    @classmethod
    def monophone(cls, topology: Topology, sets: Iterable[Sequence[int]]) -> Self:
        """One pdf for each state of each set of phones."""
        children: list[Node] = [None] * (max(topology.hmms) + 1)
        first = 0
        for phones in sets:
            count = topology.num_pdf_classes(phones[0])
            for phone in phones:
                children[phone] = Table(PDF_CLASS, tuple(range(first, first + count)))
            first += count
        return cls(1, 0, Table(0, tuple(children)))

    @property
    def num_pdfs(self) -> int:
        return max(self.reachable({})) + 1

    def reachable(self, known: Mapping[int, int]) -> set[int]:
        """The pdfs that remain possible when only some keys are known."""
        found = set()
        pending = [self.root]
        while pending:
            node = pending.pop()
            if isinstance(node, Split):
                answer = known[node.key] in node.values if node.key in known else None
                pending += [node.yes, node.no] if answer is None else [node.yes if answer else node.no]
            elif isinstance(node, Table):
                pending += node.children[known[node.key] : known[node.key] + 1] if node.key in known else node.children
            elif node is not None:
                found.add(node)
        return found

    def pdfs(self, events: np.ndarray) -> np.ndarray:
        """The pdf of each row: a phone window and, last, the pdf class. -1 where the tree has no answer."""
        result = np.full(len(events), -1, np.int32)
        pending = [(self.root, np.arange(len(events)))]
        while pending:
            node, rows = pending.pop()
            if node is None or not len(rows):
                continue
            if isinstance(node, Split):
                yes = np.isin(events[rows, node.key], list(node.values))
                pending += [(node.yes, rows[yes]), (node.no, rows[~yes])]
            elif isinstance(node, Table):
                values = events[rows, node.key]
                pending += [(node.children[v], rows[values == v]) for v in np.unique(values) if v < len(node.children)]
            else:
                result[rows] = node
        return result

    def to_bytes(self) -> bytes:
        head = binary.token("ContextDependency") + binary.integer(self.width, self.centre) + binary.token("ToPdf")
        return binary.HEADER + head + _node_bytes(self.root) + binary.token("EndContextDependency")

    @classmethod
    def read(cls, path: Path) -> Self:
        with binary.parsing(path, "tree") as reader:
            reader.header()
            reader.expect("ContextDependency")
            width = reader.integer()
            centre = reader.integer()
            if not 0 <= centre < width <= 9:
                raise ValueError("its context window is impossible")
            reader.expect("ToPdf")
            root = _parse_node(reader, width)
            reader.expect("EndContextDependency")
        return cls(width, centre, root)


def _node_bytes(node: Node) -> bytes:
    if isinstance(node, Split):
        head = binary.token("SE") + binary.integer(node.key) + binary.integers(sorted(node.values))
        return head + binary.token("{") + _node_bytes(node.yes) + _node_bytes(node.no) + binary.token("}")
    if isinstance(node, Table):
        head = binary.token("TE") + binary.integer(node.key) + struct.pack("<bI", -4, len(node.children))
        return head + binary.token("(") + b"".join(map(_node_bytes, node.children)) + binary.token(")")
    return binary.token("NULL") if node is None else binary.token("CE") + binary.integer(node)


def _parse_node(reader: binary.Reader, width: int) -> Node:
    kind = reader.token()
    if kind == "NULL":
        return None
    if kind == "CE":
        return reader.integer()
    key = reader.integer()
    if kind not in ("SE", "TE") or not PDF_CLASS <= key < width:
        raise ValueError("a node is malformed")
    if kind == "TE":
        size = reader.integer()
        reader.expect("(")
        table = Table(key, tuple(_parse_node(reader, width) for _ in range(size)))
        reader.expect(")")
        return table
    values = frozenset(reader.integers())
    reader.expect("{")
    split = Split(key, values, _parse_node(reader, width), _parse_node(reader, width))
    reader.expect("}")
    return split
