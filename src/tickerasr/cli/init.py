"""Lay out a directory with run.sh, conf/, the recipes and their scripts, for you to edit and run.

example: tickerasr init my-asr && cd my-asr && ./run.sh
"""

import os
import shutil
import sys

from tickerasr.cli.recipes import FILES, ROOT
from tickerasr.cli.script import Parser
from tickerasr.errors import TickerAsrError
from tickerasr.progress import say


def main(argv: list[str]) -> None:
    parser = Parser(__doc__, "tickerasr init")
    parser.paths("dir")
    folder = parser.parse_args(argv).dir
    taken = [name for name in (*FILES, ".python") if os.path.lexists(folder / name)]
    if taken:
        raise TickerAsrError(f"{folder}: has a {taken[0]} already, and nothing was changed. Choose another directory.")
    folder.mkdir(parents=True, exist_ok=True)
    for name in FILES:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, folder / name)
    (folder / ".python").write_bytes(os.fsencode(sys.executable))
    say(f"{folder}: is ready. Edit conf/ or egs/, and run {folder / 'run.sh'}.")
