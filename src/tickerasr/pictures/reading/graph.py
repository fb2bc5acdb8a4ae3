"""A reader's graph: glyph HMMs, a lexicon from glyphs to characters, and a character LM."""

import itertools
from collections.abc import Mapping, Sequence
from pathlib import Path

from tickerasr.kaldi.formats import topology
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lexicon import SILENCE, UNKNOWN, Dictionary, Pronunciation
from tickerasr.kaldi.hmm.prepare_lang import LangOptions, prepare_lang
from tickerasr.languages.language import Language
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.mix import interpolate
from tickerasr.languages.lm.model import NgramModel
from tickerasr.languages.lm.prune import prune
from tickerasr.pictures.glyphs.alphabet import PICTURE, UNSTRESSED, token
from tickerasr.pictures.glyphs.marks import parted
from tickerasr.pictures.glyphs.scripts import Scripts
from tickerasr.pictures.reading.options import GlyphOptions


def glyph_lang(glyphs: Mapping[str, str], hmms: Mapping[str, topology.Hmm], folder: Path) -> Lang:
    """A lang in which each character is a word of one glyph. `glyphs` names them, and `hmms` goes by those names."""
    lexicon = {token(character): [Pronunciation((name,))] for character, name in glyphs.items() if name in hmms}
    lexicon[UNKNOWN] = lexicon.get(PICTURE) or [Pronunciation((glyphs[" "],))]
    dictionary = Dictionary(lexicon, [[name] for name in sorted(hmms)], [[SILENCE]])
    prepare_lang(dictionary, LangOptions(silence_probability=0.0), folder, {**hmms, SILENCE: topology.left_to_right(1)})
    return Lang(folder)


def character_lm(
    lines: Sequence[str],
    own_lines: Sequence[str],
    language: Language,
    lang: Lang,
    options: GlyphOptions,
    scripts: Scripts,
) -> NgramModel:
    """A model of the glyphs of `lines` and the user's `own_lines` in equal parts, both as written and in capitals."""
    vocabulary = lang.words[1 : lang.word_ids["#0"]]

    def word_for(glyph: str) -> str:
        return token(glyph) if token(glyph) in lang.word_ids else parted(glyph)[0]

    def model(part: Sequence[str]) -> NgramModel:
        shouted = (part[::2] if len(part) > 5000 else part) if scripts.shows_case else ()
        both = itertools.chain(part, (language.upper(line).translate(UNSTRESSED) for line in shouted))
        corpus = Corpus.of(list(map(word_for, scripts.writing.drawn(f" {line} "))) for line in both)
        return estimate(corpus, options.lm_order, vocabulary)

    models = [model(part) for part in (lines, own_lines) if part]
    return prune(interpolate(models, [1, 1]) if len(models) > 1 else models[0], max_ngrams=options.lm_ngrams)
