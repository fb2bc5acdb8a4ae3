"""Decoding with an LM that is biased to the text which the speech should follow."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from tickerasr.harvest.loose import read_text, texts_by_recording
from tickerasr.harvest.selection import SpotOptions
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lexicon import Dictionary, is_noise
from tickerasr.kaldi.lattice.paths import Weights
from tickerasr.kaldi.lattice.timing import WordTimer
from tickerasr.languages.language import Language
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.mix import interpolate
from tickerasr.languages.lm.model import NgramModel
from tickerasr.languages.lm.prune import prune
from tickerasr.languages.lm.subwords import has_subwords
from tickerasr.languages.lm.vocabulary import commonest, unigram_model
from tickerasr.languages.wordlists import packaged_frequencies
from tickerasr.progress import advance
from tickerasr.speech.recognition.acoustic import AcousticModel
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.graph import make_graph_for
from tickerasr.speech.recognition.speech import Forms
from tickerasr.timed.spans import Span
from tickerasr.timed.words import Word

_TEXT_WORDS = 50_000  # the most of a text's different words that go into the vocabulary
_PASSAGES_SHARE = 0.85  # of the text's weight, once an earlier round has found passages
_DISCOUNT = 0.4  # so that most of the probability goes to the word that the text has next
_DECOY_WORDS = 12_000  # in a graph, at most
_FARTHEST_SHOWN = 1800.0  # seconds between the showing of a story and its telling


def general_model(given: NgramModel | None, language: Language, size: int) -> NgramModel | None:
    """The LM for what the text leaves out. Where none of whole words is given, the language's word list serves."""
    if given and not has_subwords(given.words):
        return commonest(given, size)
    frequencies = packaged_frequencies(language, size)
    return unigram_model(frequencies) if frequencies else None


def decoys(sentences: Sequence[Sequence[str]]) -> list[list[str]]:
    """Text that the LM favours as much as the real text, but that nobody has said: the sentences backwards.

    A weak model under a strong bias hears text that isn't there. How much of this it hears shows how much that is.
    """
    return [list(reversed(words)) for words in sentences]


def decoy_stride(text_words: int) -> int:
    """Of a long text, only every so many sentences get a decoy."""
    return max(-(-text_words // _DECOY_WORDS), 1)


def biased_model(
    text: Sequence[Sequence[str]],
    passages: Sequence[Sequence[str]],
    stride: int,
    general: NgramModel | None,
    options: SpotOptions,
) -> NgramModel:
    """`passages` are the sentences that an earlier round found. They stand out only if the text is too long to keep."""
    corpus = Corpus.of([*text, *decoys(text[::stride])])
    whole = estimate(corpus, 3, list(corpus.counts())[:_TEXT_WORDS], discount=_DISCOUNT)
    parts = [(whole, options.text_weight)]
    if passages and sum(whole.sizes[1:]) > options.max_ngrams:
        found = estimate(Corpus.of([*passages, *decoys(passages[::stride])]), 3, discount=_DISCOUNT)
        parts = [(whole, options.text_weight * (1 - _PASSAGES_SHARE)), (found, options.text_weight * _PASSAGES_SHARE)]
    parts += [(general, 1 - options.text_weight)] if general else []
    pruned = [prune(model, max_ngrams=3 * options.max_ngrams) for model, _ in parts]  # which makes mixing quicker
    return prune(interpolate(pruned, [weight for _, weight in parts]), max_ngrams=options.max_ngrams)


def groups(data: DataDir, minutes: float) -> Iterator[DataDir]:
    """Recordings that share a graph. Fewer make the bias stronger, and cost more graphs. A long one is divided."""
    group: list[Utterance] = []
    seconds = 0.0
    for segments in (part for whole in data.by_recording().values() for part in _divided(whole, 60 * minutes)):
        length = sum(segment.duration for segment in segments)
        if group and seconds + length > 60 * minutes:
            yield data.subset(group)
            group = []
            seconds = 0.0
        group = group + segments
        seconds = seconds + length
    yield data.subset(group)


def _divided(segments: list[Utterance], seconds: float) -> list[list[Utterance]]:
    count = min(math.ceil(sum(segment.duration for segment in segments) / seconds), len(segments))
    return [segments[part * len(segments) // count : (part + 1) * len(segments) // count] for part in range(count)]


def text_of(group: DataDir, segments: DataDir, loose: Path) -> list[list[str]]:
    """The sentences that a group may hold. For part of a recording, those that were shown at other times are not.

    One that has optional words is there with them and without.
    """
    documents = texts_by_recording(loose)
    whole = segments.by_recording()
    spans: dict[str, Span | None] = {}
    for name, own in group.by_recording().items():
        part = Span(own[0].start - _FARTHEST_SHOWN, own[-1].span.end + _FARTHEST_SHOWN)
        spans |= dict.fromkeys(documents[name], part if len(own) < len(whole[name]) else None)
    return [
        words
        for document, span in sorted(spans.items())
        for line in read_text(loose, [document])
        if span is None
        or not line.showings
        or any(span.start < end and start < span.end for start, end in line.showings)
        for words in ([line.words, line.sure_words] if line.optional and line.sure_words else [line.words])
    ]


def hear(
    segments: DataDir,
    judge: AcousticModel,
    graph: Path,
    options: DecodeOptions,
    confidences: bool,
    forms: Forms,
    compute: Compute,
) -> dict[str, Sequence[Word]]:
    """A job: each segment's best words, on its recording's clock. Without `confidences` it needs no lattices."""
    search = options if confidences else replace(options, lattice_beam=0.0)
    decode_speaker = judge.decoder(graph, search, compute.engine)
    timer = WordTimer(judge.transitions, Lang(graph))
    shift = judge.stride * forms.mfcc.seconds_per_frame
    starts = {segment.id: segment.start for segment in segments}
    heard: dict[str, Sequence[Word]] = {}
    durations = {segment.id: segment.duration for segment in segments}
    for speech in forms.speakers(segments):
        for key, lattice in decode_speaker(speech):
            advance(durations[key])
            words = timer.best_words(lattice, Weights(1 / options.acoustic_scale))
            heard[key] = [word.at(starts[key], shift) for word in words if not is_noise(word.word)]
    return heard


def build_graph(judge: AcousticModel, dictionary: Dictionary, model: NgramModel, out: Path, compute: Compute) -> Path:
    """A job."""
    return make_graph_for(judge, dictionary, model, out, compute.engine)
