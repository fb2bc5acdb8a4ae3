#!/usr/bin/env python3
"""Copy an ARPA file into a run, with its words in the form that transcripts have. Writes lm.arpa.gz and vocab.txt.

example: utils/import_lm.py --lang en an4/etc/an4.lm data/lm
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.languages.lm.lm_dir import import_lm


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("lm", "out")
    parser.language()
    args = parser.parse_args()
    import_lm(args.lm, language_of(args), args.out)


if __name__ == "__main__":
    run(main)
