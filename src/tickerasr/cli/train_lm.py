"""Train an interpolated modified Kneser-Ney LM, and print its counts and perplexity.

Texts are normalised to spoken words and pooled. With --dev, each gets a model, and EM sets their weights.
Unlike the recipes, this keeps every word and n-gram unless --vocab-size, --max-ngrams or --private-text is set.

example: tickerasr train-lm news.txt novels.txt.xz --lang sr --dev dev.txt --out lm.arpa.gz
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

from tickerasr.cli.script import Parser, each_file, language_of, settings_of
from tickerasr.languages.lm.arpa import write_arpa
from tickerasr.languages.lm.build import LmOptions, build_lm, read_corpus, read_text
from tickerasr.languages.lm.estimate import Corpus
from tickerasr.languages.lm.query import perplexity
from tickerasr.work.outputs.single import check_file, writing_file

_EVERYTHING: dict[str, Any] = {"vocab_size": 0, "max_ngrams": 0, "private_text": False}
_SAMPLE = 500  # sentences of training text, whose perplexity is given if there is no other


def main(argv: list[str]) -> int:
    parser = Parser(__doc__, "tickerasr train-lm")
    parser.add_argument("texts", nargs="+", type=Path, metavar="TEXT")
    parser.language()
    parser.output("LM.arpa", "gzipped if the name ends in .gz")
    parser.overwrite()
    parser.add_argument("--dev", type=Path, metavar="TEXT", help="held-out text, for the weights and the perplexity")
    parser.add_argument("--transcripts", type=Path, metavar="TEXT", help="one more text, all of whose words are kept")
    parser.settings(LmOptions, base=_EVERYTHING)
    args = parser.parse_intermixed_args(argv)
    parser.protect(args.out, *args.texts, args.dev, args.transcripts)
    check_file(args.out, "lm", overwrite=args.overwrite)
    language = language_of(args)
    options = settings_of(args, LmOptions, replace(LmOptions.load(), **_EVERYTHING))

    development = read_corpus(args.dev, language).sentences() if args.dev else []
    transcripts = args.transcripts and read_corpus(args.transcripts, language)
    texts: dict[Path, Corpus] = {}
    status = each_file(args.texts, lambda _, path: texts.update({path: read_text(path, language, options)}))
    if not texts:
        return status
    corpora = list(texts.values()) if development else [Corpus.joined(list(texts.values()))]
    built = build_lm(transcripts, corpora, language, options, development)
    with writing_file(args.out, "lm", overwrite=args.overwrite):
        write_arpa(built.model, args.out)

    print(f"words: {sum(corpus.num_words for corpus in filter(None, [transcripts, *corpora]))}")
    print(*(f"{n}-grams: {size}" for n, size in enumerate(built.model.sizes, 1)), sep="\n")
    names = [*filter(None, [args.transcripts]), *(texts if development else ["the texts"]), "the class model"]
    for name, weight in zip(names, built.weights, strict=False) if len(built.weights) > 1 else ():
        print(f"weight of {name}: {weight:.3f}")
    measured = perplexity(built.model, built.development or built.corpora[-1].sentences(_SAMPLE))
    where = args.dev or "its own training text; give --dev for a fair figure"
    print(f"perplexity: {measured.perplexity:.1f} with {measured.oov:.2f}% unknown, on {where}")
    return status
