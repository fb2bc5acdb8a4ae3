#!/usr/bin/env python3
"""Copy an ARPA file into a run, with its words in the form that transcripts have. Writes lm.arpa.gz and vocab.txt.

example: utils/import_lm.py --lang en an4/etc/an4.lm data/lm
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.files import write_lines
from tickerasr.languages.lm.arpa import read_arpa, write_arpa
from tickerasr.languages.lm.model import SPECIAL
from tickerasr.languages.lm.sources import Kind, given, write_sources
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("lm", "out")
    parser.language()
    args = parser.parse_args()
    language = language_of(args)
    sources = given(args.lm, Kind.LM)
    step = Step(args.out, [args.lm, language.path], [args.encoding, sources])
    if step.is_current():
        return
    model = read_arpa(args.lm, language.fold)
    with step.building() as draft:
        write_arpa(model, draft / "lm.arpa.gz")
        write_sources(sources, draft / "lm.arpa.gz")
        write_lines(draft / "vocab.txt", sorted(model.words[len(SPECIAL) :]))


if __name__ == "__main__":
    run(main)
