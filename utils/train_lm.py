#!/usr/bin/env python3
"""Train a recogniser's LM: a Kneser-Ney model of its transcripts, mixed with one for each text.

Writes lm.arpa.gz, vocab.txt, summary.json, and lm.sources.json with what it learnt from.

example: utils/train_lm.py --lang tr --transcripts data/train --dev data/dev --text news.txt data/lm
"""

from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run, settings_of
from tickerasr.files import write_json, write_lines
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.languages.lm.arpa import read_arpa, write_arpa
from tickerasr.languages.lm.build import LmOptions, build_lm, read_corpus, read_text
from tickerasr.languages.lm.estimate import Corpus
from tickerasr.languages.lm.model import SPECIAL
from tickerasr.languages.lm.query import perplexity
from tickerasr.languages.lm.sources import Kind, Source, given, of_texts, write_sources
from tickerasr.progress import say
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.add_argument("--transcripts", type=Path, required=True, metavar="DATA")
    parser.files("--text", "running text, which is normalised here")
    parser.files("--shown-text", "the same, but of the recordings themselves, so that it is not private")
    parser.add_argument("--dev", type=Path, metavar="DATA", help="transcripts that set the mixture's weights")
    parser.add_argument(
        "--words-of", type=Path, action="append", default=[], metavar="DATA", help="add only their words"
    )
    parser.add_argument("--lm", type=Path, help="an ARPA file to mix in, if it is of whole words and so is this LM")
    parser.settings(LmOptions)
    args = parser.parse_args()
    language = language_of(args)
    options = settings_of(args, LmOptions)
    folders = [args.transcripts, *args.words_of, *filter(None, [args.dev])]
    ready_sources = given(args.lm, Kind.LM) if args.lm else []
    step = Step(
        args.out,
        [*(folder / "text" for folder in folders), *args.text, *args.shown_text, args.lm, language.path],
        [options, args.encoding, [given(path, Kind.TEXT) for path in args.text], ready_sources],
    )
    if step.is_current():
        return
    transcripts = Corpus.of(utterance.words for utterance in DataDir.read(args.transcripts))
    texts = [read_text(path, language, options) for path in args.text]
    shown = [read_corpus(path, language) for path in args.shown_text]
    development = [utterance.words for utterance in DataDir.read(args.dev)] if args.dev else []
    extra = {word for folder in args.words_of for utterance in DataDir.read(folder) for word in utterance.words}
    model, weights, _, development = build_lm(
        transcripts,
        [*texts, *shown],
        language,
        options,
        development,
        extra,
        args.lm and read_arpa(args.lm, language.fold),
    )

    sources = [Source(Kind.TRANSCRIPTS, words=transcripts.num_words), *of_texts(args.shown_text, shown, Kind.SHOWN)]
    sources += [*of_texts(args.text, texts, Kind.TEXT), *ready_sources]
    summary: dict[str, object] = {"ngrams": model.sizes, "weights": [round(weight, 3) for weight in weights]}
    if development:
        measured = perplexity(model, development)
        summary |= {"dev_perplexity": round(measured.perplexity, 1), "dev_oov": round(measured.oov, 2)}
    with step.building() as draft:
        write_arpa(model, draft / "lm.arpa.gz")
        write_sources(sources, draft / "lm.arpa.gz")
        write_lines(draft / "vocab.txt", sorted(model.words[len(SPECIAL) :]))
        write_json(draft / "summary.json", summary)
    say(f"{args.out}: " + ", ".join(f"{name} {value}" for name, value in summary.items()))


if __name__ == "__main__":
    run(main)
