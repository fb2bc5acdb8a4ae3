#!/usr/bin/env python3
"""Train two models on HARVEST, each on its own half of LOOSE's segments, so that each can judge the other half.

OUT can stand for MODEL in steps/decode_biased.py and steps/confirm_matches.py. It is left empty if HARVEST has too
little for two models. DICT gives the phones. With --encoded, judges that have enough to learn from are
networks over what steps/encode.py made of LOOSE.

example: steps/train_judges.py --lang tr --from exp/judges1 data/loose data/matched1 data/dict exp/judges2
"""

from dataclasses import replace
from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, language_of, run, settings_of
from tickerasr.harvest.judges import FOLDS, Judges, TrainingExample, judge_folders, train_judge, training_examples
from tickerasr.harvest.loose import read_segments
from tickerasr.harvest.selection import SpotOptions
from tickerasr.kaldi.formats.datadir import DataDir, Utterance, core_files
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.formats.subsets import not_during
from tickerasr.kaldi.hmm.prepare_lang import LangOptions, prepare_lang
from tickerasr.kaldi.hmm.system import System
from tickerasr.progress import say
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.store import ENCODED, Encodings
from tickerasr.speech.recognition.pronounce import sounded_dictionary
from tickerasr.speech.recognition.speech import Forms
from tickerasr.work.step import Step

_LEAST_SECONDS = 5.0  # for a judge to learn anything from
_SEED = "seed-"  # before the ids of --also


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("loose", "harvest", "dict", "out")
    parser.language()
    parser.add_argument("--from", dest="source", type=Path, metavar="JUDGES", help="the last round's, to align with")
    parser.add_argument("--also", type=Path, metavar="DATA", help="transcribed speech, with features, for both")
    parser.add_argument("--first-pairs", type=Path, metavar="DATA", help="more of LOOSE to learn from, beside HARVEST")
    parser.add_argument("--sharp", action="store_true", help="larger models, for a HARVEST that has been confirmed")
    parser.add_argument("--encoded", action="store_true", help="hear through the encoder in LOOSE/encoded")
    parser.compute()
    parser.settings(SpotOptions, "network_minutes")
    args = parser.parse_args()
    language = language_of(args)
    compute = compute_of(args)
    inputs = [args.loose, *core_files(args.harvest), args.dict, args.also, language.path]
    inputs += core_files(args.first_pairs) if args.first_pairs else []
    inputs += Judges.files(args.source) if args.source else []
    inputs += [folder / ENCODED for folder in (args.loose, args.also) if folder and args.encoded]
    network_seconds = 60 * settings_of(args, SpotOptions).network_minutes
    step = Step(args.out, inputs, [compute.choice.name, args.sharp, *([network_seconds] if args.encoded else [])])
    if step.is_current():
        return

    segments = read_segments(args.loose)
    harvest = DataDir.read(args.harvest, need=("text",))
    if args.first_pairs:
        others = not_during(DataDir.read(args.first_pairs, need=("text",)), harvest)
        harvest = DataDir(sorted([*harvest, *others], key=lambda utterance: (utterance.recording, utterance.start)))
    mfcc = MfccOptions.of_data(args.loose)
    encodings = Encodings.needed_of(args.loose) if args.encoded else None
    taught = [training_examples(fold, segments, harvest) for fold in FOLDS]
    if args.also:
        given = [u for u in DataDir.read(args.also, need=("text", "feats.scp")) if u.features]
        whole = [as_seed(utterance, mfcc.seconds_per_frame) for utterance in given]
        if encodings:
            files = {_SEED + name: file for name, file in Encodings.needed_of(args.also).files.items()}
            encodings = replace(encodings, files=encodings.files | files)
        taught = [each + [TrainingExample(u, u) for u in whole] for each in taught]
    seconds = [sum(utterance.duration for utterance, _ in each) for each in taught]
    forms = Forms(mfcc, encodings if min(seconds) >= network_seconds else None)
    earlier = list(map(System.read, judge_folders(args.source))) if args.source else [None] * len(FOLDS)
    with step.building() as draft:
        if min(seconds) >= _LEAST_SECONDS:
            words = {word for each in taught for utterance, _ in each for word in utterance.words}
            prepare_lang(sounded_dictionary(Dictionary.read(args.dict), words, language), LangOptions(), draft / "lang")
            lang = Lang(draft / "lang")
            work = [
                (taught[fold], forms, lang, earlier[fold], draft / str(fold), compute, args.sharp) for fold in FOLDS
            ]
            compute.jobs.run(train_judge, work, draft / "log" / "train", "training judges")
    say(f"{args.out}: {seconds[0] / 60:.1f} and {seconds[1] / 60:.1f} minutes to learn from")


def as_seed(utterance: Utterance, shift: float) -> Utterance:
    end = utterance.start + utterance.num_frames * shift
    return replace(utterance, id=_SEED + utterance.id, recording=_SEED + utterance.recording, end=end)


if __name__ == "__main__":
    run(main)
