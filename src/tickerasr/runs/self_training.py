"""Transcripts for speech that has none, as a first recogniser hears it."""

import itertools
from pathlib import Path

from tickerasr.harvest.self_labelling import SelfTrainingOptions, label_file
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.progress import say
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.recognition.acoustic import read_model
from tickerasr.speech.recognition.decode import decode, lattice_paths, search_for
from tickerasr.speech.recognition.evaluation import Trial
from tickerasr.speech.recognition.scoring import tuned_weights
from tickerasr.work.step import Step


def label_speech(data: Path, train: Path, trial: Trial, out: Path, compute: Compute) -> None:
    """Make a data directory of the phrases of untranscribed `data` that a tuned recogniser is sure of.

    It is model-labelled, and only for training. It has no utt2spk if it would be small beside `train`.
    """
    options = SelfTrainingOptions.load()
    heard = trial.decoded("untranscribed")
    decode(trial.graph, data, heard, search_for(trial.model), compute)
    weights = tuned_weights(trial.decoded("dev"))
    lattices = lattice_paths(heard)
    step = Step(out, [*core_files(data), *core_files(train), *lattices], [options, weights], method="label_speech")
    if step.is_current():
        return
    speech = DataDir.read(data)
    model = read_model(trial.model)
    shift = model.stride * MfccOptions.of_data(data).seconds_per_frame
    shared = speech, model.transitions, Lang(trial.graph.absolute()), weights, shift, options.min_confidence
    with step.building() as draft:
        work = [(path.absolute(), *shared) for path in lattices]
        labelled = speech.subset(itertools.chain(*compute.jobs.run(label_file, work, draft / "log" / "label")))
        is_enough = len(labelled) and labelled.duration >= options.min_ratio * DataDir.read(train).duration
        if is_enough:
            labelled.write(draft)
    say(f"{out}: {labelled.summary()}" + ("" if is_enough else ", which is too little to train on"))
