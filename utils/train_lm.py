#!/usr/bin/env python3
"""Train a recogniser's LM: a Kneser-Ney model of its transcripts, mixed with one for each text.

Writes lm.arpa.gz, vocab.txt, summary.json, and lm.sources.json with what it learnt from.

example: utils/train_lm.py --lang tr --transcripts data/train --dev data/dev --text news.txt data/lm
"""

from pathlib import Path

from tickerasr.cli.recogniser_options import add_texts, texts_of
from tickerasr.cli.script import Parser, language_of, run, settings_of
from tickerasr.languages.lm.build import LmOptions
from tickerasr.languages.lm.lm_dir import train_lm


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.add_argument("--transcripts", type=Path, required=True, metavar="DATA")
    add_texts(parser)
    parser.add_argument("--dev", type=Path, metavar="DATA", help="transcripts that set the mixture's weights")
    parser.add_argument("--lm", type=Path, help="an ARPA file to mix in, if it is of whole words and so is this LM")
    parser.settings(LmOptions)
    args = parser.parse_args()
    options = settings_of(args, LmOptions)
    train_lm(args.transcripts, texts_of(args), language_of(args), options, args.out, dev=args.dev, ready=args.lm)


if __name__ == "__main__":
    run(main)
