#!/usr/bin/env python3
"""Make the data directories OUT/train and OUT/test of a public corpus, and OUT/dev where it has one.

The audiobook is Mići Princ. Without --from, festvox-ru comes from Debian's package.

example: local/prepare_corpus.py an4 --from ~/an4 work/corpus
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.studies.corpora.an4 import prepare_an4
from tickerasr.studies.corpora.audiobook import prepare_audiobook
from tickerasr.studies.corpora.festvox import prepare_festvox
from tickerasr.studies.corpora.librispeech import prepare_librispeech

_CORPORA = {
    "an4": prepare_an4,
    "audiobook": prepare_audiobook,
    "festvox": prepare_festvox,
    "librispeech": prepare_librispeech,
}


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("name", choices=_CORPORA)
    parser.paths("out")
    parser.add_argument("--from", dest="corpus", type=Path, metavar="DIR", help="the corpus's folder")
    args = parser.parse_args()
    if not args.corpus and args.name != "festvox":
        parser.error(f"{args.name} needs --from")
    _CORPORA[args.name](args.corpus, args.out)


if __name__ == "__main__":
    run(main)
