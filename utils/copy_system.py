#!/usr/bin/env python3
"""Check a model/, and copy its acoustic model to an experiment directory, where graphs and decodes can join it.

example: utils/copy_system.py work/asr/model exp/seed
"""

import shutil

from tickerasr.cli.script import Parser, run
from tickerasr.hmm.system import system_files
from tickerasr.jobs.step import Step
from tickerasr.recognition.bundle import Bundle


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "out")
    args = parser.parse_args()
    Bundle.read(args.model)
    files = [
        path
        for path in (*system_files(args.model), args.model / "mfcc.conf", args.model / "phones.txt")
        if path.exists()
    ]
    step = Step(args.out, files)
    if not step.is_current():
        with step.building() as draft:
            for path in files:
                shutil.copyfile(path, draft / path.name)


if __name__ == "__main__":
    run(main)
