#!/usr/bin/env python3
"""Gather a recogniser into one movable directory, with the weights that a development set chose.

Its confidences are calibrated on the same set.

example: steps/make_model.py --lang tr data/lang_test exp/tri/graph exp/tri/decode_dev model
"""

import shutil
from pathlib import Path

from tickerasr.cli.script import Parser, boolean, language_of, run
from tickerasr.files import read_json
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.lattice.timing import WordTimer
from tickerasr.progress import say
from tickerasr.runs.export.model_card import write_first_card
from tickerasr.speech.recognition.acoustic import model_files, read_model
from tickerasr.speech.recognition.bundle import CARD, RESCORING, write_bundle
from tickerasr.speech.recognition.confidence import Calibration
from tickerasr.speech.recognition.decode import RELATIVE_COSTS, calibration_on, lattice_paths
from tickerasr.speech.recognition.scoring import weights_of
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("lang_dir", "graph", "decode", "out")
    parser.language()
    parser.add_argument("--rescoring", type=Path, metavar="DIR", help="the LMs that DECODE was rescored with")
    explained = "true if the LM has learnt DECODE's text, which then can't show how often words are right"
    parser.add_argument("--dev-in-lm", type=boolean, default=False, metavar="true|false", help=explained)
    args = parser.parse_args()
    language = language_of(args)
    system = args.decode.absolute().parent
    weights = weights_of(read_json(args.decode / "result.json"))
    confs = system / "mfcc.conf", args.decode / "decode.conf"
    parts = args.lang_dir, args.graph, *model_files(system), *confs, language.path, args.rescoring
    has_misfits = (args.decode / RELATIVE_COSTS).exists()
    held_out = [*lattice_paths(args.decode), args.decode / "scoring_kaldi" / "test_filt.txt"] if has_misfits else []
    step = Step(args.out, [*parts, *held_out], [weights, args.dev_in_lm])
    is_new = not step.is_current()
    if is_new:
        with step.building(logged=False) as draft:
            if args.rescoring:
                shutil.copytree(args.rescoring, draft / RESCORING, ignore=shutil.ignore_patterns(".*", "log"))
            calibration = Calibration()
            if has_misfits:
                timer = WordTimer(read_model(system).transitions, Lang(args.graph))
                calibration = calibration_on(args.decode, timer, weights, is_fair=not args.dev_in_lm)
            else:
                say(f"{args.decode}: is not from this release's steps/decode.py, so confidences are not calibrated.")
            write_bundle(system, args.graph, args.lang_dir, *confs, language, weights, draft, calibration)
        chosen = f"LM weight {weights.lm:g} and insertion penalty {weights.penalty:g}"
        say(f"{args.out}: the {system.name} system, with {chosen}")
    # Not among the step's outputs, where the completed card would be taken for somebody's edit.
    if is_new or not (args.out / CARD).exists():
        write_first_card(args.out, args.decode)


if __name__ == "__main__":
    run(main)
