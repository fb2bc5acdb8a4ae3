"""A whole number in words, by one of Unicode CLDR's rule sets or by a rule that a language file derives from one."""

import contextlib
from functools import lru_cache

import regex

from tickerasr.errors import TickerAsrError
from tickerasr.languages.numbers.cldr_rules import Unspellable, locales, plural_rule, rule_sets, spell
from tickerasr.languages.numbers.style import Numbers

UNSAID = "ʬ"  # a letter of no language, which stands for the unknown word until the text is cut into words
PLAIN_RULES = ("spellout-numbering", "spellout-cardinal", "spellout-cardinal-masculine")
_BASE = "from"  # the key of a derived rule that is no pattern
_DEEPEST = 10  # rules that are derived from each other


@lru_cache(maxsize=1 << 14)
def _spell(locale: str, rule: str, value: int) -> str:
    """Where a rule set gives up, the plain number is said."""
    if locale not in locales():
        raise TickerAsrError(f"numbers.locale: CLDR has no rules for {locale!r}. Correct the language file.")
    if rule not in rule_sets(locale):
        raise TickerAsrError(f"[numbers]: CLDR has no rule set {rule!r} for {locale}. Correct the language file.")
    for name in (rule, *PLAIN_RULES):
        with contextlib.suppress(Unspellable):
            return spell(locale, name, value).replace("\u00ad", "").replace("\u200b", " ").replace("-", " ").lower()
    return UNSAID


def say(value: int, rule: str, style: Numbers, depth: int = 0) -> str:
    rule, _, ending = (rule or style.cardinal).partition(":")
    if depth > _DEEPEST:
        raise TickerAsrError(f"[numbers.rules]: {rule} is derived from itself. Correct the language file.")
    if rule in style.rules:
        patterns = dict(style.rules[rule])
        words = rewritten(say(value, patterns.pop(_BASE, ""), style, depth + 1), patterns)
    else:
        words = _spell(style.locale, rule, value)
    if UNSAID in words:
        return UNSAID
    return rewritten(f" {words[:-1] + ending if ending else words} ", style.replace).strip()


def rewritten(text: str, patterns: dict[str, str]) -> str:
    for pattern, replacement in patterns.items():
        text = _compiled(pattern).sub(replacement, text)
    return text


_compiled = lru_cache(maxsize=None)(regex.compile)


def counted_form(digits: str, is_fraction: bool, style: Numbers) -> int:
    """Which of a unit's forms goes with a number."""
    if style.plurals:
        category = plural_rule(style.locale)(float(f"{digits[-9:]}.5") if is_fraction else int(digits[-9:]))
        return style.plurals.index(category) if category in style.plurals else len(style.plurals)
    if is_fraction:
        return 1
    if not style.slavic_plurals:
        return int(digits != "1")
    last = 0 if 11 <= int(digits[-2:]) <= 14 else int(digits[-1])
    return 0 if last == 1 else 1 if 2 <= last <= 4 else 2


def other_forms(style: Numbers) -> dict[str, list[str]]:
    """Each word that numbers are spelled with, and the other words that a speaker may say in its place."""
    found: dict[str, list[str]] = {word: list(others) for word, others in style.variants.items()}
    kinds = [(style.cardinal, style.cardinal_variants), (style.ordinal, style.ordinal_variants)]
    values = [*range(20), *range(20, 100, 10), *range(100, 1000, 100), 21, 1000, 2000, 5000, 10**6, 5 * 10**6]
    for rule, others in (kind for kind in kinds if kind[0] and style.locale):
        for value in values:
            said = (say(value, each, style) for each in (rule, *others))
            forms = [words.split()[-1] for words in said if words not in ("", UNSAID)]
            for form in forms:
                found.setdefault(form, []).extend(forms)
    return {word: sorted(set(others) - {word}) for word, others in found.items()}
