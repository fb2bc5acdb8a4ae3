#!/usr/bin/env python3
"""Make the paper's glyph lang, and a graph EXP/graph_N for each order N of character LM. Order 0 has no LM.

example: local/svtr_graphs.py --lang tr --orders 0,3,6 clips/lm.txt data/lang exp
"""

from contextlib import ExitStack

from tickerasr.cli.script import Parser, compute_of, language_of, run
from tickerasr.files import read_lines
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.studies.sliding_text.clips import SvtrOptions
from tickerasr.studies.sliding_text.models import paper_graph, paper_lang
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("text", "lang_dir", "exp")
    parser.language()
    parser.add_argument("--orders", type=lambda text: list(map(int, text.split(","))), required=True)
    parser.compute()
    args = parser.parse_args()
    language = language_of(args)
    compute = compute_of(args)
    size = SvtrOptions.load().lm_ngrams
    step = Step(args.lang_dir, [language.path])
    if not step.is_current():
        with step.building() as draft:
            paper_lang(language, draft)
    stories = list(read_lines(args.text))
    lang = Lang(args.lang_dir.absolute())
    steps = {
        n: Step(args.exp / f"graph_{n}", [args.text, args.lang_dir], [n, size, compute.choice.name])
        for n in args.orders
    }
    with ExitStack() as stack:
        work = [
            (stories, n, size, lang, stack.enter_context(s.building()), compute)
            for n, s in steps.items()
            if not s.is_current()
        ]
        compute.jobs.run(paper_graph, work, args.exp / "log" / "graph", "graphs")


if __name__ == "__main__":
    run(main)
