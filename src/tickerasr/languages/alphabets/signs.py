"""Signs that a spelling uses as letters: a colon for length, figures for tones, `!` for a click.

A sign is a letter if it often stands where punctuation never does. docs/languages.md has the rules.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import regex

START, END = "start", "end"
JOINERS = "\u200c\u200d"
# Whether each may also open a word, and close one. Nothing would tell the others from punctuation there.
_EDGES = {
    **dict.fromkeys("@#|/$%&*+^~¸°¨¯‡≠", (START, END)),
    **dict.fromkeys(":·‧", (END,)),
    **dict.fromkeys("?!", (START,)),
    **dict.fromkeys(f".){JOINERS}", ()),
}
_OFTEN_BY_MISTAKE = ".?!/)"  # as when a space is left out
_CLICKS = "!|"
_OTHER_CLICKS = "#/‡≠"  # which open words for other reasons too
_IN_ANY_LANGUAGE = "·"
# Tone letters, and letters that Unicode would take for a styled form of others.
_NEVER_PUNCTUATION = regex.compile(r"(?![ʹ-ʽ])[\u02b0-\u02ff\u1d2c-\u1d6a\u1d9b-\u1dbf\ua700-\ua71f\ua789\ua78aⁿⁱำຳໜໝ]")
_FIGURES = "0123456789⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉"
_SIGN = f"[{regex.escape(''.join(_EDGES))}]"
_INSIDE = regex.compile(rf"(?<=[\p{{L}}\p{{M}}]['’ʼ]?){_SIGN}{{1,2}}(?=['’ʼ]?\p{{L}})")
_OPENING = regex.compile(rf"^\W*?({_SIGN}{{1,2}})\p{{L}}")
_AFTER_A_LETTER = regex.compile(rf"(?<=[\p{{L}}\p{{M}}]['’ʼ:]?)[{_FIGURES}]{{1,3}}(?![{_FIGURES}])")
_NO_WORD = regex.compile(
    r"(?i).*(?:://|www\.|\.(?:com|org|net)\b|@\w+\.\w{2,3}\b).*|\W*(?:\w{1,2}\.){2,}\w?\W*|[<\[].*"
)
# Of the words, at least.
_SHARE = 0.003
_SHARE_OF_MISTAKES = 0.01
_SHARE_OF_FIGURES = 0.02
_WELL_KNOWN = 8  # times those, where a word list shows how the language is spelled as a rule
_FEWEST_IF_WELL_KNOWN = 3
_MOST_CONSONANTS = 2  # figures. More are tones, which never open a word


@dataclass
class _Use:
    """Counts of words."""

    words: int = 0
    inside: Counter[str] = field(default_factory=Counter)
    opening: Counter[str] = field(default_factory=Counter)
    closing: Counter[str] = field(default_factory=Counter)
    before_a_stop: Counter[str] = field(default_factory=Counter)
    with_figures: int = 0
    figures: set[str] = field(default_factory=set)
    anywhere: set[str] = field(default_factory=set)

    def count(self, token: str, count: int) -> None:
        self.words += count
        self.anywhere.update(token)
        for match in _INSIDE.finditer(token):
            is_a_slip = match[0] == ".." or (match[0] in _OFTEN_BY_MISTAKE and token[match.end() :].istitle())
            if not is_a_slip and not (")" in match[0] and "(" in token):
                self.inside.update(dict.fromkeys(match[0], count))
        if opening := _OPENING.match(token):
            self.opening.update(dict.fromkeys(opening[1], count))
        self.closing[token[-1]] += count
        if token[-1] in ".,;":
            self.before_a_stop[token[-2:-1]] += count
        if figures := _AFTER_A_LETTER.findall(token):
            self.with_figures += count
            self.figures.update(*figures)


def signs_in(tokens: Mapping[str, int], *, is_well_known: bool) -> dict[str, list[str]]:
    """Each is a letter inside words, and at the edges that are listed for it."""
    use = _Use()
    for token, count in tokens.items():
        if token.isascii() and token.isalpha():
            use.words += count
        elif any(map(str.isalpha, token)) and not _NO_WORD.fullmatch(token):
            use.count(token, count)

    def is_often(count: int, share: float) -> bool:
        if is_well_known:
            return count >= max(_FEWEST_IF_WELL_KNOWN, _WELL_KNOWN * share * use.words)
        return count >= max(1, share * use.words)

    found = {
        sign
        for sign, count in use.inside.items()
        if sign in _IN_ANY_LANGUAGE or is_often(count, _SHARE_OF_MISTAKES if sign in _OFTEN_BY_MISTAKE else _SHARE)
    }
    # Where a keyboard lacks ¡, an exclamation opens with ! too.
    clicks = {c for c in _CLICKS if is_often(use.opening[c], _SHARE) and use.opening[c] > 2 * use.closing[c]}
    if clicks:
        found |= clicks | {sign for sign in _OTHER_CLICKS if use.opening[sign]}
    signs = {sign: _edges(sign, use) for sign in found}
    if is_often(use.with_figures, _SHARE_OF_FIGURES):
        signs |= dict.fromkeys(use.figures, (START, END) if len(use.figures) <= _MOST_CONSONANTS else (END,))
    if not is_well_known:
        signs |= dict.fromkeys(filter(_NEVER_PUNCTUATION.match, use.anywhere), (START, END))
    return {sign: list(edges) for sign, edges in sorted(signs.items())}


def _edges(sign: str, use: _Use) -> Iterable[str]:
    if sign == ")" and "(" not in use.anywhere:
        return START, END
    if sign == "?" and (use.before_a_stop[sign] or not use.closing["."]):
        return START, END
    return _EDGES[sign]
