#!/usr/bin/env python3
"""Train one rung of the ladder: mono, tri, lda_mllt or sat. Each has its settings in conf/RUNG.conf.

It starts from the alignments of the model in --from, or else flat.

example: steps/train_gmm.py tri --from exp/mono data/train data/lang exp/tri
"""

import shutil
import sys
from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, positive, run, settings_of
from tickerasr.files import read_json, read_lines
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.subsets import spread
from tickerasr.kaldi.formats.tables import read_symbols
from tickerasr.kaldi.hmm.kaldi_split import split_as_kaldi
from tickerasr.kaldi.hmm.schedule import RUNGS
from tickerasr.kaldi.hmm.system import System, system_files
from tickerasr.kaldi.hmm.train import train
from tickerasr.kaldi.hmm.transfer import borrowed_system, read_phone_map
from tickerasr.progress import is_watched, say, warn_about
from tickerasr.work.step import Step

_USUALLY_UNALIGNED = 0.01  # of a harvest's utterances. Only `unaligned` names so few


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("rung", choices=RUNGS)
    parser.paths("data", "lang", "out")
    parser.add_argument("--from", dest="source", type=Path, metavar="MODEL")
    parser.add_argument(
        "--phone-map", type=Path, help="lines of `our_phone their_phone`, if MODEL is of another language"
    )
    parser.add_argument("--max-minutes", type=positive, help="train on an evenly spread part of the data, at most this")
    parser.compute()
    rung = RUNGS.get("".join(sys.argv[1:2]))
    if rung:
        parser.settings(rung)
    args = parser.parse_args()
    if args.rung != "mono" and not args.source:
        parser.error(f"{args.rung} needs --from")
    schedule = settings_of(args, RUNGS[args.rung])
    compute = compute_of(args)
    inputs = [args.data, args.lang, args.phone_map, *(system_files(args.source) if args.source else ())]
    whole = DataDir.read(args.data, need=("text", "feats.scp"))
    data = whole.subset(spread(whole.utterances, 60 * args.max_minutes)) if args.max_minutes else whole
    limit = [args.max_minutes] if len(data) < len(whole) else []
    step = Step(args.out, inputs, [args.rung, schedule, compute.choice.name, *limit])
    if step.is_current():
        return
    start = args.source and System.read(args.source)
    lang = Lang(args.lang.absolute())
    if start and args.phone_map:
        phones = read_symbols(args.source / "phones.txt")
        start = borrowed_system(start, phones, read_phone_map(args.phone_map, lang, phones), lang)
    with step.building() as draft:
        system = train(data, lang, schedule, draft, compute, start)
        split_as_kaldi(draft, data)
        if (args.data / "mfcc.conf").exists():
            shutil.copyfile(args.data / "mfcc.conf", draft / "mfcc.conf")
    unaligned = list(read_lines(args.out / "unaligned"))
    if len(unaligned) > _USUALLY_UNALIGNED * len(data) or not is_watched():
        warn_about(unaligned, "utterances don't align and were left out", args.out / "unaligned")
    likelihood = read_json(args.out / "history.json")[-1]["log_likelihood"]
    say(f"{args.out}: {system.gmms.num_pdfs} pdfs, {len(system.gmms.weights)} Gaussians, log likelihood {likelihood}")


if __name__ == "__main__":
    run(main)
