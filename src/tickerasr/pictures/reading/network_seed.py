"""A language's seed reader around a network. Only its graph has to be made, which takes seconds."""

import itertools
import random
from collections.abc import Sequence
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_bytes, write_lines
from tickerasr.kaldi.formats.model import Transitions
from tickerasr.kaldi.formats.topology import Hmm, State
from tickerasr.kaldi.formats.tree import Tree
from tickerasr.languages.language import Language
from tickerasr.languages.lm.grammar import write_grammar
from tickerasr.languages.lm.model import Level, NgramModel
from tickerasr.pictures.glyphs.alphabet import ARROWS, alphabet
from tickerasr.pictures.glyphs.examples import finished
from tickerasr.pictures.glyphs.marks import parted
from tickerasr.pictures.glyphs.network import GlyphNetwork
from tickerasr.pictures.glyphs.rendering import LineRenderer
from tickerasr.pictures.glyphs.sample_text import (
    foreign_words,
    lines_of,
    shown_words,
    usual_words,
    with_initials,
    with_market_figures,
)
from tickerasr.pictures.glyphs.scripts import NETWORKS, Scripts
from tickerasr.pictures.glyphs.shaping import Font
from tickerasr.pictures.glyphs.training_text import LINE_LENGTH
from tickerasr.pictures.glyphs.writing import is_mark
from tickerasr.pictures.reading.font_learning import aligned, fitted
from tickerasr.pictures.reading.glyph_model import SCRIPTS, VOCABULARY, GlyphNetworkModel, describe
from tickerasr.pictures.reading.graph import character_lm, glyph_lang
from tickerasr.pictures.reading.network_outputs import AFTER_GLYPH, IN_GLYPH, Outputs, glyph_name
from tickerasr.pictures.reading.options import SeedRequest
from tickerasr.pictures.ticker.fonts import packaged_face

# The chance of leaving a state. It gives each glyph back what the LM takes, or narrow ones and the second of two alike
# would be lost. A space needs less of that.
_ONWARD = 0.8
_ONWARD_IN_SPACE = 0.58
_IN_ANY_NEWS = "#@[]=°„"
_IN_FOREIGN_NAMES = "áàâãäåçéèêëíïñóôöøúüßčšžćłÁÅÇÉÖØÜČŠŽŁ"
_LM_WEIGHT = 0.6  # the network's scores are posteriors, which hold some of the language already
_MADE_UP_LM_WEIGHT = 0.4  # for a language with no word list
_MARKET_LINES = 30  # one line in so many gets prices
_INITIALS_LINES = 10  # one in so many gets initials
_USER_FONT_LINES = 300
_MEASURED_LINES = 6
_MOST_LETTERS = 0.9  # of a language's, which a font for it must have
_SPARE_FAMILY = "Roboto"  # for the Latin letters that a font of another script lacks


def make_network_seed(
    request: SeedRequest, scripts: Scripts, network: GlyphNetwork, own_lines: Sequence[str], folder: Path
) -> None:
    """The user's `own_lines` join the LM and the vocabulary, and the last layer is fitted to their fonts."""
    language, options = request.language, request.options
    rng = random.Random(0)
    words = usual_words(language)
    lines = list(itertools.islice(lines_of(words, foreign_words(), language, rng), options.lm_lines))
    glyphs = {name: glyph_name(scripts.shape(name)) for name in _names(language, scripts, lines, own_lines)}
    hmms = dict.fromkeys(glyphs.values(), _hmm(_ONWARD)) | {glyphs[" "]: _hmm(_ONWARD_IN_SPACE)}
    lang = glyph_lang(glyphs, hmms, folder)
    tree = Tree.monophone(lang.topology, lang.lists("sets"))
    transitions = Transitions.untrained(lang.topology, tree)
    write_bytes(folder / "tree", tree.to_bytes())

    lines[::_MARKET_LINES] = [with_market_figures(line, rng) for line in lines[::_MARKET_LINES]]
    lines[1::_INITIALS_LINES] = [with_initials(line, rng) for line in lines[1::_INITIALS_LINES]]
    lines = [scripts.as_shown(line, language.base or language.code, rng) for line in lines]
    lm = character_lm(lines, own_lines, language, lang, options, scripts)
    weight = _LM_WEIGHT if language.wordlist or own_lines else _MADE_UP_LM_WEIGHT
    write_grammar(_weighted(lm, weight), lang.word_ids, folder / "G.fst")
    engine = request.compute.engine
    engine.make_graph(transitions, tree, lang, folder / "G.fst", folder / "HCLG.fst", self_loop_scale=1.0)

    own_words = (word.strip(scripts.signs) for line in own_lines for word in line.split())
    write_lines(folder / VOCABULARY, sorted({language.fold(word) for word in (*shown_words(language), *own_words)}))
    write_bytes(folder / SCRIPTS, scripts.path.read_bytes())
    model = GlyphNetworkModel(folder, lang, network, transitions)
    if request.fonts and scripts.path.parent == NETWORKS:
        model = _fitted_to_fonts(model, language, request.fonts, lines)
    model.write_glyphs(folder)
    describe(folder, GlyphNetworkModel.FORMAT, language.code)


