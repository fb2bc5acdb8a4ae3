"""Splitting words into units, each of which ends in @@ unless it ends its word."""

import io
from collections.abc import Callable, Iterable, Mapping, Sequence

import sentencepiece

from tickerasr.kaldi.formats.lexicon import CONTINUES, is_noise
from tickerasr.languages.language import Language
from tickerasr.languages.lm.stems import Stemmer, similarity_stems

UNITS = ("words", "sentencepiece", "suffixes", "similarity", "characters")
_WORD_END = "\u2581"  # sentencepiece's mark
_PRIVATE = 0xE000  # digraphs stand in as single private-use characters, so that no piece ends inside one
_LONGEST_UNIT = 40  # letters


def split_words(counts: Mapping[str, int], units: str, size: int, language: Language) -> dict[str, list[str]]:
    """The units of each word. `size` is the number of sentencepiece's pieces. Tags such as <unk> stay whole.

    A word with a count of 0 is split like the rest, but nothing is learnt from it.
    """
    words = {word: count for word, count in counts.items() if not is_noise(word) and language.pronounce(word)}
    parts: Mapping[str, Sequence[str]]
    if units == "sentencepiece":
        parts = _pieces(words, size, language) if any(words.values()) else {}
    elif units == "characters":
        parts = {word: language.graphemes(word) for word in words}
    else:
        seen = [word for word, count in words.items() if count]
        stemmer = Stemmer(language, seen)
        stems = {word: stemmer(word) for word in words} | (
            similarity_stems(seen, language) if units == "similarity" else {}
        )
        parts = {word: [stem, word[len(stem) :]] for word, stem in stems.items()}
    return {word: _marked(parts.get(word, [word]), language) for word in counts}


def letter_units(language: Language) -> set[str]:
    """With these in its vocabulary, a subword system can spell any word."""
    return {letter + mark for letter in (*language.letters, *language.digraphs) for mark in ("", CONTINUES)}


def has_subwords(words: Iterable[str]) -> bool:
    return any(word.endswith(CONTINUES) for word in words)


def cheapest_split(word: str, cost: Callable[[str], float | None]) -> list[str] | None:
    """The word in the units that `cost` knows, or None if they can't spell it."""
    best: list[tuple[float, list[str]] | None] = [(0.0, [])]
    for end in range(1, len(word) + 1):
        options = []
        for start in range(max(end - _LONGEST_UNIT, 0), end):
            unit = word[start:end] + CONTINUES * (end < len(word))
            before = best[start]
            price = cost(unit) if before else None
            if before and price is not None:
                options.append((before[0] + price, [*before[1], unit]))
        best.append(min(options, default=None))
    return best[-1] and best[-1][1]


def _marked(parts: Sequence[str], language: Language) -> list[str]:
    """A part with no sound, such as an apostrophe, joins the one before it, or else the next."""
    units: list[str] = []
    for part in filter(None, parts):
        if units and not (language.pronounce(part) and language.pronounce(units[-1])):
            units[-1] += part
        else:
            units.append(part)
    return [unit + CONTINUES for unit in units[:-1]] + units[-1:]


def _pieces(counts: Mapping[str, int], size: int, language: Language) -> dict[str, list[str]]:
    stand_ins = {digraph: chr(_PRIVATE + at) for at, digraph in enumerate(language.digraphs)}
    back = str.maketrans({mark: digraph for digraph, mark in stand_ins.items()} | {_WORD_END: ""})
    coded = ["".join(stand_ins.get(unit, unit) for unit in language.graphemes(word)) for word in counts]
    model = io.BytesIO()
    sentencepiece.SentencePieceTrainer.train(
        sentence_iterator=(f"{word}\t{count}" for word, count in zip(coded, counts.values(), strict=True) if count),
        model_writer=model, input_format="tsv", model_type="bpe", character_coverage=1.0,
        vocab_size=max(size, len(set("".join(coded))) + 8), hard_vocab_limit=False, treat_whitespace_as_suffix=True,
        normalization_rule_name="identity", split_by_unicode_script=False, num_threads=1, minloglevel=2,
    )  # fmt: skip
    found = sentencepiece.SentencePieceProcessor(model_proto=model.getvalue()).encode(coded, out_type=str)
    return {word: [piece.translate(back) for piece in pieces] for word, pieces in zip(counts, found, strict=True)}
