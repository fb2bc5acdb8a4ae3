#!/usr/bin/env python3
"""Decode a data directory to lattices. As in Kaldi, the model is the one in OUT's parent directory.

example: steps/decode.py exp/tri/graph data/test exp/tri/decode_test
"""

from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, run, settings_of
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.store import Encodings
from tickerasr.speech.recognition.acoustic import model_files, read_model
from tickerasr.speech.recognition.decode import decode_data
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.speech import Forms
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("graph", "data", "out")
    parser.add_argument("--model", type=Path, help="another model directory")
    parser.compute()
    parser.settings(DecodeOptions)
    args = parser.parse_args()
    compute = compute_of(args)
    folder = args.model or args.out.absolute().parent
    model = read_model(folder)
    options = settings_of(args, DecodeOptions, model.search(DecodeOptions.load()))
    step = Step(args.out, [args.graph, args.data, *model_files(folder)], [options, compute.choice.name])
    if step.is_current():
        return
    data = DataDir.read(args.data, need=("feats.scp",))
    forms = Forms(MfccOptions.of_data(folder), Encodings.of_data(args.data))
    with step.building() as draft:
        decode_data(model, args.graph, data, options, draft, compute, forms)
        options.write(draft / "decode.conf")


if __name__ == "__main__":
    run(main)
