#!/usr/bin/env python3
"""Check a model/, and copy its acoustic model to an experiment directory, where graphs and decodes can join it.

example: utils/copy_system.py work/asr/model exp/seed
"""

import shutil
from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.speech.encoder.spec import OWN_COPY
from tickerasr.speech.recognition.acoustic import model_files
from tickerasr.speech.recognition.bundle import Bundle, copy_model
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "out")
    args = parser.parse_args()
    Bundle.read(args.model).system.prepare()
    tables = list(filter(Path.exists, [args.model / "mfcc.conf", args.model / "phones.txt"]))
    step = Step(args.out, [*filter(Path.exists, model_files(args.model)), *tables])
    if not step.is_current():
        with step.building() as draft:
            copy_model(args.model, draft)
            for path in tables:
                shutil.copyfile(path, draft / path.name)
            own_copy = args.model.absolute() / OWN_COPY
            if own_copy.is_dir():
                (draft / OWN_COPY).symlink_to(own_copy)


if __name__ == "__main__":
    run(main)