def _hmm(onward: float) -> Hmm:
    return tuple(State(state, ((state, 1 - onward), (state + 1, onward))) for state in (IN_GLYPH, AFTER_GLYPH))


def _names(language: Language, scripts: Scripts, lines: Sequence[str], own_lines: Sequence[str]) -> list[str]:
    """Of the language's glyphs. Unless a word list settles those, it gets all the others of its alphabet too."""
    known = {*alphabet(language, lines), *alphabet(language, own_lines), *ARROWS}
    if scripts.writing.is_plain:
        names = {*known, *_IN_ANY_NEWS, *(_IN_FOREIGN_NAMES if "a" in language.letters else ())}
        names = {name for name in names if scripts.knows([name]) and not is_mark(name)}
        own = sorted(names | {parted(name)[0] for name in names})
        letters = (
            ""
            if language.wordlist
            else max(scripts.alphabets, key=lambda each: len(names.intersection(each) & set(language.letters)))
        )
        others = [
            each for letter in filter(str.isalpha, letters) for each in (letter, letter.upper()) if len(each) == 1
        ]
    else:
        characters = "".join(filter(scripts.knows, "".join(known)))
        own = scripts.writing.names(characters + scripts.signs + scripts.digits_of(language.base or language.code))
        own = [name for name in own if scripts.shows_case or name.isascii() or name == name.lower()]
        others = scripts.shapes
    shapes = set(map(scripts.shape, own))
    return own + list(
        {shape: name for name in reversed(others) if (shape := scripts.shape(name)) not in shapes}.values()
    )


def _weighted(lm: NgramModel, weight: float) -> NgramModel:
    levels = [Level(level.keys, weight * level.log_probs, weight * level.backoffs) for level in lm.levels]
    return NgramModel(lm.words, levels)


def _fitted_to_fonts(
    model: GlyphNetworkModel, language: Language, paths: Sequence[Path], lines: Sequence[str]
) -> GlyphNetworkModel:
    fonts = list(map(Font, paths))
    for path, font in zip(paths, fonts, strict=True):
        found = font.characters.intersection(language.letters + language.upper(language.letters))
        if len(found) < _MOST_LETTERS * len(language.letters):
            raise TickerAsrError(f"{path}: lacks the letters of {language.name}. Give another font, or none.")
    outputs = Outputs(model)
    rng = random.Random(0)
    labelled = []
    renderer = LineRenderer(model.scripts, [Font(packaged_face(_SPARE_FAMILY).path)], " ".join(lines[:_MEASURED_LINES]))
    for line, font in zip(lines[:_USER_FONT_LINES], itertools.cycle(fonts)):
        rendering = renderer(line[:LINE_LENGTH].strip(), font, rng)
        example = finished(rendering, rendering.line.ink, model.scripts, rng)
        if set(example.glyphs) <= outputs.of_character.keys():
            glyphs = [outputs.of_character[name] for name in example.glyphs]
            labelled.append(aligned(outputs.see(example.frames), outputs.layer, glyphs))
    return outputs.model_with(fitted(outputs.layer, list(filter(None, labelled))))
