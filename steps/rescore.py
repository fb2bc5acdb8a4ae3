#!/usr/bin/env python3
"""Rescore a decode directory's lattices with a larger LM. LANG_DIR is the one they were made with.

LM may also be the rescoring/ folder of a model/ or of an LM directory, which is what `tickerasr transcribe` uses.

example: steps/rescore.py --lang tr data/lang_test big.arpa.gz exp/sat/decode_test exp/sat/decode_big_test
"""

import shutil
from functools import partial

from tickerasr.cli.script import Parser, jobs_of, language_of, run
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.lattice.paths import Weights
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.languages.lm.rescore import Rescorer, WordLm
from tickerasr.speech.recognition.decode import RELATIVE_COSTS, lattice_paths, rescore_file
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("lang_dir", "lm", "decode", "out")
    parser.language()
    parser.jobs()
    args = parser.parse_args()
    language = language_of(args)
    lattices = lattice_paths(args.decode)
    step = Step(args.out, [args.lang_dir, args.lm, *lattices, language.path])
    if step.is_current():
        return
    with step.building() as draft:
        words = Lang(args.lang_dir).words
        if args.lm.is_dir():
            weights = Weights(1 / DecodeOptions.read(args.decode / "decode.conf").acoustic_scale)
            make_rescorer = partial(Rescorer.read, args.lm.absolute(), words, weights)
        else:
            old = WordLm(read_arpa(args.lang_dir / "lm.arpa.gz"))
            new = WordLm(read_arpa(args.lm, language.fold))
            make_rescorer = partial(Rescorer, old, new, words)
        work = [(path.absolute(), draft / path.name, make_rescorer) for path in lattices]
        jobs_of(args).run(rescore_file, work, draft / "log" / "rescore")
        for name in ("num_jobs", "decode.conf", RELATIVE_COSTS):
            if (args.decode / name).exists():
                shutil.copyfile(args.decode / name, draft / name)


if __name__ == "__main__":
    run(main)
