#!/usr/bin/env python3
"""Fetch the font packages that a list names, and unpack them under a folder. Nothing is installed or run.

Each line of LIST is pypi, npm or debian, and then packages of that registry.

example: tools/fetch_fonts.py tools/fonts/european.txt work/fonts
"""

import re
import subprocess
import sys
import tarfile
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from fontTools.ttLib import TTFont

from tickerasr.cli.script import Parser, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, write_bytes

_TIMEOUT = 1800  # seconds
# Fontsource has a web font for each script and weight. FiraGO's is whole, though it is named Latin.
_WEB_FONT = re.compile(r"(-(arabic|devanagari|ethiopic|hebrew|khmer|thai|tibetan)|firago-latin)-[3-9]00-normal\.woff$")


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("list", "out")
    args = parser.parse_args()
    wanted: dict[str, list[str]] = defaultdict(list)
    for registry, *packages in filter(None, (line.partition("#")[0].split() for line in read_lines(args.list))):
        wanted[registry] += packages
    for registry, packages in wanted.items():
        folder = args.out.absolute() / registry
        folder.mkdir(parents=True, exist_ok=True)
        sources = {"pypi": _from_pypi, "npm": _from_npm, "debian": _from_debian}
        sources[registry](packages, folder)


def _from_pypi(packages: Sequence[str], folder: Path) -> None:
    options = "--quiet", "--no-deps", "--upgrade", "--only-binary", ":all:"
    _call([sys.executable, "-m", "pip", "install", *options, "--target", str(folder), *packages], folder)


def _from_debian(packages: Sequence[str], folder: Path) -> None:
    _call(["apt-get", "download", *packages], folder)
    for path in folder.glob("*.deb"):
        _call(["dpkg", "-x", str(path), "."], folder)
        path.unlink()


def _from_npm(packages: Sequence[str], folder: Path) -> None:
    _call(["npm", "pack", "--silent", "--ignore-scripts", *packages], folder)
    for path in folder.glob("*.tgz"):
        with tarfile.open(path) as archive:
            for each in archive:
                if (each.name.endswith(".ttf") or _WEB_FONT.search(each.name)) and (font := archive.extractfile(each)):
                    write_bytes(folder / path.stem / Path(each.name).name, font.read())
        path.unlink()
    for path in folder.rglob("*.woff"):
        web = TTFont(path, recalcBBoxes=False)
        web.flavor = None
        web.save(path.with_suffix(".ttf"))
        path.unlink()


def _call(command: Sequence[str], folder: Path) -> None:
    try:
        subprocess.run(command, cwd=folder, check=True, timeout=_TIMEOUT, stdout=subprocess.DEVNULL)
    except (OSError, subprocess.SubprocessError) as error:
        raise TickerAsrError(f"{command[0]} failed ({error}). Check that it is installed, and the network.") from None


if __name__ == "__main__":
    run(main)
