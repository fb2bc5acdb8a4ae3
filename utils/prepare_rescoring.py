#!/usr/bin/env python3
"""Make a rescoring/ folder, with which a model's lattices trade the graph's LM for a larger one. Both are ARPA files.

example: utils/prepare_rescoring.py --lang en data/lang_main/lm.arpa.gz large.arpa.gz data/rescoring
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.languages.lm.lm_dir import prepare_rescoring


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("small", "large", "out")
    parser.language()
    args = parser.parse_args()
    prepare_rescoring(args.small, args.large, language_of(args), args.out)


if __name__ == "__main__":
    run(main)
