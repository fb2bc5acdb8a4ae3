#!/usr/bin/env python3
"""Copy a data directory with VTLN features: each speaker gets the frequency warp that suits a model best.

The words come from the transcripts or, for test data, from a first pass. The warps are in OUT/spk2warp.

example: local/warp_features.py --hypotheses exp/tri/decode_test data/test data/lang_test exp/vtln data/test_vtln
"""

from dataclasses import replace
from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, run, settings_of
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.kaldi.hmm.system import System, system_files
from tickerasr.kaldi.lattice.paths import Weights
from tickerasr.progress import say
from tickerasr.speech.audio.features import compute_features
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.recognition.decode import hypotheses_in, lattice_paths
from tickerasr.speech.recognition.vtln import VtlnOptions, WarpedMfcc, search_warps
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "lang", "model", "out")
    parser.add_argument("--hypotheses", type=Path, metavar="DECODE", help="a decode directory made with LANG")
    parser.compute()
    parser.settings(VtlnOptions)
    args = parser.parse_args()
    options = settings_of(args, VtlnOptions)
    compute = compute_of(args)
    lang = Lang(args.lang.absolute())
    inputs = [
        args.data,
        args.lang,
        *system_files(args.model),
        *(lattice_paths(args.hypotheses) if args.hypotheses else ()),
    ]
    step = Step(args.out, inputs, [options, compute.choice.name])
    if step.is_current():
        return
    data = heard = DataDir.read(args.data, need=("wav.scp", "feats.scp"))
    if args.hypotheses:
        words = hypotheses_in(args.hypotheses, lang, Weights())
        heard = data.subset(replace(utterance, text=" ".join(words.get(utterance.id, ()))) for utterance in data)
    mfcc = MfccOptions.of_data(args.data)
    speakers = list(heard.by_speaker().values())
    parts = [
        heard.subset(u for group in speakers[at :: args.nj] for u in group) for at in range(min(args.nj, len(speakers)))
    ]
    with step.building() as draft:
        work = [(part, System.read(args.model), lang, mfcc, options, compute) for part in parts]
        warps = {
            name: warp
            for found in compute.jobs.run(search_warps, work, draft / "log" / "search")
            for name, warp in found.items()
        }
        compute_features(data, mfcc, draft, args.out, compute.jobs, WarpedMfcc(mfcc, warps)).write(draft)
        write_table(draft / "spk2warp", warps)
        mfcc.write(draft / "mfcc.conf")
    say(f"{args.out}: warps from {min(warps.values())} to {max(warps.values())}")


if __name__ == "__main__":
    run(main)
