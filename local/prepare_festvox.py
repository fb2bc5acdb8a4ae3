#!/usr/bin/env python3
"""Make the data directories OUT/train and OUT/test of festvox-ru.

example: local/prepare_festvox.py --from ~/msu_ru_nsh_clunits work/festvox
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.studies.corpora.festvox import prepare_festvox


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.add_argument("--from", dest="corpus", type=Path, help="its folder (default: download Debian's package)")
    args = parser.parse_args()
    prepare_festvox(args.corpus, args.out)


if __name__ == "__main__":
    run(main)
