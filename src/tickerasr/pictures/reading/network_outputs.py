"""The network's outputs as one language uses them: a column for the boundary, one for each of its glyphs, and one for
all the glyphs that it lacks."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tickerasr.kaldi.formats.lexicon import SILENCE
from tickerasr.pictures.glyphs.alphabet import character
from tickerasr.pictures.glyphs.network import BOUNDARY, log_softmax
from tickerasr.pictures.reading.glyph_model import GlyphNetworkModel

FOREIGN = -1  # the last column
IN_GLYPH, AFTER_GLYPH = range(2)  # the states of every glyph's HMM


def glyph_name(shape: str) -> str:
    return "".join(f"U{ord(each):04X}" for each in shape)


def _shape_of(name: str) -> str:
    return "".join(chr(int(code, 16)) for code in name.split("U")[1:])


class Seen(NamedTuple):
    """A line as the last layer sees it, a row for each output frame."""

    features: np.ndarray
    foreign: np.ndarray  # the score of all other glyphs together, which adapting leaves alone

    def log_posteriors(self, layer: np.ndarray) -> np.ndarray:
        return log_softmax(np.column_stack([self.features @ layer, self.foreign]))

    def at(self, rows: np.ndarray) -> "Seen":
        return Seen(self.features[rows], self.foreign[rows])

    @staticmethod
    def joined(parts: Iterable["Seen"]) -> "Seen":
        return Seen(*map(np.concatenate, zip(*parts, strict=True)))


class Outputs:
    def __init__(self, model: GlyphNetworkModel) -> None:
        self._model = model
        lang = model.lang
        phones = [number for number in model.transitions.topology.hmms if lang.phones[number] != SILENCE]
        shapes = [_shape_of(lang.phones[number]) for number in phones]
        self.shapes = ["", *shapes]  # by column
        self._own = [BOUNDARY, *(1 + model.network.shapes.index(shape) for shape in shapes)]
        whole = model.network.last_layer
        self.layer = whole[:, self._own]
        self._others = np.delete(whole, self._own, axis=1)
        by_phone = {phone: column for column, phone in enumerate(phones, 1)}
        self.of_word = {word: by_phone.get(ways[0][0], BOUNDARY) for word, ways in lang.pronunciations.items()}
        self.of_character = {character(lang.words[word]): column for word, column in self.of_word.items()}
        triples = model.transitions.triples.tolist()
        self.of_pdf = np.zeros(len(triples), int)
        for phone, state, pdf in triples:
            self.of_pdf[pdf] = by_phone.get(phone, BOUNDARY) if state == IN_GLYPH else BOUNDARY

    def see(self, frames: np.ndarray) -> Seen:
        features = self._model.network.describe(frames)
        others = features @ self._others
        best = others.max(axis=1, initial=-100)
        return Seen(features, best + np.log(np.exp(others - best[:, None]).sum(axis=1) + 1e-9))

    def model_with(self, layer: np.ndarray) -> GlyphNetworkModel:
        """`layer` has the language's own columns of the last layer."""
        whole = self._model.network.last_layer
        whole[:, self._own] = layer
        return replace(self._model, network=self._model.network.with_last_layer(whole))
