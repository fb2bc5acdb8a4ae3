#!/usr/bin/env python3
"""Go from the best GMM system to WORK/model: train a network, choose a vocabulary, and keep what is best on data/dev.

exp/GMM has been tuned with data/lang_NAME. WORK/exp/final lists the new rows for utils/write_results.py --final.

example: steps/finish_model.py --lang tr --encoder work/exp/encoder sat full work
"""

from pathlib import Path

from tickerasr.cli.recipes import ROOT
from tickerasr.cli.script import Parser, boolean, run
from tickerasr.files import write_lines
from tickerasr.runs.final_model import Finisher, Lm
from tickerasr.runs.work import Work
from tickerasr.work.jobs.runner import allowed_cores

_MOST_LANES = 2  # graphs that are composed at once, each of which may take 3 GB


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("gmm")
    parser.add_argument("name")
    parser.paths("work")
    parser.language()
    parser.add_argument("--encoder", type=Path, metavar="DIR", help="from utils/choose_encoder.py")
    parser.add_argument("--untranscribed", type=Path, metavar="DATA", help="speech to try self-training on")
    explained = "the system and lang directory that data/train is aligned with (default: exp/sat and data/lang)"
    parser.add_argument("--aligner", type=Path, nargs=2, metavar=("MODEL", "LANG_DIR"), help=explained)
    explained = "true keeps the LM of data/lang_NAME, and chooses no vocabulary"
    parser.add_argument("--fixed-lm", type=boolean, default=False, metavar="true|false", help=explained)
    parser.add_argument("--rescoring", type=Path, metavar="DIR", help="with --fixed-lm, a larger LM's rescoring/")
    explained = "false if there is no data/test, so that the rows are those of data/dev"
    parser.add_argument("--has-test", type=boolean, default=True, metavar="true|false", help=explained)
    explained = "true if the LM has learnt the text of data/dev, on which confidences then can't be calibrated"
    parser.add_argument("--dev-in-lm", type=boolean, default=False, metavar="true|false", help=explained)
    for name, script in {"lexicon": "prepare_dict", "vocabulary": "choose_vocabulary"}.items():
        explained = f"for utils/{script}.py, as in --{name}-option=--encoding=cp1250; may be repeated"
        parser.add_argument(f"--{name}-option", action="append", default=[], metavar="OPTION", help=explained)
    args = parser.parse_args()
    work = Work(args.work, args.lang, ROOT)
    aligner, train_lang = args.aligner or (work.exp / "sat", work.data / "lang")
    finish = Finisher(
        work,
        args.gmm,
        args.name,
        aligner,
        train_lang,
        lanes=min(allowed_cores(), _MOST_LANES),
        encoder=args.encoder,
        untranscribed=args.untranscribed,
        fixed_lm=Lm(args.name, args.rescoring) if args.fixed_lm else None,
        has_test=args.has_test,
        dev_in_lm=args.dev_in_lm,
        lexicon_options=args.lexicon_option,
        vocabulary_options=args.vocabulary_option,
    )
    final = finish(work.folder / "model")
    write_lines(
        work.exp / "final" / "rows", (f"{name}={row.relative_to(work.exp)}" for name, row in final.rows.items())
    )
    write_lines(work.exp / "final" / "in_model", [final.in_model])


if __name__ == "__main__":
    run(main)
