"""Removing from installed packages what no program of ours reads: debugging data, their own tests and C sources."""

import re
import shutil
from collections.abc import Iterable
from importlib.metadata import distributions
from pathlib import Path

from tickerasr.kaldi.engine.elf import strip_library

_LIBRARY = re.compile(r".*\.so(\.\d+)*")
_SOURCES = (".c", ".cc", ".cpp", ".pyx")
_FOR_C_PROGRAMS = "libonnxruntime.so."  # a second copy of what its Python module holds


def trim_packages(site: Path, names: Iterable[str]) -> None:
    """Only those that are installed in the folder `site` itself. After an interruption, call it again."""
    for name in names:
        for package in distributions(name=name, path=[str(site)]):
            for file in package.files or ():
                if ".." not in file.parts:
                    _trim(site, Path(file))


def _trim(site: Path, file: Path) -> None:
    path = site / file
    if path.is_symlink() or not path.is_file():
        return
    if "tests" in file.parts[1:-1]:
        shutil.rmtree(site.joinpath(*file.parts[: file.parts.index("tests", 1) + 1]))
    elif file.suffix in _SOURCES or file.name.startswith(_FOR_C_PROGRAMS):
        path.unlink()
    elif _LIBRARY.fullmatch(file.name):
        for unfinished in path.parent.glob(f".tmp*.{path.name}"):
            unfinished.unlink()
        strip_library(path)
