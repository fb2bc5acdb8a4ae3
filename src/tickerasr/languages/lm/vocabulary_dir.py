"""The steps that size the vocabulary of model/, and train an LM for each kind of it that is worth decoding with."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from tickerasr.files import read_json, read_lines, reading_options, write_json, write_lines
from tickerasr.kaldi.formats.arrays import read_arrays, write_arrays
from tickerasr.kaldi.formats.datadir import DataDir, words_in
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.languages.language import Language
from tickerasr.languages.lm.build import LmOptions
from tickerasr.languages.lm.estimate import Corpus
from tickerasr.languages.lm.lm_dir import Texts, write_lm_dir
from tickerasr.languages.lm.open_vocabulary import Material, VocabularyOptions, choose, large_model, whole_word_model
from tickerasr.languages.lm.packed import read_packed
from tickerasr.languages.lm.prune import prune
from tickerasr.languages.lm.rescore import write_rescoring
from tickerasr.languages.lm.sources import Kind, Source, given, read_sources, write_sources
from tickerasr.languages.lm.whole_words import WholeWords
from tickerasr.languages.wordlists import packaged_frequencies, read_counts
from tickerasr.progress import say
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.side_by_side import build_side_by_side
from tickerasr.work.step import Step


def choose_vocabulary(
    data: Path, texts: Texts, word_lists: Sequence[Path], language: Language, options: VocabularyOptions
) -> list[str]:
    """Write vocabulary/ beside the train/, dev/ and dict/ in `data`, and return the kinds to try."""
    out = data / "vocabulary"
    lm = LmOptions.load()
    inputs = [folder / "text" for folder in (data / "train", data / "dev", *texts.words_of)]
    inputs += [data / "train" / "utt2dur", data / "dict" / "nonsilence_phones.txt", *texts.own, language.path]
    lists = [source for path in word_lists for source in given(path, Kind.WORD_LIST)]
    settings = [options, lm, reading_options(), texts.names, lists]
    step = Step(out, [*inputs, *texts.shown, *word_lists], settings, method="choose_vocabulary")
    if step.is_current():
        return list(read_lines(out / "kinds"))

    train, dev = (DataDir.read(data / part, need=("text",)) for part in ("train", "dev"))
    minutes = sum(utterance.duration for utterance in train) / 60
    limit = min(options.max_words, max(round(options.words_per_minute * minutes), options.words_per_minute))
    transcripts = Corpus.of(utterance.words for utterance in train)
    corpora, sources = texts.read(transcripts, language, lm)
    development = Corpus.of(utterance.words for utterance in dev)
    listed = _shares_in(word_lists, language, 2 * limit)
    material = Material(transcripts, corpora, development, listed, words_in(texts.words_of))
    phones = {phone for line in Dictionary.read(data / "dict").nonsilence for phone in line}
    choice = choose(material, limit, phones <= set(language.phones) and not material.extra, options, lm)
    if listed and not lists:
        lists = [Source(Kind.WORDFREQ)]
    with step.building() as draft:
        write_sources([*sources, *lists], draft / "lm")
        _write_material(material, draft)
        write_lines(draft / "kinds", choice.kinds)
        write_json(draft / "summary.json", {"size": choice.size, "unknown": round(100 * choice.unknown, 2)})
    say(f"{out}: {choice.size} words leave {choice.unknown:.1%} unknown. To try: {', '.join(choice.kinds)}")
    return choice.kinds


def _shares_in(word_lists: Sequence[Path], language: Language, limit: int) -> dict[str, float]:
    """Of the commonest words that the language can say."""
    if not word_lists:
        return packaged_frequencies(language, limit)
    counts = sum((read_counts(path, language) for path in word_lists), Counter[str]())
    total = counts.total()
    return {word: count / total for word, count in counts.most_common(limit) if language.pronounce(word)}


def train_open_lms(
    vocabulary: Path, outs: Mapping[str, Path], language: Language, graph_ngrams: int, jobs: Jobs
) -> None:
    """An LM directory for each kind in `outs`.

    rescoring/ has an LM of whole words for pieces, and else all of an LM that had to be pruned.
    """
    lm = LmOptions.load()
    steps = {}
    for kind, out in outs.items():
        step = Step(out, [vocabulary, language.path], [kind, lm, graph_ngrams], method="train_open_lm")
        steps[step] = vocabulary.absolute(), kind, language, lm, graph_ngrams
    for step, sizes in build_side_by_side(_write_open_lm, steps, jobs, "training the LM").items():
        say(f"{step.out}: n-grams {sizes['ngrams']} in the graph, and {sizes['rescoring_ngrams']} to rescore with")


def _write_open_lm(
    out: Path, vocabulary: Path, kind: str, language: Language, lm: LmOptions, graph_ngrams: int
) -> dict[str, list[int]]:
    size = read_json(vocabulary / "summary.json")["size"]
    material = _read_material(vocabulary)
    large = large_model(material, kind, size, language, lm)
    small = prune(large, threshold=lm.prune_threshold, max_ngrams=graph_ngrams)
    unused = (Kind.WORD_LIST, Kind.WORDFREQ) if kind == "set" else ()
    write_lm_dir(small, (source for source in read_sources(vocabulary / "lm") if source.kind not in unused), out)
    if kind in ("subwords", "both"):
        whole = whole_word_model(material, size, lm)
        write_rescoring(small, whole, out / "rescoring")
        large = whole.words
    elif small is not large:
        write_rescoring(small, large, out / "rescoring")
    sizes = {"ngrams": small.sizes, "rescoring_ngrams": large.sizes}
    write_json(out / "summary.json", sizes)
    return sizes


def relearn_rescoring(vocabulary: Path, rescoring: Path, speech: Path, out: Path) -> None:
    """An LM of whole words like that in `rescoring`, for which the text of `speech` takes the transcripts' place."""
    lm = LmOptions.load()
    step = Step(out, [vocabulary, rescoring, speech / "text"], lm, method="train_open_lm")
    if step.is_current():
        return
    transcripts = Corpus.of(utterance.words for utterance in DataDir.read(speech, need=("text",)))
    material = _read_material(vocabulary)._replace(transcripts=transcripts)
    whole = whole_word_model(material, read_json(vocabulary / "summary.json")["size"], lm, WholeWords.read(rescoring))
    with step.building() as draft:
        write_rescoring(read_packed(rescoring / "small"), whole, draft)
        write_sources([Source(Kind.TRANSCRIPTS, words=transcripts.num_words)], draft / "lm")


def _write_material(material: Material, folder: Path) -> None:
    """The normalised text, so that each kind of LM is made without reading it again."""
    corpora = [material.development, material.transcripts, *material.texts]
    write_arrays(folder / "tokens.npz", {str(at): corpus.tokens for at, corpus in enumerate(corpora)})
    for at, corpus in enumerate(corpora):
        write_lines(folder / f"words.{at}", corpus.words)
    write_lines(folder / "listed", (f"{word} {share:.4g}" for word, share in material.listed.items()))
    write_lines(folder / "extra", sorted(material.extra))
    write_lines(folder / "private", (str(at) for at, corpus in enumerate(corpora) if corpus.private))


def _read_material(folder: Path) -> Material:
    tokens = read_arrays(folder / "tokens.npz")
    corpora = [Corpus(list(read_lines(folder / f"words.{at}")), each) for at, each in tokens.items()]
    for at in map(int, read_lines(folder / "private")):
        corpora[at] = corpora[at].as_private()
    listed = {word: float(share) for word, share in map(str.split, read_lines(folder / "listed"))}
    return Material(corpora[1], corpora[2:], corpora[0], listed, set(read_lines(folder / "extra")))
