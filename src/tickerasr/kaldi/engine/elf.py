"""Cutting a Linux shared library down to what the loader reads, as `strip` would if users had it.

The loader looks only at the program headers and the segments that they name. Debugging data and symbol tables lie
outside those. The pages that are kept stay as they are, at the same addresses, and only move within the file.
"""

import mmap
import shutil
import struct
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from tickerasr.files import replacing

_MAGIC = b"\x7fELF\x02\x01"  # 64 bits, little-endian
_HEADER = struct.Struct("<16sHHIQQQIHHHHHH")
_SEGMENT = struct.Struct("<IIQQQQQQ")
_SECTION = struct.Struct("<8xQQ40x")  # only its flags and its address
_SHARED_OBJECT = 3  # ET_DYN
_LOAD = 1  # PT_LOAD
_IN_MEMORY = 2  # SHF_ALLOC
_LEAST_SAVING = 1 << 16  # bytes


class _Header(NamedTuple):
    identity: bytes
    kind: int
    machine: int
    version: int
    entry: int
    segments_at: int
    sections_at: int
    flags: int
    size: int
    segment_size: int
    num_segments: int
    section_size: int
    num_sections: int
    names_section: int


class _Segment(NamedTuple):
    kind: int = 0  # PT_NULL, which the loader passes over
    flags: int = 0
    offset: int = 0
    address: int = 0
    physical_address: int = 0
    file_size: int = 0
    memory_size: int = 0
    alignment: int = 0

    @property
    def in_file(self) -> range:
        return range(self.offset, self.offset + self.file_size)


class _Move(NamedTuple):
    source: range
    target: int


def strip_library(path: Path) -> None:
    """A file of another kind, or one that is stripped already, is left alone. It is replaced whole or not at all."""
    size = path.stat().st_size
    if size < _LEAST_SAVING:
        return
    with open(path, "rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
        header = _Header._make(_HEADER.unpack_from(content))
        if not _is_whole_library(header, size):
            return
        table = range(header.segments_at, header.segments_at + header.num_segments * _SEGMENT.size)
        segments = [_Segment._make(row) for row in _SEGMENT.iter_unpack(content[table.start : table.stop])]
        if not all(_is_plain(segment, size) for segment in segments):
            return
        sections = content[header.sections_at : header.sections_at + header.num_sections * _SECTION.size]
        addresses = [address for flags, address in _SECTION.iter_unpack(sections) if flags & _IN_MEMORY]
        segments = _without_abandoned(segments, addresses, table)
        moves = _plan([range(_HEADER.size), table, *(segment.in_file for segment in segments)], segments, size)
        if size - moves[-1].target - len(moves[-1].source) >= _LEAST_SAVING:
            _rewrite(path, content, header, segments, moves)


def _is_whole_library(header: _Header, size: int) -> bool:
    return (
        header.identity.startswith(_MAGIC)
        and header.kind == _SHARED_OBJECT
        and (header.segment_size, header.section_size) == (_SEGMENT.size, _SECTION.size)
        and min(header.num_segments, header.num_sections) > 0
        and header.segments_at + header.num_segments * _SEGMENT.size <= size
        and header.sections_at + header.num_sections * _SECTION.size <= size
    )


def _is_plain(segment: _Segment, size: int) -> bool:
    """A loaded segment with no bytes in the file would have no pages to move with."""
    return segment.in_file.stop <= size and (segment.kind != _LOAD or segment.file_size > 0)


def _without_abandoned(segments: Sequence[_Segment], addresses: Sequence[int], table: range) -> list[_Segment]:
    """Each time that patchelf edits a library it appends a segment, and leaves the one before with nothing in it."""
    offsets = [0, table.start, *(each.offset for each in segments if each.kind != _LOAD and each.file_size)]

    def is_used(segment: _Segment) -> bool:
        in_memory = range(segment.address, segment.address + segment.memory_size)
        return any(address in in_memory for address in addresses) or any(at in segment.in_file for at in offsets)

    return [segment if segment.kind != _LOAD or is_used(segment) else _Segment() for segment in segments]


def _plan(needed: Sequence[range], segments: Sequence[_Segment], size: int) -> list[_Move]:
    """Whole pages are kept, since whole pages are mapped. They move by a multiple of their segments' alignment."""
    page = mmap.PAGESIZE
    runs: list[range] = []
    for part in sorted(filter(None, needed), key=lambda part: part.start):
        start = part.start - part.start % page
        stop = min(part.stop + -part.stop % page, size)
        if runs and start <= runs[-1].stop:
            runs[-1] = range(runs[-1].start, max(runs[-1].stop, stop))
        else:
            runs.append(range(start, stop))
    moves = []
    end = 0
    for run in runs:
        alignment = max([page, *(segment.alignment for segment in segments if segment.offset in run)])
        target = end + (run.start - end) % alignment
        moves.append(_Move(run, target))
        end = target + len(run)
    return moves


def _rewrite(
    path: Path, content: mmap.mmap, header: _Header, segments: Sequence[_Segment], moves: Sequence[_Move]
) -> None:
    def moved(offset: int) -> int:
        """An empty segment may start outside every run, and goes with the one before it."""
        move = next(move for move in reversed(moves) if move.source.start <= offset)
        return offset - move.source.start + move.target

    header = header._replace(segments_at=moved(header.segments_at), sections_at=0, num_sections=0, names_section=0)
    with replacing(path) as temporary, open(temporary, "wb") as out, memoryview(content) as view:
        for move in moves:
            out.seek(move.target)
            out.write(view[move.source.start : move.source.stop])
        out.seek(0)
        out.write(_HEADER.pack(*header))
        out.seek(header.segments_at)
        out.writelines(_SEGMENT.pack(*segment._replace(offset=moved(segment.offset))) for segment in segments)
        shutil.copymode(path, temporary)
