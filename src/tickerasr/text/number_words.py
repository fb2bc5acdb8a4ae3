"""A whole number in words, by one of Unicode CLDR's rule sets or by a rule that a language file derives from one."""

from collections.abc import Callable
from functools import lru_cache

import regex
from unicode_rbnf import RbnfEngine

from tickerasr.errors import TickerAsrError
from tickerasr.text.language import Numbers

_BASE = "from"  # the key of a derived rule that is no pattern
_DEEPEST = 10  # rules that are derived from each other


@lru_cache
def _engine(locale: str) -> RbnfEngine:
    try:
        return RbnfEngine.for_language(locale)
    except ValueError:
        raise TickerAsrError(f"numbers.locale: CLDR has no rules for {locale!r}. Correct the language file.") from None


@lru_cache(maxsize=1 << 14)
def _spell(locale: str, rule: str, value: int) -> str:
    if rule not in _engine(locale).rulesets:
        raise TickerAsrError(f"[numbers]: CLDR has no rule set {rule!r} for {locale}. Correct the language file.")
    for rules in ([rule], None):
        try:
            text = _engine(locale).format_number(value, ruleset_names=rules).text
        except Exception:  # the library has gaps in rarely used rule sets, and no exception class for them
            continue
        return str(text).replace("\u00ad", "").replace("\u200b", " ").replace("-", " ").lower()
    return " ".join(_spell(locale, rule, int(digit)) for digit in str(value)) if value > 9 else ""


def say(value: int, rule: str, style: Numbers, depth: int = 0) -> str:
    rule, _, ending = (rule or style.cardinal).partition(":")
    if depth > _DEEPEST:
        raise TickerAsrError(f"[numbers.rules]: {rule} is derived from itself. Correct the language file.")
    if rule in style.rules:
        patterns = dict(style.rules[rule])
        words = rewritten(say(value, patterns.pop(_BASE, ""), style, depth + 1), patterns)
    else:
        words = _spell(style.locale, rule, value)
    return rewritten(f" {words[:-1] + ending if ending else words} ", style.replace).strip()


def rewritten(text: str, patterns: dict[str, str]) -> str:
    for pattern, replacement in patterns.items():
        text = _compiled(pattern).sub(replacement, text)
    return text


_compiled = lru_cache(maxsize=None)(regex.compile)


def counted_form(digits: str, is_fraction: bool, style: Numbers) -> int:
    """Which of a unit's forms goes with a number."""
    if style.plurals:
        category = _plural_rule(style.locale)(float(f"{digits[-9:]}.5") if is_fraction else int(digits[-9:]))
        return style.plurals.index(category) if category in style.plurals else len(style.plurals)
    if is_fraction:
        return 1
    if not style.slavic_plurals:
        return int(digits != "1")
    last = 0 if 11 <= int(digits[-2:]) <= 14 else int(digits[-1])
    return 0 if last == 1 else 1 if 2 <= last <= 4 else 2


@lru_cache
def _plural_rule(locale: str) -> Callable[[float], str]:
    import babel  # few languages need it

    try:
        return babel.Locale.parse(locale).plural_form
    except (babel.UnknownLocaleError, ValueError):
        return babel.Locale("en").plural_form


def other_forms(style: Numbers) -> dict[str, list[str]]:
    """Each word that numbers are spelled with, and the other words that a speaker may say in its place."""
    found: dict[str, list[str]] = {word: list(others) for word, others in style.variants.items()}
    kinds = [(style.cardinal, style.cardinal_variants), (style.ordinal, style.ordinal_variants)]
    values = [*range(20), *range(20, 100, 10), *range(100, 1000, 100), 21, 1000, 2000, 5000, 10**6, 5 * 10**6]
    for rule, others in (kind for kind in kinds if kind[0] and style.locale):
        for value in values:
            forms = [words.split()[-1] for each in (rule, *others) if (words := say(value, each, style))]
            for form in forms:
                found.setdefault(form, []).extend(forms)
    return {word: sorted(set(others) - {word}) for word, others in found.items()}
