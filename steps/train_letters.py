#!/usr/bin/env python3
"""Train the four letter systems and test them on speakers left out in turn. LETTERS has cuts of RECORDINGS.

Writes folds.json, with every decision, and model/, the auto_tied system trained on all but the --test speakers.

example: steps/train_letters.py --channel telephone --test data/test data/letters data/all exp/telephone
"""

from pathlib import Path

from tickerasr.audio.features import sound_files
from tickerasr.audio.mfcc import MfccOptions
from tickerasr.cli.script import Parser, jobs_of, run, settings_of
from tickerasr.files import write_json
from tickerasr.formats.datadir import DataDir, core_files
from tickerasr.jobs.step import Step
from tickerasr.spelling.features import CHANNELS, LetterFeatures
from tickerasr.spelling.letters import SpellingOptions
from tickerasr.studies.spelling import load_material, run_fold


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("letters", "recordings", "out")
    parser.add_argument("--channel", choices=CHANNELS, default="wide")
    parser.add_argument(
        "--test", type=Path, metavar="DATA", help="its speakers are tested on together, and never trained on"
    )
    parser.jobs()
    parser.settings(SpellingOptions)
    args = parser.parse_args()
    options = settings_of(args, SpellingOptions)
    recordings = DataDir.read(args.recordings, need=("text", "wav.scp"))
    features = LetterFeatures(MfccOptions.load(), args.channel, options.normalise_means)
    unseen = list(DataDir.read(args.test).by_speaker()) if args.test else []
    step = Step(
        args.out, [args.letters, *core_files(args.recordings), *sound_files(recordings)], [options, features, unseen]
    )
    if step.is_current():
        return
    material = load_material(DataDir.read(args.letters), recordings, features)
    others = sorted({token.speaker for token in material.letters} - set(unseen))
    turns = [others[at :: options.folds] for at in range(min(options.folds, len(others)))]
    work = [(material, unseen, features, options), *((material.of(others), held, features, options) for held in turns)]
    with step.building() as draft:
        results = jobs_of(args).run(run_fold, work, draft / "log" / "fold", f"{args.channel} folds")
        write_json(draft / "folds.json", [record for record, _ in results])
        results[0][1].write(draft / "model")


if __name__ == "__main__":
    run(main)
