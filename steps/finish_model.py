#!/usr/bin/env python3
"""Train a network, and write it or a GMM system to WORK/model, whichever does best on data/dev with its best LM.

Each exp/GMM has been tuned with data/lang_NAME. exp/final gets the new rows, for utils/write_results.py --final.

example: steps/finish_model.py --lang tr --encoder work/exp/encoder --test work/data/test tri sat main work
"""

from pathlib import Path

from tickerasr.cli.script import Parser, boolean, compute_of, language_of, run
from tickerasr.runs.final_model import Finisher, Gmm
from tickerasr.speech.recognition.choosing import choose
from tickerasr.speech.recognition.evaluation import Evaluator, Trial
from tickerasr.speech.recognition.lang_dir import Lm, open_lms


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("gmms", nargs="+")
    parser.add_argument("name")
    parser.paths("work")
    parser.language()
    parser.add_argument("--encoder", type=Path, metavar="DIR", help="from utils/choose_encoder.py")
    parser.add_argument("--test", type=Path, metavar="DATA", help="what the rows are scored on (default: data/dev)")
    explained = "the system and lang directory that data/train is aligned with (default: exp/sat and data/lang)"
    parser.add_argument("--aligner", type=Path, nargs=2, metavar=("MODEL", "LANG_DIR"), help=explained)
    explained = "true keeps the LM of data/lang_NAME, in place of those of utils/choose_vocabulary.py"
    parser.add_argument("--fixed-lm", type=boolean, default=False, metavar="true|false", help=explained)
    parser.add_argument("--rescoring", type=Path, metavar="DIR", help="with --fixed-lm, a larger LM's rescoring/")
    explained = "true if the LM has learnt the text of data/dev, on which confidences then can't be calibrated"
    parser.add_argument("--dev-in-lm", type=boolean, default=False, metavar="true|false", help=explained)
    parser.compute()
    args = parser.parse_args()
    data, exp = args.work / "data", args.work / "exp"
    measured = Lm(data / f"lang_{args.name}")
    lms = [Lm(measured.lang, args.rescoring)] if args.fixed_lm else open_lms(data)
    held_out = Evaluator(data / "dev", args.test, compute_of(args))
    aligner, lang = args.aligner or (exp / "sat", data / "lang")
    finish = Finisher(args.work, language_of(args), held_out, lms, aligner, lang, args.encoder, None, args.dev_in_lm)
    best = choose({exp / gmm: Trial(exp / gmm, measured).decoded("dev") for gmm in args.gmms})
    finish(Gmm(best, measured)).write(exp / "final")


if __name__ == "__main__":
    run(main)
