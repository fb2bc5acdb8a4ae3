"""Word and phone times for a recording and its rough text.

The recording is decoded with an LM that is biased to the text, so a passage that one of them lacks costs only itself.
What was heard is then matched with the text, and only words that lie in a chain of matches get times.
"""

import itertools
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from tickerasr.harvest.biased import biased_model, decoy_stride, decoys, general_model
from tickerasr.harvest.selection import SpotOptions
from tickerasr.harvest.spotting import Text
from tickerasr.kaldi.engine.client import Engine
from tickerasr.kaldi.formats.lattice import Lattice
from tickerasr.kaldi.formats.lexicon import Dictionary, Lexicon
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.graph import make_graph_for
from tickerasr.speech.recognition.pronounce import extend_dictionary
from tickerasr.speech.recognition.transcribe import Changes, Transcriber, Transcript
from tickerasr.timed.spans import Span
from tickerasr.timed.words import Phone, Word

_LONGEST_GAP = 4  # words that either side may skip within a chain
_ANCHOR = 3  # words in a row that a chain needs
_FEWEST_IN_CHAIN = 5
_OVER_DECOYS = 3  # times as many words as the backward text matches, for the text to count as spoken


class Aligned(NamedTuple):
    transcript: Transcript  # of the text's words that were found
    phones: dict[Word, list[Phone]]
    missing: list[str]  # the text's other passages
    places: dict[int, Word]  # the words that were found, by their places in the text


def align(
    recording: Path, sentences: Sequence[Sequence[str]], bundle: Bundle, lexicon: Lexicon, engine: Engine
) -> Aligned:
    text = [word for sentence in sentences for word in sentence]
    stride = decoy_stride(len(text))
    options = SpotOptions.load()
    general = general_model(read_arpa(bundle.folder / "lm.arpa.gz"), bundle.language, options.general_words)
    model = biased_model(sentences, [], stride, general, options)
    dictionary = extend_dictionary(Dictionary.read(bundle.folder / "dict"), model.words, bundle.language, lexicon)
    phones: dict[Word, list[Phone]] = {}

    def hear(lattice: Lattice, span: Span) -> tuple[Word, ...]:
        words = transcriber.words_in(lattice, span)
        every = transcriber.phones_in(lattice, span)
        phones.update({word: [phone for phone in every if word.start <= phone.start < word.end] for word in words})
        return words

    with tempfile.TemporaryDirectory() as folder:
        graph = make_graph_for(bundle.system, dictionary, model, Path(folder), engine)
        transcriber = Transcriber(bundle, engine, Changes(graph, rescores=False))
        stretches, duration = transcriber.each_stretch(recording, hear)

    heard = [word for stretch in stretches for word in stretch]
    spelled = [word.text for word in heard]
    places = matches(spelled, text)
    backwards = [word for sentence in decoys(sentences[::stride]) for word in sentence]
    by_chance = matches(["" if at in places else word for at, word in enumerate(spelled)], backwards)
    if len(places) < _OVER_DECOYS * stride * len(by_chance):
        places = {}
    found = {heard[at] for at in places}
    segments = (tuple(word for word in stretch if word in found) for stretch in stretches)
    by_place = {place: heard[at] for at, place in places.items()}
    return Aligned(Transcript(tuple(filter(None, segments)), duration), phones, _missing(text, set(by_place)), by_place)


def matches(heard: Sequence[str], text: Sequence[str]) -> dict[int, int]:
    """The place in the text of each heard word that lies in a chain. No word of the text is used twice."""
    places: dict[int, int] = {}
    for pair_up in (_pairs_in_order, _pairs_in_any_order):
        used = set(places.values())
        free_heard = [at for at in range(len(heard)) if at not in places]
        free_text = [at for at in range(len(text)) if at not in used]
        if not free_heard or not free_text:
            break
        for pairs in pair_up([heard[at] for at in free_heard], [text[at] for at in free_text]):
            for chain in _chains([(free_heard[at], free_text[place]) for at, place in pairs]):
                if _is_firm(chain, len(text)) and used.isdisjoint(place for _, place in chain):
                    places.update(chain)
                    used.update(place for _, place in chain)
    return places


def _pairs_in_order(heard: Sequence[str], text: Sequence[str]) -> list[list[tuple[int, int]]]:
    blocks = Levenshtein.editops(heard, text).as_matching_blocks()
    return [[(block.a + step, block.b + step) for block in blocks for step in range(block.size)]]


def _pairs_in_any_order(heard: Sequence[str], text: Sequence[str]) -> list[list[tuple[int, int]]]:
    indexed = Text(text)
    return [island.pairs.tolist() for island in indexed.islands(indexed.encode(heard))]


def _chains(pairs: Sequence[tuple[int, int]]) -> Iterator[list[tuple[int, int]]]:
    chain: list[tuple[int, int]] = []
    for pair in pairs:
        if chain and max(pair[0] - chain[-1][0], pair[1] - chain[-1][1]) > _LONGEST_GAP + 1:
            yield chain
            chain = []
        chain.append(pair)
    if chain:
        yield chain


def _is_firm(chain: Sequence[tuple[int, int]], text_words: int) -> bool:
    """A text that is shorter than a chain must be matched whole."""
    reach = min(_ANCHOR, text_words) - 1
    has_anchor = any(
        last == (at + reach, place + reach) for (at, place), last in zip(chain, chain[reach:], strict=False)
    )
    return has_anchor and len(chain) >= min(_FEWEST_IN_CHAIN, text_words)


def _missing(text: Sequence[str], found: set[int]) -> list[str]:
    runs = itertools.groupby(range(len(text)), found.__contains__)
    return [" ".join(text[at] for at in places) for is_found, places in runs if not is_found]
