#!/usr/bin/env python3
"""Decode a data directory to lattices. As in Kaldi, the model is the one in OUT's parent directory.

example: steps/decode.py exp/tri/graph data/test exp/tri/decode_test
"""

from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, run, settings_of
from tickerasr.formats.datadir import DataDir
from tickerasr.hmm.system import System, system_files
from tickerasr.jobs.step import Step
from tickerasr.recognition.decode import decode_data
from tickerasr.recognition.decoder import DecodeOptions


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("graph", "data", "out")
    parser.add_argument("--model", type=Path, help="another model directory")
    parser.compute()
    parser.settings(DecodeOptions)
    args = parser.parse_args()
    options, compute, model = (
        settings_of(args, DecodeOptions),
        compute_of(args),
        args.model or args.out.absolute().parent,
    )
    step = Step(args.out, [args.graph, args.data, *system_files(model)], [options, compute.choice.name])
    if step.is_current():
        return
    with step.building() as draft:
        decode_data(
            System.read(model), args.graph, DataDir.read(args.data, need=("feats.scp",)), options, draft, compute
        )
        options.write(draft / "decode.conf")


if __name__ == "__main__":
    run(main)
