"""`tickerasr run`: hand over to run.sh."""

import os
from pathlib import Path

from tickerasr.errors import TickerAsrError


def main(argv: list[str]) -> None:
    script = Path(__file__).parents[3] / "run.sh"
    if not script.is_file():
        raise TickerAsrError("Recipes run from a checkout of tickerasr. Use its ./run.sh.")
    os.execvp("bash", ["bash", str(script), *argv])
