"""Transcripts for speech that has none, as a first recogniser hears it."""

from collections import ChainMap
from pathlib import Path

from tickerasr.harvest.self_labelling import Labeller, SelfTrainingOptions, sure_speech
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.lattice.timing import WordTimer
from tickerasr.progress import say
from tickerasr.runs.model_dir import calibration_on
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.recognition.acoustic import read_model
from tickerasr.speech.recognition.decode import lattice_paths, search_for
from tickerasr.speech.recognition.evaluation import Trial, hear
from tickerasr.speech.recognition.scoring import tuned_weights
from tickerasr.work.step import Step


def label_speech(data: Path, train: Path, trial: Trial, out: Path, compute: Compute) -> None:
    """Make a data directory of the phrases of untranscribed `data` that a tuned recogniser is sure of.

    It is model-labelled, and only for training. It has no utt2spk if it would be small beside `train`.
    """
    options = SelfTrainingOptions.load()
    lattices = lattice_paths(hear(trial, data, "untranscribed", compute))
    tuned = trial.decoded("dev")
    weights = tuned_weights(tuned)
    inputs = [*core_files(data), *core_files(train), *lattices, *lattice_paths(tuned)]
    step = Step(out, inputs, [options, weights], method="label_speech")
    if step.is_current():
        return
    speech = DataDir.read(data)
    model = read_model(trial.model)
    timer = WordTimer(model.transitions, Lang(trial.graph.absolute()))
    calibration = calibration_on(tuned, trial.graph, is_fair=True)
    label = Labeller(timer, weights, search_for(trial.model).acoustic_scale, calibration)
    shift = model.stride * MfccOptions.of_data(data).seconds_per_frame
    with step.building() as draft:
        heard = ChainMap(*compute.jobs.run(label, [(path.absolute(),) for path in lattices], draft / "log" / "label"))
        recordings = speech.by_recording().values()
        labelled = speech.subset(
            u for own in recordings for u in sure_speech(own, heard, shift, options.min_confidence)
        )
        is_enough = len(labelled) and labelled.duration >= options.min_ratio * DataDir.read(train).duration
        if is_enough:
            labelled.write(draft)
    say(f"{out}: {labelled.summary()}" + ("" if is_enough else ", which is too little to train on"))
