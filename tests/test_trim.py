"""Trimming installed packages."""

import importlib.util
import mmap
import struct
import sys
from pathlib import Path

import pytest

from helpers import sh
from tickerasr.kaldi.engine.elf import strip_library
from tickerasr.kaldi.engine.trim import trim_packages

PAGE = mmap.PAGESIZE
LOAD, DYNAMIC = 1, 2


def patched_library():
    """As patchelf leaves one: code, debugging data, an abandoned segment, and a last one with the program headers."""
    segments = [
        (LOAD, 0, 0, 2 * PAGE),
        (LOAD, 40 * PAGE, 4 * PAGE, 20 * PAGE),
        (LOAD, 61 * PAGE, 25 * PAGE, PAGE),
        (DYNAMIC, 61 * PAGE + 512, 25 * PAGE + 512, 16),
    ]
    content = bytearray(b"c" * 2 * PAGE + b"d" * 38 * PAGE + b"X" * 21 * PAGE + b"s" * PAGE)
    header = b"\x7fELF\x02\x01", 3, 62, 1, 0, 61 * PAGE, 39 * PAGE, 0, 64, 56, len(segments), 64, 2, 0
    struct.pack_into("<16sHHIQQQIHHHHHH", content, 0, *header)
    for number, (kind, offset, address, size) in enumerate(segments):
        row = kind, 4, offset, address, address, size, size, 2 * PAGE
        struct.pack_into("<IIQQQQQQ", content, 61 * PAGE + 56 * number, *row)
    for number, address in enumerate([PAGE, 25 * PAGE + 512]):
        struct.pack_into("<8xQQ", content, 39 * PAGE + 64 * number, 2, address)
    return bytes(content)


def test_only_what_is_loaded_is_kept_and_it_stays_aligned(tmp_path):
    path = tmp_path / "a.so"
    path.write_bytes(patched_library())
    path.chmod(0o755)
    strip_library(path)
    content = path.read_bytes()
    (table,) = struct.unpack_from("<Q", content, 32)
    rows = [row[:4] for row in struct.iter_unpack("<IIQQQQQQ", content[table : table + 4 * 56])]
    moved = [(LOAD, 4, 3 * PAGE, 25 * PAGE), (DYNAMIC, 4, 3 * PAGE + 512, 25 * PAGE + 512)]
    assert rows == [(LOAD, 4, 0, 0), (0, 0, 0, 0), *moved]
    assert content[64 : 2 * PAGE] == b"c" * (2 * PAGE - 64) and content[table + 4 * 56 :] == b"s" * (PAGE - 4 * 56)
    assert path.stat().st_mode & 0o777 == 0o755


@pytest.mark.parametrize("content", [b"", b"INPUT(a.so)" * PAGE * 2, patched_library()[:-100]], ids=len)
def test_what_is_no_whole_library_is_left_alone(tmp_path, content):
    (tmp_path / "a.so").write_bytes(content)
    strip_library(tmp_path / "a.so")
    assert (tmp_path / "a.so").read_bytes() == content


@pytest.mark.skipif(sys.platform != "linux", reason="its libraries aren't ELF files")
def test_a_real_library_still_works(tmp_path):
    """It is given section headers at its end, as set-up may have cut its own."""
    source = Path(importlib.util.find_spec("PIL._imagingmath").origin)
    content = bytearray(source.read_bytes()) + bytes(1 << 20)
    table, count = struct.unpack_from("<Q16xH", content, 32)
    addresses = [row[0] for row in struct.iter_unpack("<16xQ32x", content[table : table + 56 * count])]
    struct.pack_into("<Q", content, 40, len(content))
    struct.pack_into("<HH", content, 58, 64, count)
    content += b"".join(struct.pack("<8xQQ40x", 2, address) for address in addresses)
    (tmp_path / source.name).write_bytes(content)
    strip_library(tmp_path / source.name)
    assert (tmp_path / source.name).stat().st_size < len(content) - (1 << 19)
    sh(sys.executable, "-c", "import _imagingmath; assert _imagingmath.add_I", cwd=tmp_path)


def test_only_the_named_packages_are_trimmed_and_a_second_go_finishes_the_first(tmp_path):
    kept = ["ours/__init__.py", "ours/testing/a.py", "ours/a.so", "tests/a.py"]
    removed = ["ours/deep/tests/a.py", "ours/deep/tests/data/b", "ours/a.c", "ours/libonnxruntime.so.1.2"]
    others = ["theirs/tests/a.py", "theirs/a.c"]
    for name, files in {"ours": kept + removed, "theirs": others}.items():
        info = tmp_path / f"{name}-1.dist-info"
        info.mkdir()
        (info / "RECORD").write_text("".join(f"{file},,\n" for file in files))
        for file in files:
            (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / file).write_bytes(patched_library())
    (tmp_path / "ours" / ".tmp12.a.so").write_text("of a set-up that was killed")
    for _ in range(2):
        trim_packages(tmp_path, ["ours", "absent"])
    left = [path for path in tmp_path.rglob("*") if path.is_file() and path.name != "RECORD"]
    assert sorted(str(path.relative_to(tmp_path)) for path in left) == sorted(kept + others)
    assert (tmp_path / "ours" / "a.so").stat().st_size == 4 * PAGE
