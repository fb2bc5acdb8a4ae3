"""`tickerasr run`: hand over to run.sh."""

import os
import sys

from tickerasr.cli.recipes import INSTALLED, ROOT


def main(argv: list[str]) -> None:
    if ROOT == INSTALLED:
        os.environ |= {"TICKERASR_PYTHON": sys.executable, "TICKERASR_WORK": os.path.abspath("work")}
    if {"-h", "--help"} & set(argv):
        print("example: tickerasr run --videos ~/bulletins --lang tr --work work/mine\n", flush=True)
    os.execvp("bash", ["bash", str(ROOT / "run.sh"), *argv])
