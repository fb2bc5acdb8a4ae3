"""A language's seed reader around a packaged network. Only its graph has to be made, which takes seconds."""

import itertools
import random
from collections.abc import Sequence
from dataclasses import replace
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
from tickerasr.pictures.glyphs.network import GlyphNetwork
from tickerasr.pictures.glyphs.rendering import LineRenderer
from tickerasr.pictures.glyphs.sample_text import made_up_lines, shown_words, with_initials, with_market_figures
from tickerasr.pictures.glyphs.scripts import Scripts
from tickerasr.pictures.glyphs.shaping import Font
from tickerasr.pictures.glyphs.training_text import LINE_LENGTH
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
_IN_ANY_NEWS = "#@[]=°"
_IN_FOREIGN_NAMES = "áàâãäåçéèêëíïñóôöøúüßčšžćłÁÅÇÉÖØÜČŠŽŁ"
_LM_WEIGHT = 0.6  # the network's scores are posteriors, which hold some of the language already
_MADE_UP_LM_WEIGHT = 0.4  # for a language with no word list
_LM_SHARE = 0.4  # of the lines and n-grams that Gaussians need
_MARKET_LINES = 30  # one line in so many gets prices
_INITIALS_LINES = 10  # one in so many gets initials
_USER_FONT_LINES = 300
_MEASURED_LINES = 6
_MOST_LETTERS = 0.9  # of a language's, which a font for it must have
_SPARE_FAMILY = "Roboto"  # for the Latin letters that a font of another script lacks


def make_network_seed(request: SeedRequest, scripts: Scripts, own_lines: Sequence[str], folder: Path) -> None:
    """The user's `own_lines` join the LM and the vocabulary, and the last layer is fitted to their fonts."""
    language, options = request.language, request.options
    glyphs = {name: glyph_name(scripts.shape(name)) for name in _names(language, scripts, own_lines)}
    hmms = dict.fromkeys(glyphs.values(), _hmm(_ONWARD)) | {glyphs[" "]: _hmm(_ONWARD_IN_SPACE)}
    lang = glyph_lang(glyphs, hmms, folder)
    tree = Tree.monophone(lang.topology, lang.lists("sets"))
    transitions = Transitions.untrained(lang.topology, tree)
    write_bytes(folder / "tree", tree.to_bytes())

    rng = random.Random(0)
    lines = list(itertools.islice(made_up_lines(language), round(_LM_SHARE * options.lm_lines)))
    lines[::_MARKET_LINES] = [with_market_figures(line, rng) for line in lines[::_MARKET_LINES]]
    lines[1::_INITIALS_LINES] = [with_initials(line, rng) for line in lines[1::_INITIALS_LINES]]
    lines = [scripts.as_shown(line, language.base or language.code, rng) for line in lines]
    smaller = replace(options, lm_ngrams=max(round(_LM_SHARE * options.lm_ngrams), 1))
    lm = character_lm(lines, own_lines, language, lang, smaller, scripts.writing)
    weight = _LM_WEIGHT if language.wordlist or own_lines else _MADE_UP_LM_WEIGHT
    write_grammar(_weighted(lm, weight), lang.word_ids, folder / "G.fst")
    engine = request.compute.engine
    engine.make_graph(transitions, tree, lang, folder / "G.fst", folder / "HCLG.fst", self_loop_scale=1.0)

    own_words = (word.strip(scripts.signs) for line in own_lines for word in line.split())
    write_lines(folder / VOCABULARY, sorted({language.fold(word) for word in (*shown_words(language), *own_words)}))
    write_bytes(folder / SCRIPTS, scripts.path.read_bytes())
    model = GlyphNetworkModel(folder, lang, GlyphNetwork.read(scripts.network), transitions)
    if request.fonts:
        model = _fitted_to_fonts(model, language, request.fonts, lines)
    model.write_glyphs(folder)
    describe(folder, GlyphNetworkModel.FORMAT, language.code)


def _hmm(onward: float) -> Hmm:
    return tuple(State(state, ((state, 1 - onward), (state + 1, onward))) for state in (IN_GLYPH, AFTER_GLYPH))


def _names(language: Language, scripts: Scripts, own_lines: Sequence[str]) -> list[str]:
    """Of the language's glyphs. In a script of its own, it gets those of the script's other languages too."""
    characters = "".join(filter(scripts.knows, alphabet(language, own_lines) + ARROWS))
    if scripts.writing.is_plain:
        return sorted({*characters, *_IN_ANY_NEWS, *(_IN_FOREIGN_NAMES if "a" in language.letters else ())})
    own = scripts.writing.names(characters + scripts.signs + scripts.digits_of(language.base or language.code))
    shapes = set(map(scripts.shape, own))
    return own + [shape for shape in scripts.shapes if shape not in shapes]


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
        rendering = renderer(line[:LINE_LENGTH].strip(), font, model.scripts.knows, rng)
        example = finished(rendering, rendering.line.ink, model.network.rows, rng)
        if set(example.glyphs) <= outputs.of_character.keys():
            glyphs = [outputs.of_character[name] for name in example.glyphs]
            labelled.append(aligned(outputs.see(example.frames), outputs.layer, glyphs))
    return outputs.model_with(fitted(outputs.layer, list(filter(None, labelled))))
