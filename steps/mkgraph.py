#!/usr/bin/env python3
"""Compose a decoding graph, HCLG.fst, from a lang with G.fst and a model.

example: steps/mkgraph.py data/lang_test exp/tri exp/tri/graph
"""

from tickerasr.cli.script import Parser, compute_of, run
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.progress import say
from tickerasr.speech.recognition.acoustic import read_model
from tickerasr.speech.recognition.graph import make_graph_dir
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("lang", "model", "out")
    parser.compute()
    args = parser.parse_args()
    compute = compute_of(args)
    step = Step(args.out, [args.lang, args.model / "tree", args.model / "final.mdl"], compute.choice.name)
    if step.is_current():
        return
    with step.building() as draft:
        work = [(read_model(args.model), Lang(args.lang.absolute()), draft, compute)]
        compute.jobs.run(make_graph_dir, work, draft / "log" / "compose", "composing the graph")
    say(f"{args.out}: HCLG.fst has {(args.out / 'HCLG.fst').stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    run(main)
