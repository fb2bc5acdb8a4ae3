"""The paper's glyph models: one or three states, one Gaussian on raw columns, and three kinds of space."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats import topology
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lexicon import SILENCE, UNKNOWN, Dictionary, Pronunciation
from tickerasr.kaldi.formats.model import Gmms, Model, Transitions
from tickerasr.kaldi.formats.tree import Tree
from tickerasr.kaldi.hmm.frontend import Frontend
from tickerasr.kaldi.hmm.prepare_lang import LangOptions, prepare_lang
from tickerasr.kaldi.hmm.schedule import Schedule
from tickerasr.kaldi.hmm.system import System
from tickerasr.languages.language import Language
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.grammar import write_grammar
from tickerasr.languages.lm.prune import prune
from tickerasr.pictures.glyphs.alphabet import SPACE, token
from tickerasr.pictures.ticker.fonts import packaged_face
from tickerasr.studies.demonstration.studio import FINE, draw_text
from tickerasr.studies.sliding_text.clips import CONDITIONS, HEIGHT, LEVELS, TEXT_LEVEL, characters_of
from tickerasr.studies.sliding_text.images import GREY_UNIT, PARAGRAPH

_SIMILAR_FAMILY = "Arimo"  # the bootstrap's font is like the channel's, not the same
_NARROW = 7  # pixels; the paper gives a glyph no wider than this one state


@dataclass(frozen=True)
class OneGaussian(Schedule):
    num_iters: int = 6
    realign_iters: tuple[int, ...] = (2, 3, 4, 5)
    num_gaussians: int = 1
    min_variance: float = 1.0  # the band's shading moves a whole column, which a diagonal Gaussian counts 20 times
    beam: float = 30.0
    retry_beam: float = 300.0


def _sample(character: str, size: float) -> np.ndarray:
    """The one synthetic sample of a glyph, as feature columns."""
    fine = draw_text(character, packaged_face(_SIMILAR_FAMILY, 600), size, HEIGHT).astype(np.float32)
    inked = np.flatnonzero(fine.max(axis=0) > 60)
    fine = np.pad(fine[:, inked[0] : inked[-1] + 1], ((0, 0), (0, -(inked[-1] + 1 - inked[0]) % FINE)))
    ink = fine.reshape(HEIGHT, -1, FINE).mean(axis=2).T / 255
    return np.asarray((np.mean(LEVELS) + ink * (TEXT_LEVEL - np.mean(LEVELS))) / GREY_UNIT)


def paper_lang(language: Language, folder: Path) -> None:
    """The space between letters is the optional silence. Word and paragraph spaces are words."""
    characters = characters_of(language)
    names = {character: f"U{ord(character):04X}" for character in characters} | {SPACE: "WS", PARAGRAPH: "PS"}
    wide = {names[c] for c in characters if len(_sample(c, CONDITIONS["clean"].font_size)) > _NARROW}
    hmms = {name: topology.left_to_right(3 if name in wide else 1) for name in (*names.values(), SILENCE)}
    # The spaces are all blank, and differ in how long they last. Repeating a space's one state gives it a least width,
    # without which any blank column in a word can pass for a word space.
    for name, least, usual in ((SILENCE, 1, 2), ("WS", 4, 8), ("PS", 12, 120)):
        leave = 1 / (usual - least + 1)
        passed = (topology.State(0, ((at, 1.0),)) for at in range(1, least))
        hmms[name] = (*passed, topology.State(0, ((least - 1, 1 - leave), (least, leave))))
    lexicon = {word: [Pronunciation((name,))] for word, name in (names | {UNKNOWN: "PS"}).items()}
    prepare_lang(Dictionary(lexicon, [[name] for name in names.values()], [[SILENCE]]), LangOptions(), folder, hmms)


def bootstrap(lang: Lang, font_size: float) -> System:
    """Each state's mean is its share of one sample, and every variance is 1 (the paper's appendix A)."""
    tree = Tree.monophone(lang.topology, lang.lists("sets"))
    transitions = Transitions.untrained(lang.topology, tree)
    means = np.full((tree.num_pdfs, HEIGHT), np.mean(LEVELS) / GREY_UNIT)
    for phone, state, pdf in transitions.triples.tolist():
        name = lang.phones[phone]
        if name.startswith("U"):
            parts = np.array_split(_sample(chr(int(name[1:], 16)), font_size), len(lang.topology.hmms[phone]))
            means[pdf] = parts[state].mean(axis=0)
    gmms = Gmms(np.arange(tree.num_pdfs + 1), np.ones(tree.num_pdfs), means, np.ones(means.shape))
    return System(Model(transitions, gmms), tree, Frontend(normalise=False, deltas=False), np.ones(tree.num_pdfs))


def paper_graph(
    stories: Sequence[str], order: int, max_ngrams: int, lang: Lang, folder: Path, compute: Compute
) -> None:
    """A graph with a character LM, or with none if `order` is 0. Its durations are the topology's, at full weight."""
    vocabulary = [word for word in lang.words[1 : lang.word_ids["#0"]] if word != UNKNOWN]
    # Images start and end between words, so the text is dealt into sentences of a few words too.
    words = [
        [SPACE if at else PARAGRAPH, *map(token, word)] for story in stories for at, word in enumerate(story.split())
    ]
    sentences = [[each for word in words[start : start + 4] for each in word][1:] for start in range(0, len(words), 4)]
    lm = estimate(Corpus.of(sentences if order else [vocabulary]), max(order, 1), vocabulary)
    write_grammar(prune(lm, max_ngrams=max_ngrams), lang.word_ids, folder / "G.fst")
    system = bootstrap(lang, CONDITIONS["clean"].font_size)
    compute.engine.make_graph(system.transitions, system.tree, lang, folder / "G.fst", folder / "HCLG.fst", 1.0)
