#!/usr/bin/env python3
"""Turn a dict directory into a lang directory. With an LM, the lang also gets G.fst and can be decoded with.

example: utils/prepare_lang.py --lm data/lm/lm.arpa.gz data/dict data/lang_test
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run, settings_of
from tickerasr.files import read_bytes, write_bytes
from tickerasr.formats.lang import Lang
from tickerasr.formats.lexicon import Dictionary
from tickerasr.hmm.prepare_lang import LangOptions, prepare_lang
from tickerasr.jobs.step import Step
from tickerasr.lm.arpa import read_arpa
from tickerasr.lm.grammar import write_grammar


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("dict", "out")
    parser.add_argument("--lm", type=Path, help="an ARPA file")
    parser.settings(LangOptions)
    args = parser.parse_args()
    options = settings_of(args, LangOptions)
    step = Step(args.out, [args.dict, args.lm], options)
    if step.is_current():
        return
    dictionary = Dictionary.read(args.dict)
    with step.building() as draft:
        prepare_lang(dictionary, options, draft)
        if args.lm:
            write_grammar(read_arpa(args.lm), Lang(draft).word_ids, draft / "G.fst")
            # These travel with the lang into model/, where they let the vocabulary and the LM be changed later.
            write_bytes(draft / "lm.arpa.gz", read_bytes(args.lm))
            dictionary.write(draft / "dict")


if __name__ == "__main__":
    run(main)
