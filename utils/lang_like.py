#!/usr/bin/env python3
"""Make a lang directory for new words in the phones and topology of a model/, or of a lang with an LM.

The words are those of --data and of --lm. With --lm, the lang can be decoded with.

example: utils/lang_like.py --lang ro --data data/harvested model data/lang
"""

from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.speech.recognition.lang_dir import lang_like


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "out")
    parser.language()
    parser.add_argument("--data", type=Path, action="append", default=[], help="take the words of these transcripts")
    parser.add_argument("--lm", type=Path, help="an ARPA file")
    args = parser.parse_args()
    lang_like(args.model, args.data, args.lm, language_of(args), args.out)


if __name__ == "__main__":
    run(main)
