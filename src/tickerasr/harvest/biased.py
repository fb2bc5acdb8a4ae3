"""Decoding with an LM that is biased to the text which the speech should follow."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from tickerasr.engine.compute import Compute
from tickerasr.formats.datadir import DataDir, Utterance
from tickerasr.formats.lexicon import is_noise
from tickerasr.formats.timed import Word
from tickerasr.harvest.selection import SpotOptions
from tickerasr.hmm.shard import Shard
from tickerasr.hmm.system import System
from tickerasr.lattice.paths import Weights
from tickerasr.lattice.timing import WordTimer
from tickerasr.lm.estimate import Corpus, estimate
from tickerasr.lm.mix import interpolate
from tickerasr.lm.model import NgramModel
from tickerasr.lm.prune import prune
from tickerasr.lm.subwords import has_subwords
from tickerasr.lm.vocabulary import commonest, unigram_model
from tickerasr.recognition.decoder import DecodeOptions, Decoder
from tickerasr.text.language import Language
from tickerasr.text.wordlists import packaged_frequencies

_TEXT_WORDS = 50_000  # the most of a text's different words that go into the vocabulary
_PASSAGES_SHARE = 0.85  # of the text's weight, once an earlier round has found passages


def general_model(given: NgramModel | None, language: Language, size: int) -> NgramModel | None:
    """The LM for what the text leaves out. Where none of whole words is given, the language's word list serves."""
    if given and not has_subwords(given.words):
        return commonest(given, size)
    frequencies = packaged_frequencies(language, size)
    return unigram_model(frequencies) if frequencies else None


def biased_model(text: Corpus, passages: Corpus, general: NgramModel | None, options: SpotOptions) -> NgramModel:
    parts = [(estimate(text, 3, list(text.counts())[:_TEXT_WORDS]), options.text_weight)]
    if passages.num_words:
        parts = [
            (parts[0][0], parts[0][1] * (1 - _PASSAGES_SHARE)),
            (estimate(passages, 3), parts[0][1] * _PASSAGES_SHARE),
        ]
    parts += [(general, 1 - options.text_weight)] if general else []
    pruned = [prune(model, max_ngrams=3 * options.max_ngrams) for model, _ in parts]  # which makes mixing quicker
    return prune(interpolate(pruned, [weight for _, weight in parts]), max_ngrams=options.max_ngrams)


def groups(data: DataDir, minutes: float) -> Iterator[DataDir]:
    """Whole recordings that share a graph. Fewer make the bias stronger, and cost more graphs."""
    group: list[Utterance] = []
    seconds = 0.0
    for pieces in data.by_recording().values():
        length = sum(piece.duration for piece in pieces)
        if group and seconds + length > 60 * minutes:
            yield data.subset(group)
            group, seconds = [], 0.0
        group, seconds = group + pieces, seconds + length
    yield data.subset(group)


def hear(
    shard: Shard, system: System, graph: Path, options: DecodeOptions, shift: float, compute: Compute
) -> dict[str, Sequence[Word]]:
    """Each piece's best words, on its recording's clock."""
    decoder, features = Decoder(system, graph, options, compute.engine), shard.features(system.frontend)
    timer, heard = WordTimer(system.transitions, decoder.lang), {}
    for pieces in shard.data.by_speaker().values():
        for piece, (key, lattice) in zip(pieces, decoder.lattices({u.id: features[u.id] for u in pieces}), strict=True):
            words = timer.best_words(lattice, Weights(1 / options.acoustic_scale))
            heard[key] = [word.at(piece.start, shift) for word in words if not is_noise(word.word)]
    return dict(heard)
