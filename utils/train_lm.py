#!/usr/bin/env python3
"""Train a recogniser's LM: a Kneser-Ney model of its transcripts, mixed with one for each text.

Writes lm.arpa.gz, vocab.txt and summary.json.

example: utils/train_lm.py --lang tr --transcripts data/train --dev data/dev --text news.txt data/lm
"""

from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run, settings_of
from tickerasr.files import write_json, write_lines
from tickerasr.formats.datadir import DataDir
from tickerasr.jobs.step import Step
from tickerasr.lm.arpa import write_arpa
from tickerasr.lm.build import build_lm, choose_vocabulary
from tickerasr.lm.estimate import Corpus, LmOptions
from tickerasr.lm.query import perplexity
from tickerasr.progress import say
from tickerasr.text.normalise import normaliser


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.add_argument("--transcripts", type=Path, required=True, metavar="DATA")
    parser.files("--text", "running text, which is normalised here")
    parser.add_argument("--dev", type=Path, metavar="DATA", help="transcripts that set the mixture's weights")
    parser.add_argument(
        "--words-of", type=Path, action="append", default=[], metavar="DATA", help="add only their words"
    )
    parser.settings(LmOptions)
    args = parser.parse_args()
    language, options = language_of(args), settings_of(args, LmOptions)
    folders = [args.transcripts, *args.words_of, *filter(None, [args.dev])]
    step = Step(
        args.out, [*(folder / "text" for folder in folders), *args.text, language.path], [options, args.encoding]
    )
    if step.is_current():
        return
    transcripts = Corpus.of(utterance.words for utterance in DataDir.read(args.transcripts))
    texts = [Corpus.of(normaliser(language).sentences([path])) for path in args.text]
    development = [utterance.words for utterance in DataDir.read(args.dev)] if args.dev else []
    vocabulary = choose_vocabulary(transcripts, texts, options)
    vocabulary |= {word for folder in args.words_of for utterance in DataDir.read(folder) for word in utterance.words}
    model, weights = build_lm([transcripts, *texts], vocabulary, options, development)
    summary: dict[str, object] = {"ngrams": model.sizes, "weights": [round(weight, 3) for weight in weights]}
    if development:
        measured = perplexity(model, development)
        summary |= {"dev_perplexity": round(measured.perplexity, 1), "dev_oov": round(measured.oov, 2)}
    with step.building() as draft:
        write_arpa(model, draft / "lm.arpa.gz")
        write_lines(draft / "vocab.txt", sorted(vocabulary))
        write_json(draft / "summary.json", summary)
    say(f"{args.out}: " + ", ".join(f"{name} {value}" for name, value in summary.items()))


if __name__ == "__main__":
    run(main)
