#!/usr/bin/env python3
"""Gather the text for model/'s LM, size its vocabulary, and list in OUT/kinds the kinds that are worth decoding with.

DICT is the dict directory that the acoustic model was trained with. utils/train_open_lm.py makes each kind's LM.

example: utils/choose_vocabulary.py --lang ru --text prose.txt data/train data/dev data/dict data/vocabulary
"""

from collections import Counter
from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run, settings_of
from tickerasr.files import write_json, write_lines
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.languages.language import Language
from tickerasr.languages.lm.build import LmOptions, read_corpus, read_text
from tickerasr.languages.lm.estimate import Corpus
from tickerasr.languages.lm.material import write_material
from tickerasr.languages.lm.open_vocabulary import Material, VocabularyOptions, choose
from tickerasr.languages.lm.sources import Kind, Source, given, of_texts, write_sources
from tickerasr.languages.wordlists import packaged_frequencies, read_counts
from tickerasr.progress import say
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("train", "dev", "dict", "out")
    parser.language()
    parser.files("--text", "running text, which is normalised here")
    parser.files("--shown-text", "the same, but of the recordings themselves, so that it is not private")
    parser.files("--word-list", "lines of `word count`, in place of the language's own list")
    parser.add_argument("--words-of", type=Path, action="append", default=[], metavar="DATA", help="add their words")
    parser.settings(VocabularyOptions, "kind", "max_words", "words_per_minute", "max_unknown")
    args = parser.parse_args()
    language = language_of(args)
    options = settings_of(args, VocabularyOptions)
    lm = LmOptions.load()
    transcripts = [folder / "text" for folder in (args.train, args.dev, *args.words_of)]
    inputs = [*transcripts, args.train / "utt2dur", args.dict / "nonsilence_phones.txt", *args.text, language.path]
    inputs += [*args.shown_text, *args.word_list]
    lists = [source for path in args.word_list for source in given(path, Kind.WORD_LIST)]
    step = Step(args.out, inputs, [options, lm, args.encoding, [given(path, Kind.TEXT) for path in args.text], lists])
    if step.is_current():
        return

    train = DataDir.read(args.train, need=("text",))
    minutes = sum(utterance.duration for utterance in train) / 60
    limit = min(options.max_words, max(round(options.words_per_minute * minutes), options.words_per_minute))
    texts = [read_text(path, language, lm) for path in args.text]
    shown = [read_corpus(path, language) for path in args.shown_text]
    material = Material(
        transcripts=Corpus.of(utterance.words for utterance in train),
        texts=[*texts, *shown],
        development=Corpus.of(utterance.words for utterance in DataDir.read(args.dev, need=("text",))),
        listed=shares_in(args.word_list, language, 2 * limit),
        extra={word for folder in args.words_of for utterance in DataDir.read(folder) for word in utterance.words},
    )
    phones = {phone for line in Dictionary.read(args.dict).nonsilence for phone in line}
    choice = choose(material, limit, phones <= set(language.phones) and not material.extra, options, lm)
    sources = [Source(Kind.TRANSCRIPTS, words=material.transcripts.num_words)]
    sources += [*of_texts(args.shown_text, shown, Kind.SHOWN), *of_texts(args.text, texts, Kind.TEXT), *lists]
    if material.listed and not lists:
        sources.append(Source(Kind.WORDFREQ))
    with step.building() as draft:
        write_sources(sources, draft / "lm")
        write_material(material, draft)
        write_lines(draft / "kinds", choice.kinds)
        write_json(draft / "summary.json", {"size": choice.size, "unknown": round(100 * choice.unknown, 2)})
    say(f"{args.out}: {choice.size} words leave {choice.unknown:.1%} unknown. To try: {', '.join(choice.kinds)}")


def shares_in(word_lists: list[Path], language: Language, limit: int) -> dict[str, float]:
    """Of the commonest words that the language can say."""
    if not word_lists:
        return packaged_frequencies(language, limit)
    counts = sum((read_counts(path, language) for path in word_lists), Counter[str]())
    total = counts.total()
    return {word: count / total for word, count in counts.most_common(limit) if language.pronounce(word)}


if __name__ == "__main__":
    run(main)
