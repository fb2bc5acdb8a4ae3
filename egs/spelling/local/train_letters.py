#!/usr/bin/env python3
"""Train the four letter systems and test them on speakers left out in turn. LETTERS has cuts of RECORDINGS.

Writes folds.json, with every decision, and model/, the auto_tied system trained on all but the --test speakers.
With --encoded there is one system, over the encoder.

example: local/train_letters.py --channel telephone --test data/test data/letters data/all exp/telephone
"""

from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, run, settings_of
from tickerasr.files import write_json
from tickerasr.kaldi.formats.arrays import read_arrays
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.speech.audio.features import sound_files, sounds
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.encoding import SECONDS_PER_ROW
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.speech.spelling.encoded import ROWS_FILE
from tickerasr.speech.spelling.features import CHANNELS, LetterFeatures
from tickerasr.speech.spelling.letters import SpellingOptions, Token
from tickerasr.studies.spoken_letters.folds import Encoding, load_material, run_fold
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("letters", "recordings", "out")
    parser.add_argument("--channel", choices=CHANNELS, default="wide")
    parser.add_argument(
        "--test", type=Path, metavar="DATA", help="its speakers are tested on together, and never trained on"
    )
    parser.add_argument("--encoded", type=Path, metavar="DIR", help="from local/encode_letters.py, of the same channel")
    parser.jobs()
    parser.settings(SpellingOptions)
    args = parser.parse_args()
    options = settings_of(args, SpellingOptions)
    recordings = DataDir.read(args.recordings, need=("text", "wav.scp"))
    features = LetterFeatures(MfccOptions.load(), args.channel, options.normalise_means)
    unseen = list(DataDir.read(args.test).by_speaker()) if args.test else []
    inputs = [args.letters, args.encoded, *core_files(args.recordings), *sound_files(recordings)]
    step = Step(args.out, inputs, [options, features, unseen])
    if step.is_current():
        return
    cuts = DataDir.read(args.letters)
    source: LetterFeatures | Encoding = features
    if args.encoded:
        source = Encoding(EncoderSpec.read(args.encoded), args.channel)
        rows = read_arrays(args.encoded / ROWS_FILE)
        heard = ((whole, rows[whole.id]) for whole in recordings if whole.id in rows)
        material = load_material(cuts, heard, SECONDS_PER_ROW)
        material.joined.extend(Token(str(u.text), u.speaker, rows[u.id]) for u in cuts if len(rows.get(u.id, ())))
    else:
        heard = ((whole, features(samples)) for whole, samples in sounds(recordings, features.rate))
        material = load_material(cuts, heard, features.mfcc.seconds_per_frame)
    others = sorted({token.speaker for token in material.letters} - set(unseen))
    turns = [others[at :: options.folds] for at in range(min(options.folds, len(others)))]
    work = [(material, unseen, source, options), *((material.of(others), held, source, options) for held in turns)]
    with step.building() as draft:
        results = jobs_of(args).run(run_fold, work, draft / "log" / "fold", f"{args.channel} folds")
        write_json(draft / "folds.json", [record for record, _ in results])
        results[0][1].write(draft / "model")


if __name__ == "__main__":
    run(main)
