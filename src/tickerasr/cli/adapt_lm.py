"""Adapt an LM to a lecture's slides and related documents, and print the weights.

Slides or documents that can't be used give a warning, and the weight 0.

example: tickerasr adapt-lm base.arpa --lang en --slides talk.pdf --documents papers/ --out talk.arpa
"""

from tickerasr.cli.script import Parser, language_of, settings_of
from tickerasr.languages.lm.arpa import read_arpa, write_arpa
from tickerasr.pictures.slides.adaptation import AdaptOptions, adapt, component_models, gather, shares
from tickerasr.work.outputs.single import check_file, writing_file


def main(argv: list[str]) -> None:
    parser = Parser(__doc__, "tickerasr adapt-lm")
    parser.paths("base")
    parser.language()
    parser.lecture()
    parser.output("LM.arpa", "gzipped if the name ends in .gz")
    parser.overwrite()
    parser.settings(
        AdaptOptions, "slides_weight", "documents_weight", "search", "max_documents", "vocabulary", "max_ngrams"
    )
    args = parser.parse_args(argv)
    parser.protect(args.out, args.base, args.slides)
    check_file(args.out, "lm", overwrite=args.overwrite)
    language = language_of(args)
    options = settings_of(args, AdaptOptions)

    base = read_arpa(args.base, language.fold)
    material = gather(args.slides, args.documents, args.title, base, language, options)
    models = component_models(base, material, language, options)
    with writing_file(args.out, "lm", overwrite=args.overwrite):
        write_arpa(adapt(models, options), args.out)
    for name, weight in zip(("base", "slides", "documents"), shares(models, options), strict=True):
        print(f"{name} {weight:.3f}")
