#!/usr/bin/env python3
"""Make a rescoring/ folder, with which a model's lattices trade the graph's LM for a larger one. Both are ARPA files.

example: utils/prepare_rescoring.py --lang en data/lang_main/lm.arpa.gz large.arpa.gz data/rescoring
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.languages.lm.rescore import write_rescoring
from tickerasr.languages.lm.sources import Kind, given, write_sources
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("small", "large", "out")
    parser.language()
    args = parser.parse_args()
    language = language_of(args)
    sources = given(args.large, Kind.LM)
    step = Step(args.out, [args.small, args.large, language.path], [args.encoding, sources])
    if not step.is_current():
        small, large = (read_arpa(path, language.fold) for path in (args.small, args.large))
        with step.building() as draft:
            write_rescoring(small, large, draft)
            write_sources(sources, draft / "lm")


if __name__ == "__main__":
    run(main)
