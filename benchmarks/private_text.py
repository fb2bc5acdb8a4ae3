#!/usr/bin/env python3
"""What it costs the LM of model/ to store no run of words that came in only one sentence of a --text.

Every 20th sentence is held out, half for the mixture's weights and half for the perplexity. The first 5,000 words of
the rest stand for the transcripts, and the others for the --text. Subwords' perplexity is by the word.

example: benchmarks/private_text.py --lang hr setimes.txt
"""

import itertools

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.languages.lm.build import LmOptions, read_corpus
from tickerasr.languages.lm.estimate import Corpus
from tickerasr.languages.lm.model import UNK, NgramModel
from tickerasr.languages.lm.open_vocabulary import Material, large_model
from tickerasr.languages.lm.subwords import cheapest_split, has_subwords
from tickerasr.runs.report.tables import table

_TRANSCRIPT_WORDS = 5000
_VOCABULARY = 300_000


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("text")
    parser.language()
    args = parser.parse_args()
    language = language_of(args)
    sentences = read_corpus(args.text, language).sentences()
    development, test = Corpus.of(sentences[::40]), sentences[20::40]
    rest = [words for at, words in enumerate(sentences) if at % 20]
    cut = sum(total <= _TRANSCRIPT_WORDS for total in itertools.accumulate(map(len, rest)))
    transcripts, text = Corpus.of(rest[:cut]), Corpus.of(rest[cut:])
    rows = []
    for kind in ("words", "subwords"):
        materials = (Material(transcripts, [each], development, {}, set()) for each in (text, text.as_private()))
        models = [large_model(material, kind, _VOCABULARY, language, LmOptions()) for material in materials]
        units = test if kind == "words" else [_in_pieces(words, models[0]) for words in test]
        whole, private = (_perplexity(model, units) for model in models)
        sizes = [sum(model.sizes[1:]) for model in models]
        rows.append([kind, text.num_words, whole, private, 100 * (private / whole - 1), *sizes])
    print(table(["kind", "words of text", "perplexity", "if private", "higher %", "n-grams", "if private"], rows))


def _in_pieces(words: list[str], model: NgramModel) -> list[str]:
    splits = (cheapest_split(word, lambda unit: 1.0 if unit in model.ids else None) or [word] for word in words)
    return [unit for split in splits for unit in split]


def _perplexity(model: NgramModel, sentences: list[list[str]]) -> float:
    rows = model.windows(sentences)
    rows = rows[rows[:, -1] != UNK]
    words = sum(not has_subwords([model.words[last]]) for last in rows[:, -1])
    return float(10 ** (-model.score(rows).sum() / words))


if __name__ == "__main__":
    run(main)
