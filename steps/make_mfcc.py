#!/usr/bin/env python3
"""Add MFCC features and each speaker's CMVN statistics to a data directory.

example: steps/make_mfcc.py data/train
"""

from tickerasr.cli.script import Parser, jobs_of, run, settings_of
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.progress import say, warn_about
from tickerasr.speech.audio.features import compute_features, sound_files
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data")
    parser.jobs()
    parser.settings(MfccOptions)
    args = parser.parse_args()
    data = DataDir.read(args.data, need=("wav.scp",))
    options = settings_of(args, MfccOptions)
    inputs = [*(args.data / name for name in ("wav.scp", "segments", "utt2spk")), *sound_files(data)]
    step = Step(args.data, inputs, options, part="mfcc")
    if step.is_current():
        return
    with step.building() as draft:
        done = compute_features(data, options, draft, args.data, jobs_of(args))
        done.write_features(draft)
        options.write(draft / "mfcc.conf")
    warn_about(sorted({u.id for u in data} - {u.id for u in done}), "utterances are too short to have features")
    say(f"{args.data}: {sum(utterance.num_frames for utterance in done)} frames")


if __name__ == "__main__":
    run(main)
