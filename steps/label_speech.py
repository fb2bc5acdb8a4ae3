#!/usr/bin/env python3
"""Make a data directory of the phrases that a model is sure of, from its lattices of untranscribed DATA.

OUT is model-labelled, and only for training. It has no utt2spk if it would be small beside the transcribed TRAIN.

example: steps/label_speech.py --weights-from exp/nnet/decode_dev data/other exp/nnet/graph exp/nnet/decode_other \\
  data/train data/self_labelled
"""

from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, run, settings_of
from tickerasr.files import read_json
from tickerasr.harvest.self_labelling import SelfTrainingOptions, label_file
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.progress import say
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.recognition.acoustic import read_model
from tickerasr.speech.recognition.decode import lattice_paths
from tickerasr.speech.recognition.scoring import weights_of
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "graph", "decode", "train", "out")
    explained = "the scored decode directory of a development set"
    parser.add_argument("--weights-from", type=Path, required=True, metavar="DECODE", help=explained)
    parser.jobs()
    parser.settings(SelfTrainingOptions, "min_ratio", "min_confidence")
    args = parser.parse_args()
    options = settings_of(args, SelfTrainingOptions)
    weights = weights_of(read_json(args.weights_from / "result.json"))
    lattices = lattice_paths(args.decode)
    step = Step(args.out, [*core_files(args.data), *core_files(args.train), *lattices], [options, weights])
    if step.is_current():
        return

    data = DataDir.read(args.data)
    model = read_model(args.decode.absolute().parent)
    shift = model.stride * MfccOptions.of_data(args.data).seconds_per_frame
    shared = data, model.transitions, Lang(args.graph.absolute()), weights, shift, options.min_confidence
    with step.building() as draft:
        parts = jobs_of(args).run(
            label_file, [(path.absolute(), *shared) for path in lattices], draft / "log" / "label"
        )
        labelled = data.subset(utterance for part in parts for utterance in part)
        seconds = [sum(utterance.duration for utterance in each) for each in (labelled, DataDir.read(args.train))]
        is_enough = len(labelled) and seconds[0] >= options.min_ratio * seconds[1]
        if is_enough:
            labelled.write(draft)
    say(f"{args.out}: {labelled.summary()}" + ("" if is_enough else ", which is too little to train on"))


if __name__ == "__main__":
    run(main)
