"""Unicode CLDR's rules for spelling whole numbers, as ICU applies them (Unicode Technical Standard 35, part 3).

The rules come from unicode-rbnf's package. Its own engine drops parts of some numbers, so it isn't used.
"""

import bisect
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import unicode_rbnf

_FOLDER = Path(unicode_rbnf.__file__).with_name("rbnf")
_PART = re.compile(r"→→→|([←→=])([^←→=]*)\1|\$\((cardinal|ordinal),(.*?)\)\$")
_OPTIONAL = re.compile(r"\[(.*)\]")
_DEEPEST = 60  # rules within each other
_SOUND_UP_TO = {"zu": 9999}  # beyond that its rules give one wording to many numbers


class Unspellable(Exception):
    """The rules give up on the number, and would print its digits."""


class _Rule(NamedTuple):
    base: int
    divisor: int
    text: str


class _RuleSet(NamedTuple):
    rules: list[_Rule]
    special: dict[str, str]  # for negative numbers and fractions


@cache
def locales() -> set[str]:
    return {path.stem for path in _FOLDER.glob("*.xml")}


@cache
def rule_sets(locale: str) -> dict[str, _RuleSet]:
    root = ElementTree.parse(_FOLDER / f"{locale}.xml")
    return {element.attrib["type"]: _rule_set(element) for element in root.iter("ruleset")}


def spell(locale: str, name: str, value: int, depth: int = 0) -> str:
    rules = rule_sets(locale)[name].rules if name in rule_sets(locale) else []
    at = bisect.bisect(rules, value, key=lambda rule: rule.base) - 1
    if at < 0 or depth > _DEEPEST or value > _SOUND_UP_TO.get(locale, value):
        raise Unspellable
    rule = rules[at]
    # The rule for 21 would make "twenty-zero" of 30, so that goes to the rule before.
    if at and "→" in rule.text and value % rule.divisor == 0 and rule.base % rule.divisor:
        at -= 1
    return _apply(locale, name, at, value, depth)


def sign_words(locale: str, name: str) -> tuple[str, str]:
    """What is said before a negative number, and between a number and its decimals. Empty where it isn't so simple."""
    forms = {"-x": r"'?([^←→=$]+)→(?:%[\w%-]+)?→", "x.x": r"←(?:%[\w%-]+)?←([^←→=$]+)→(?:%[\w%-]+|→)?→"}
    found = (re.fullmatch(form, _special(locale, name, kind)) for kind, form in forms.items())
    minus, point = (match[1].replace("\u00ad", "").strip(" -\u200b").lower() if match else "" for match in found)
    return minus, point


def _special(locale: str, name: str, kind: str) -> str:
    """A rule set that only names another has that one's."""
    rules, special = rule_sets(locale)[name]
    text = special.get(kind) or special.get(kind.replace(".", ",")) or rules[0].text
    other = re.fullmatch("=%+(.*)=", text)
    return _special(locale, other[1], kind) if other else text


def _rule_set(element: ElementTree.Element) -> _RuleSet:
    found = _RuleSet([], {})
    for each in element.iter("rbnfrule"):
        text = (each.text or "").strip().removesuffix(";")
        number = each.attrib["value"].replace(",", "")
        if not number.isdecimal():
            found.special[each.attrib["value"]] = text
            continue
        base = int(number)
        radix = int(each.get("radix", "10").replace(",", ""))
        divisor = 1
        while divisor * radix <= base:
            divisor *= radix
        text = text.removeprefix("'")
        if _OPTIONAL.search(text) and base and base % divisor == 0:  # what is in brackets is left out of round numbers
            found.rules.append(_Rule(base, divisor, _OPTIONAL.sub("", text)))
            base += 1
        found.rules.append(_Rule(base, divisor, _OPTIONAL.sub(r"\1", text)))
    return found


def _apply(locale: str, name: str, at: int, value: int, depth: int) -> str:
    rule = rule_sets(locale)[name].rules[at]

    def part(match: re.Match[str]) -> str:
        if match[0] == "→→→":  # the rule before, whatever the remainder
            return _apply(locale, name, at - 1, value % rule.divisor, depth + 1)
        if match[3]:
            forms = dict(re.findall(r"(\w+)\{(.*?)\}", match[4]))
            return str(forms.get(plural_rule(locale, match[3])(value // rule.divisor), forms["other"]))
        if match[2] and not match[2].startswith("%"):
            raise Unspellable
        amount = {"←": value // rule.divisor, "→": value % rule.divisor, "=": value}[match[1]]
        return spell(locale, match[2].lstrip("%") or name, amount, depth + 1)

    if "ERROR" in rule.text or "???" in rule.text:
        raise Unspellable
    return _PART.sub(part, rule.text)


@cache
def plural_rule(locale: str, kind: str = "cardinal") -> Callable[[float], str]:
    import babel  # few languages need it

    try:
        found = babel.Locale.parse(locale)
    except (babel.UnknownLocaleError, ValueError):
        found = babel.Locale("en")
    return found.plural_form if kind == "cardinal" else found.ordinal_form
