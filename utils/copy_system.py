#!/usr/bin/env python3
"""Check a model/, and copy its acoustic model to an experiment directory, where graphs and decodes can join it.

example: utils/copy_system.py work/asr/model exp/seed
"""

from tickerasr.cli.script import Parser, run
from tickerasr.speech.recognition.bundle import copy_system


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "out")
    args = parser.parse_args()
    copy_system(args.model, args.out)


if __name__ == "__main__":
    run(main)
