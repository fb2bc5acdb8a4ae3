#!/usr/bin/env python3
"""Turn a dict directory into a lang directory. With an LM, the lang also gets G.fst and can be decoded with.

example: utils/prepare_lang.py --lm data/lm/lm.arpa.gz data/dict data/lang_test
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run, settings_of
from tickerasr.kaldi.hmm.prepare_lang import LangOptions
from tickerasr.speech.recognition.lang_dir import make_lang


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("dict", "out")
    parser.add_argument("--lm", type=Path, help="an ARPA file")
    parser.settings(LangOptions)
    args = parser.parse_args()
    make_lang(args.dict, args.out, settings_of(args, LangOptions), args.lm)


if __name__ == "__main__":
    run(main)
