#!/usr/bin/env python3
"""Interpolate ARPA files into one, with weights from EM on --dev or as given, and prune it. One file is only pruned.

example: utils/mix_lms.py --lang hr --dev dev.txt --max-ngrams 500000 hr.arpa sr.arpa.gz mixed.arpa.gz
"""

from dataclasses import replace
from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run, settings_of, weight_list
from tickerasr.kaldi.formats.ids import printable
from tickerasr.languages.lm.arpa import read_arpa, write_arpa
from tickerasr.languages.lm.build import LmOptions, read_corpus
from tickerasr.languages.lm.mix import fit_weights, interpolate
from tickerasr.languages.lm.prune import prune
from tickerasr.languages.lm.query import perplexity
from tickerasr.work.outputs.single import check_file, writing_file


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("lms", nargs="+", type=Path)
    parser.paths("out")
    parser.language()
    parser.add_argument("--dev", type=Path, metavar="TEXT", help="held-out text, for the weights and the perplexity")
    parser.add_argument("--weights", type=weight_list, help="one for each LM, as in 3,1 (default: equal, or by --dev)")
    parser.settings(LmOptions, "max_ngrams", "prune_threshold")
    parser.overwrite()
    args = parser.parse_args()
    parser.protect(args.out, *args.lms, args.dev)
    check_file(args.out, "lm", overwrite=args.overwrite)
    if args.weights and len(args.weights) != len(args.lms):
        parser.error("--weights needs a number for each LM")
    language = language_of(args)
    options = settings_of(args, LmOptions, replace(LmOptions.load(), max_ngrams=0))

    development = read_corpus(args.dev, language).sentences() if args.dev else []
    models = [read_arpa(path, language.fold) for path in args.lms]
    weights = args.weights or (fit_weights(models, development).tolist() if development else [1.0] * len(models))
    mixed = prune(
        interpolate(models, weights), threshold=options.prune_threshold, max_ngrams=options.max_ngrams or None
    )
    with writing_file(args.out, "lm", overwrite=args.overwrite):
        write_arpa(mixed, args.out)
    for path, weight in zip(args.lms, weights, strict=True):
        print(f"weight of {printable(path)}: {weight / sum(weights):.3f}")
    print(*(f"{n}-grams: {size}" for n, size in enumerate(mixed.sizes, 1)), sep="\n")
    if development:
        measured = perplexity(mixed, development)
        print(f"perplexity: {measured.perplexity:.1f} with {measured.oov:.2f}% unknown, on {args.dev}")


if __name__ == "__main__":
    run(main)
