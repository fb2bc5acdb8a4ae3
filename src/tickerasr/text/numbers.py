"""Numbers, dates, times and amounts, as they are said. The spelling-out itself is Unicode CLDR's."""

import re
from functools import lru_cache

from unicode_rbnf import RbnfEngine

from tickerasr.errors import TickerAsrError
from tickerasr.text.language import Language

_LONGEST = 12  # digits; anything longer is an identifier, and is read digit by digit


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
    try:
        text = _engine(locale).format_number(value, ruleset_names=[rule]).text
    except Exception:  # the library has gaps in rarely used rule sets, and no exception class for them
        text = _engine(locale).format_number(value).text
    return str(text).replace("\u00ad", "").replace("-", " ")


class NumberSpeller:
    def __init__(self, language: Language) -> None:
        self.style = style = language.numbers
        self._joins_suffix = language.apostrophe == "drop"
        group = "," if style.decimal_mark == "." else r"\."
        signs = "|".join(map(re.escape, sorted(style.units, key=len, reverse=True))) or "(?!)"
        self._date = re.compile(r"(?<![\d.])(\d{1,2})([./])(\d{1,2})\2(\d{4})(?!\d)|(?<!\d)(\d{4})-(\d\d)-(\d\d)(?!\d)")
        self._time = re.compile(r"(?<![\d:])([01]?\d|2[0-4]):([0-5]\d)(?![\d:])")
        self._number = re.compile(
            rf"(?P<minus>(?<!\S)[-−])?(?:(?P<sign>(?!\w)(?:{signs})) ?)?"
            rf"(?P<whole>[1-9]\d{{0,2}}(?:(?:{group}\d{{3}})+|(?: \d{{3}})+)(?!\d)|\d+)(?:[.,](?P<fraction>\d+))?"
            rf"(?: ?(?P<unit>{signs})(?!\w)|(?P<dot>\.(?= +\w))|(?P<joint>['-]?)(?P<suffix>[^\W\d_]+))?"
            r"(?=\.? *(?P<next>[^\W\d_]*))"
        )

    def expand(self, text: str) -> str:
        """Lower-case `text` with its numbers in words."""
        if not self.style.locale or not any(map(str.isdecimal, text)):
            return text
        text = self._time.sub(self._say_time, self._date.sub(self._say_date, text))
        return self._number.sub(self._say_number, text)

    def say(self, value: int, rule: str = "") -> str:
        rule, _, ending = (rule or self.style.cardinal).partition(":")
        words = _spell(self.style.locale, rule, value)
        words = f" {words[:-1] + ending if ending else words} "
        for written, spoken in self.style.replace.items():
            words = re.sub(written, spoken, words)
        return words.strip()

    def forms(self) -> dict[str, list[str]]:
        """Each word that numbers are spelled with, and the other words that a speaker may say in its place."""
        style = self.style
        found: dict[str, list[str]] = {word: list(others) for word, others in style.variants.items()}
        kinds = [(style.cardinal, style.cardinal_variants), (style.ordinal, style.ordinal_variants)]
        values = [*range(20), *range(20, 100, 10), *range(100, 1000, 100), 1000, 2000, 5000, 10**6, 5 * 10**6]
        for rule, others in (kind for kind in kinds if kind[0] and style.locale):
            for value in values:
                usual = self.say(value, rule).split()[-1]
                found.setdefault(usual, []).extend(self.say(value, other).split()[-1] for other in others)
        return {word: sorted(set(others) - {word}) for word, others in found.items()}

    def _say_digits(self, digits: str, rule: str = "") -> str:
        if len(digits) > _LONGEST or (len(digits) > 1 and int(digits[0]) == 0):
            return " ".join(self.say(int(digit)) for digit in digits)
        return self.say(int(digits), rule)

    def _say_date(self, match: re.Match[str]) -> str:
        style = self.style
        day, month, year = map(int, match.group(1, 3, 4) if match[1] else match.group(7, 6, 5))
        if match[1] and (month > 12 or (style.month_first and day <= 12)):
            day, month = month, day
        if not (1 <= day <= 31 and 1 <= month <= len(style.months)):
            return re.sub(r"\D", " , ", match[0])
        # The year stays in digits for the next pass, where the word after it may choose its form.
        return " " + style.date.format(day=self.say(day, style.day), month=style.months[month - 1], year=year)

    def _say_time(self, match: re.Match[str]) -> str:
        return f" {self.say(int(match[1]))}" + (f" {self._say_digits(match[2])}" if int(match[2]) else "")

    def _say_number(self, match: re.Match[str]) -> str:
        style, digits = self.style, re.sub(r"\D", "", match["whole"])
        unit, suffix = match["sign"] or match["unit"], match["suffix"] or ""
        rule = "" if unit or match["fraction"] else self._rule(match, digits)
        words = self._say_digits(digits, rule)
        if fraction := match["fraction"]:
            parts = list(fraction) if style.decimal_digits else [fraction]
            words = " ".join([words, style.decimal_word, *map(self._say_digits, parts)])
        if match["minus"]:
            words = f"{style.minus} {words}"
        if unit:
            forms = style.units[unit]
            words = forms[min(self._plural(digits, bool(fraction)), len(forms) - 1)].format(words)
        if suffix and suffix not in style.suffixes:
            return f" {words}{'' if match['joint'] == chr(39) and self._joins_suffix else ' '}{suffix} "
        return f" {words}" if match.string[match.end() : match.end() + 1] == "'" else f" {words} "

    def _rule(self, match: re.Match[str], digits: str) -> str:
        style = self.style
        year = len(match["whole"]) == 4 and 1100 <= int(digits) < 2100
        if rule := style.suffixes.get(match["suffix"]) or (year and style.years_before.get(match["next"])):
            return rule
        if len(digits) <= 2 and match["next"] in style.months and style.day:
            return style.day
        if match["dot"] and style.ordinal_dot and len(digits) <= 4:
            return style.ordinal
        return style.year if year else ""

    def _plural(self, digits: str, fractional: bool) -> int:
        """Which of a unit's forms goes with the number: the one for 1, for a few, or for many."""
        if fractional:
            return 1
        if not self.style.slavic_plurals:
            return int(digits != "1")
        last = 0 if 11 <= int(digits[-2:]) <= 14 else int(digits[-1])
        return 0 if last == 1 else 1 if 2 <= last <= 4 else 2
