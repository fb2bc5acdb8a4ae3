"""A graph directory: HCLG.fst, with the tables that give its labels meaning."""

import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import ClassVar, Protocol

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.kaldi.engine.client import Engine
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.fst import ARC, write_fst
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.formats.model import Transitions
from tickerasr.kaldi.formats.topology import Topology
from tickerasr.kaldi.formats.tree import Tree
from tickerasr.kaldi.hmm.prepare_lang import LangOptions, prepare_lang
from tickerasr.languages.lm.grammar import write_grammar
from tickerasr.languages.lm.model import NgramModel


class Hmms(Protocol):
    """As much of an acoustic model as goes into a graph."""

    self_loop_scale: ClassVar[float]

    @property
    def transitions(self) -> Transitions: ...

    @property
    def tree(self) -> Tree: ...


def make_graph_dir(system: Hmms, lang: Lang, out: Path, compute: Compute) -> None:
    if not (lang.folder / "G.fst").is_file():
        raise TickerAsrError(f"{lang.folder}: has no G.fst. Make it with utils/prepare_lang.py --lm.")
    compose(system, lang, out, compute.engine)
    for name in ("words.txt", "phones.txt"):
        shutil.copyfile(lang.folder / name, out / name)
    shutil.copytree(lang.folder / "phones", out / "phones")
    write_lines(out / "num_pdfs", [str(system.tree.num_pdfs)])


def make_lang_like(topology: Topology, dictionary: Dictionary, out: Path) -> Lang:
    """A lang directory for other words in a trained system's phones."""
    prepare_lang(dictionary, LangOptions(), out)
    write_lines(out / "topo", [topology.to_text()])
    return Lang(out)


def make_graph_for(system: Hmms, dictionary: Dictionary, model: NgramModel, out: Path, engine: Engine) -> Path:
    """One directory that is both lang and graph, for an LM that is made on the way."""
    lang = make_lang_like(system.transitions.topology, dictionary, out)
    write_grammar(model, lang.word_ids, out / "G.fst")
    compose(system, lang, out, engine)
    return out


def write_choice(texts: Iterable[Sequence[int]], path: Path) -> None:
    """A grammar that accepts just these, each whole."""
    targets: dict[tuple[int, int], int] = {}
    ends = set()
    for text in texts:
        state = 0
        for word in text:
            state = targets.setdefault((state, word), len(targets) + 1)
        ends.add(state)
    finals = np.full(len(targets) + 1, np.inf)
    finals[list(ends)] = 0
    arcs = [(state, word, word, 0.0, target) for (state, word), target in targets.items()]
    write_fst(path, np.array(arcs, ARC), finals)


def compose(system: Hmms, lang: Lang, out: Path, engine: Engine) -> None:
    paths = lang.folder / "G.fst", out / "HCLG.fst"
    engine.make_graph(system.transitions, system.tree, lang, *paths, system.self_loop_scale)
