"""Word breaks. Speech has no spaces, but stress, length and the sounds around tell where words end.

In training, the network has an output for each class of phone, which tells how much likelier the sound is if that
phone opens a word, and one that all classes share. In a trained network those are added into pdfs of their own,
which the tree gives to a phone that follows a word's last. So it is decoded like any other.
"""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.tree import PDF_CLASS, Node, Split, Table, Tree
from tickerasr.speech.nnet.tdnn import Weights


def final_phones(lang: Lang) -> np.ndarray:
    """Those that end a word, noises aside. A lang whose phones have no places in a word has none."""
    if not (lang.folder / "phones" / "word_boundary.int").exists():
        return np.zeros(0, int)
    return np.setdiff1d(np.flatnonzero(np.isin(lang.boundaries, ["end", "singleton"])), lang.silence)


def opens_a_word(phones: np.ndarray, lang: Lang) -> np.ndarray:
    """For each of a run of phones but the first. After a pause there is nothing to tell, so that doesn't count."""
    return np.asarray(np.isin(phones[:-1], final_phones(lang)) & ~np.isin(phones[1:], lang.silence))


def break_scores(outputs: Any, num_pdfs: int) -> Any:
    """By class, from the outputs of the head `units` in training, or from its weights."""
    return outputs[..., num_pdfs:-1] + outputs[..., -1:]


@dataclass(frozen=True, eq=False)
class BreakPdfs:
    """They follow the tree's own."""

    num_plain: int
    sources: np.ndarray  # the pdf that each stands in for
    classes: np.ndarray  # and its phone's class

    @classmethod
    def of(cls, pdfs: np.ndarray, lang: Lang) -> Self:
        """`pdfs` are as in `Units`."""
        spoken = [number for number, phones in enumerate(lang.lists("sets")) if phones[0] not in lang.silence]
        sources, places = np.unique(pdfs[0][:, spoken], return_index=True)
        return cls(int(pdfs.max()) + 1, sources, np.array(spoken)[places % len(spoken)])

    def in_tree(self, plain: Tree, lang: Lang) -> Tree:
        own = {source: pdf for pdf, source in enumerate(self.sources.tolist(), self.num_plain)}

        def renumbered(node: Node) -> Node:
            if isinstance(node, Split):
                return node._replace(yes=renumbered(node.yes), no=renumbered(node.no))
            if isinstance(node, Table):
                return node._replace(children=tuple(map(renumbered, node.children)))
            return None if node is None else own.get(node, node)

        after_a_word = Split(PDF_CLASS, frozenset({0}), renumbered(plain.root), plain.root)
        return replace(plain, root=Split(0, frozenset(final_phones(lang).tolist()), after_a_word, plain.root))

    def in_weights(self, weights: Weights) -> Weights:
        def widened(columns: np.ndarray) -> np.ndarray:
            opening = columns[..., self.sources] + break_scores(columns, self.num_plain)[..., self.classes]
            return np.concatenate([columns[..., : self.num_plain], opening], axis=-1)

        return {**weights, **{name: widened(weights[name]) for name in ("units", "units_bias")}}
