#!/usr/bin/env python3
"""Make the paper's bootstrap model for a condition, or train on text images from an earlier model's segmentation.

example: local/svtr_train.py --from exp/clean/bootstrap --data data/clean/train_5 data/lang exp/clean/baseline_5
"""

from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, run
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.hmm.system import System, system_files
from tickerasr.studies.sliding_text.clips import CONDITIONS
from tickerasr.studies.sliding_text.models import bootstrap, train_baseline
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("lang", "out")
    start = parser.add_mutually_exclusive_group(required=True)
    start.add_argument("--condition", choices=CONDITIONS)
    start.add_argument("--from", dest="source", type=Path, metavar="MODEL")
    parser.add_argument("--data", type=Path, action="append", default=[], help="labelled images; may be repeated")
    parser.compute()
    args = parser.parse_args()
    lang = Lang(args.lang.absolute())
    compute = compute_of(args)
    inputs = [args.lang, *args.data, *(system_files(args.source) if args.source else ())]
    step = Step(args.out, inputs, [args.condition, compute.choice.name])
    if step.is_current():
        return
    with step.building() as draft:
        if args.condition:
            bootstrap(lang, CONDITIONS[args.condition].font_size).write(draft)
        else:
            data = DataDir(
                [image for folder in args.data for image in DataDir.read(folder, need=("text", "feats.scp"))]
            )
            train_baseline(data, lang, System.read(args.source), draft, compute)


if __name__ == "__main__":
    run(main)
