"""The network's outputs as one language uses them.

There is a column for the boundary and for each of its glyphs, which adapting may change. Then there is one for each of
its letters with marks that it isn't known to have, and one for all other glyphs.
"""

import itertools
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tickerasr.kaldi.formats.lexicon import SILENCE
from tickerasr.pictures.glyphs.alphabet import character
from tickerasr.pictures.glyphs.marks import may_be_marked, parted
from tickerasr.pictures.glyphs.network import BOUNDARY, log_softmax, log_sum
from tickerasr.pictures.reading.glyph_model import GlyphNetworkModel

FOREIGN = -1  # the last column
IN_GLYPH, AFTER_GLYPH = range(2)  # the states of every glyph's HMM
# The network learnt all glyphs about equally, but those that a language lacks are rare, and other scripts' rarer.
_FOREIGN_COSTS = (1.5, 5.0)  # nats
_LEAST_SHARE = 1e-7
_RIVAL_MARKS = 3  # in each slot


def glyph_name(shape: str) -> str:
    return "".join(f"U{ord(each):04X}" for each in shape)


def _shape_of(name: str) -> str:
    return "".join(chr(int(code, 16)) for code in name.split("U")[1:])


class Seen(NamedTuple):
    """A line as the last layer sees it, a row for each output frame."""

    features: np.ndarray
    others: np.ndarray  # the scores of the columns that adapting leaves alone

    def log_posteriors(self, layer: np.ndarray) -> np.ndarray:
        return log_softmax(np.column_stack([self.features @ layer, self.others]))

    def at(self, rows: np.ndarray) -> "Seen":
        return Seen(self.features[rows], self.others[rows])

    @staticmethod
    def joined(parts: Iterable["Seen"]) -> "Seen":
        return Seen(*map(np.concatenate, zip(*parts, strict=True)))


class Outputs:
    def __init__(self, model: GlyphNetworkModel) -> None:
        self._model = model
        network = model.network
        lang = model.lang
        phones = [number for number in model.transitions.topology.hmms if lang.phones[number] != SILENCE]
        self.shapes = ["", *(_shape_of(lang.phones[number]) for number in phones)]  # by column
        self._trained = np.column_stack(list(map(network.column, self.shapes)))
        self.layer = np.column_stack(
            [network.adapted.get(*each) for each in zip(self.shapes, self._trained.T, strict=True)]
        )
        bases = np.array([BOUNDARY, *(network.layout.parts(shape)[0] for shape in self.shapes[1:])])
        self._foreign = np.setdiff1d(np.arange(network.layout.of_bases.stop), bases)
        known = set(model.scripts.shapes)
        is_known = np.array([parted(shape)[0] in known for shape in network.layout.shapes])[self._foreign - 1]
        self._foreign_costs = np.where(is_known, *_FOREIGN_COSTS).astype(np.float32)
        self.markable = [at for at, shape in enumerate(self.shapes) if network.layout.slots and may_be_marked(shape)]
        self._bases = bases
        self._is_its_base = (bases[:, None] == bases[self.markable]).astype(np.float32)
        by_phone = {phone: column for column, phone in enumerate(phones, 1)}
        self.of_word = {word: by_phone.get(ways[0][0], BOUNDARY) for word, ways in lang.pronunciations.items()}
        self.of_character = {character(lang.words[word]): column for word, column in self.of_word.items()}
        triples = model.transitions.triples.tolist()
        self.of_pdf = np.zeros(len(triples), int)
        for phone, state, pdf in triples:
            self.of_pdf[pdf] = by_phone.get(phone, BOUNDARY) if state == IN_GLYPH else BOUNDARY

    def see(self, frames: np.ndarray) -> Seen:
        features = self._model.network.describe(frames)
        bare = self._model.network.bare_scores(features)
        listed = np.exp(features @ self._trained - bare[:, self._bases]) @ self._is_its_base
        unlisted = bare[:, self._bases[self.markable]] + np.log(np.maximum(1 - listed, _LEAST_SHARE))
        return Seen(features, np.column_stack([unlisted, log_sum(bare[:, self._foreign] - self._foreign_costs)]))

    def folded(self, scores: np.ndarray, cost: float = 0.0) -> np.ndarray:
        """Log posteriors in which a letter stands for itself with unlisted marks too, at a `cost`."""
        count = len(self.shapes)
        result = np.delete(scores, np.s_[count:FOREIGN], axis=1)
        result[:, self.markable] = np.logaddexp(result[:, self.markable], scores[:, count:FOREIGN] - cost)
        return result

    def markings(self, features: np.ndarray) -> dict[str, float]:
        """The likeliest ways in which the letter at one step is marked, each with its log posterior."""
        network = self._model.network
        slots = []
        for marks, outputs in zip(network.layout.slots, network.layout.of_slots, strict=True):
            scores = log_softmax(np.append(features @ network.last_layer[:, outputs], 0))
            best = {*np.argsort(-scores)[:_RIVAL_MARKS].tolist(), len(marks)}
            slots.append([(marks[at : at + 1], float(scores[at])) for at in best])
        found: dict[str, float] = {}
        for choice in itertools.product(*slots):
            marks = parted("a" + "".join(mark for mark, _ in choice))[1]
            if len(set(marks)) == len(marks):
                found[marks] = max(found.get(marks, -np.inf), sum(score for _, score in choice))
        return found

    def model_with(self, layer: np.ndarray) -> GlyphNetworkModel:
        """`layer` has the language's own columns of the last layer."""
        return replace(
            self._model, network=replace(self._model.network, adapted=dict(zip(self.shapes, layer.T, strict=True)))
        )
