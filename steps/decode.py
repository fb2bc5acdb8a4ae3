#!/usr/bin/env python3
"""Decode a data directory to lattices. As in Kaldi, the model is the one in OUT's parent directory.

example: steps/decode.py exp/tri/graph data/test exp/tri/decode_test
"""

from dataclasses import asdict, replace
from pathlib import Path

from tickerasr.audio.mfcc import MfccOptions
from tickerasr.cli.script import Parser, compute_of, run, settings_of
from tickerasr.formats.datadir import DataDir
from tickerasr.jobs.step import Step
from tickerasr.nnet.system import is_network, model_files, read_model
from tickerasr.recognition.decode import decode_data
from tickerasr.recognition.decoder import DecodeOptions, NetworkSearch


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("graph", "data", "out")
    parser.add_argument("--model", type=Path, help="another model directory")
    parser.compute()
    parser.settings(DecodeOptions)
    args = parser.parse_args()
    compute = compute_of(args)
    model = args.model or args.out.absolute().parent
    changes = asdict(NetworkSearch.load()) if is_network(model) else {}
    options = settings_of(args, DecodeOptions, replace(DecodeOptions.load(), **changes))
    step = Step(args.out, [args.graph, args.data, *model_files(model)], [options, compute.choice.name])
    if step.is_current():
        return
    # A network computes its own features from the sound.
    data = DataDir.read(args.data, need=("feats.scp", "wav.scp") if is_network(model) else ("feats.scp",))
    with step.building() as draft:
        decode_data(read_model(model), args.graph, data, options, draft, compute, MfccOptions.of_data(model))
        options.write(draft / "decode.conf")


if __name__ == "__main__":
    run(main)
