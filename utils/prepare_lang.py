#!/usr/bin/env python3
"""Turn a dict directory into a lang directory. With an LM, the lang also gets G.fst and can be decoded with.

example: utils/prepare_lang.py --lm data/lm/lm.arpa.gz data/dict data/lang_test
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run, settings_of
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.hmm.prepare_lang import LangOptions, prepare_lang
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.languages.lm.sources import sources_file
from tickerasr.speech.recognition.graph import add_grammar
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("dict", "out")
    parser.add_argument("--lm", type=Path, help="an ARPA file")
    parser.settings(LangOptions)
    args = parser.parse_args()
    options = settings_of(args, LangOptions)
    step = Step(args.out, [args.dict, args.lm, args.lm and sources_file(args.lm)], options)
    if step.is_current():
        return
    dictionary = Dictionary.read(args.dict)
    with step.building() as draft:
        prepare_lang(dictionary, options, draft)
        if args.lm:
            add_grammar(draft, dictionary, read_arpa(args.lm), args.lm)


if __name__ == "__main__":
    run(main)
