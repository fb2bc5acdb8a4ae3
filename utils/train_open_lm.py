#!/usr/bin/env python3
"""Train the LM of one kind of vocabulary, from what utils/choose_vocabulary.py gathered.

OUT has the pruned lm.arpa.gz for the graph, vocab.txt, summary.json, and rescoring/ with the whole LM.

example: utils/train_open_lm.py --lang ru data/vocabulary words data/lm_open_words
"""

from tickerasr.cli.script import Parser, language_of, run, settings_of
from tickerasr.files import read_json, write_json, write_lines
from tickerasr.languages.lm.arpa import write_arpa
from tickerasr.languages.lm.build import LmOptions
from tickerasr.languages.lm.material import read_material
from tickerasr.languages.lm.model import SPECIAL
from tickerasr.languages.lm.open_vocabulary import KINDS, VocabularyOptions, large_model
from tickerasr.languages.lm.prune import prune
from tickerasr.languages.lm.rescore import write_rescoring
from tickerasr.languages.lm.sources import Kind, read_sources, write_sources
from tickerasr.progress import say
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("vocabulary")
    parser.add_argument("kind", choices=KINDS)
    parser.paths("out")
    parser.language()
    parser.settings(VocabularyOptions, "graph_ngrams")
    parser.settings(LmOptions, "order", "num_pieces")
    args = parser.parse_args()
    language = language_of(args)
    lm = settings_of(args, LmOptions)
    graph_ngrams = settings_of(args, VocabularyOptions).graph_ngrams
    step = Step(args.out, [args.vocabulary, language.path], [args.kind, lm, graph_ngrams])
    if step.is_current():
        return

    size = read_json(args.vocabulary / "summary.json")["size"]
    large = large_model(read_material(args.vocabulary), args.kind, size, language, lm)
    small = prune(large, threshold=lm.prune_threshold, max_ngrams=graph_ngrams)
    unused = (Kind.WORD_LIST, Kind.WORDFREQ) if args.kind == "set" else ()
    sources = [source for source in read_sources(args.vocabulary / "lm") if source.kind not in unused]
    with step.building() as draft:
        write_arpa(small, draft / "lm.arpa.gz")
        write_sources(sources, draft / "lm.arpa.gz")
        write_lines(draft / "vocab.txt", sorted(small.words[len(SPECIAL) :]))
        write_json(draft / "summary.json", {"ngrams": small.sizes, "rescoring_ngrams": large.sizes})
        if small is not large:
            write_rescoring(small, large, draft / "rescoring")
    say(f"{args.out}: n-grams {small.sizes} in the graph, and {large.sizes} in all")


if __name__ == "__main__":
    run(main)
