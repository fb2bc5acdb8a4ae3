"""Numbers, dates, times and amounts, as they are said."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import regex

from tickerasr.languages.language import Language
from tickerasr.languages.numbers import forms as number_forms
from tickerasr.languages.numbers.words import UNSAID, counted_form, say
from tickerasr.spacing import IDEOGRAPH

ROMAN = "ʀ"  # a suffix that marks a number as having been a Roman numeral
_LONGEST = 12  # digits; anything longer is an identifier, and is read digit by digit, unless it is round
_LARGEST = 18  # digits
_MANY = "1000000"  # a number that takes the form of a unit which follows a scale
_LETTERS = r"[\p{L}\p{M}]"
_DATE = regex.compile(r"(?<![\d.])(\d{1,2})([./])(\d{1,2})\2(\d{4})(?!\d)|(?<!\d)(\d{4})-(\d\d)-(\d\d)(?!\d)")
_BARE_POINT = regex.compile(r"(?<![^\s(\p{Sc}-])\.(?=\d)")
_HOURS = r"([01]?\d|2[0-4])"
_MINUTES = r"([0-5]\d)"


class NumberSpeller:
    def __init__(self, language: Language) -> None:
        self.style = style = language.numbers
        self._symbols = language.symbols
        self._joins_suffix = language.apostrophe == "drop"
        group = "," if style.decimal_mark == "." else r"\."
        signs = "|".join(map(regex.escape, sorted(style.units, key=len, reverse=True))) or "(?!)"
        scales = "|".join(style.scales) or "(?!)"
        time = rf"(?<![\d:]){_HOURS}:{_MINUTES}(?![\d:])"
        # Where a comma marks the fraction, 20.45 is a time, unless it is an amount after all.
        dotted = rf"(?<![\d.,]|(?:{signs}) ?){_HOURS}\.{_MINUTES}(?!\d|[.,]\d| ?(?:{signs}|{scales})(?!\w))"
        self._time = regex.compile(f"(?|{time}|{dotted})" if style.decimal_mark == "," else time)
        self._number = regex.compile(
            rf"(?P<minus>(?<![^\s(=])[-–]|(?<!\d)−|(?<=\p{{Han}})-)?(?:(?P<sign>(?!\w)(?:{signs})) ?)?"
            rf"(?P<whole>[1-9]\d{{0,2}}(?:(?:(?:,\d\d)*{group}\d{{3}})+|(?:[ ']\d{{3}})+)(?!\d)|\d+)"
            r"(?:[.,](?P<fraction>\d+))?"
            rf"(?: ?(?P<scale>{scales})(?!\w))?"
            rf"(?: ?(?P<unit>{signs})(?!\w)|(?P<dot>\.(?= +\w))|(?P<joint>['-]?|\.(?=[ºª]|er))(?P<suffix>{_LETTERS}+))?"
            rf"(?=(?P<stop>\.?) *(?P<next>{_LETTERS}*))"
        )

    def expand(self, text: str) -> str:
        """Lower-case `text`, whose digits are ASCII, with its numbers in words."""
        style = self.style
        if not any(map(str.isdecimal, text)):
            return text
        text = _DATE.sub(self._say_date, text)
        text = number_forms.with_telephones(text) if style.locale else text
        text = number_forms.with_ranges(number_forms.with_fractions(text, style), style)
        text = number_forms.with_operators(text, self._symbols)
        if style.locale:
            text = _BARE_POINT.sub("0.", text) if style.decimal_mark == "." else text
            text = self._number.sub(self._say_number, self._time.sub(self._say_time, text))
        else:
            text = number_forms.whole_figures_only(text)
        return number_forms.with_stray_units(text, self._symbols, style)

    def say(self, value: int, rule: str = "") -> str:
        return say(value, rule, self.style)

    def _say_digits(self, digits: str, rule: str = "") -> str:
        is_an_amount = len(digits) <= _LONGEST or (len(digits) <= _LARGEST and digits.endswith("000"))
        if not is_an_amount or (len(digits) > 1 and int(digits[0]) == 0):
            return " ".join(self.say(int(digit)) for digit in digits)
        return self.say(int(digits), rule)

    def _say_date(self, match: regex.Match[str]) -> str:
        style = self.style
        day, month, year = map(int, match.group(1, 3, 4) if match[1] else match.group(7, 6, 5))
        if match[1] and (month > 12 or (style.month_first and day <= 12)):
            day, month = month, day
        if not (1 <= day <= 31 and 1 <= month <= len(style.months)):
            return regex.sub(r"\D", " , ", match[0])
        # The year stays in digits for the next pass, where what follows it may choose its form.
        dot = "." if style.year_dot and not match.string.startswith(".", match.end()) else ""
        return " " + style.date.format(day=self.say(day, style.day), month=style.months[month - 1], year=f"{year}{dot}")

    def _say_time(self, match: regex.Match[str]) -> str:
        minutes = f" {self._say_digits(match[2])}" if int(match[2]) else ""
        return f" {self.say(int(match[1]))}{minutes}{_space_after(match)}"

    def _say_number(self, match: regex.Match[str]) -> str:
        style = self.style
        suffix = match["suffix"] or ""
        words = self._say_amount(match)
        if match["minus"]:
            words = f"{style.minus or UNSAID} {words}"
        words = UNSAID if UNSAID in words else words
        if suffix and suffix not in style.suffixes and suffix != ROMAN:
            return f" {words}{chr(39) if match['joint'] == chr(39) and self._joins_suffix else ' '}{suffix} "
        return f" {words}{_space_after(match)}"

    def _say_amount(self, match: regex.Match[str]) -> str:
        style = self.style
        digits = regex.sub(r"\D", "", match["whole"])
        fraction = match["fraction"] or ""
        sign = match["sign"] or match["unit"]
        scale = match["scale"]
        if scale:
            forms = next(forms for pattern, forms in style.scales.items() if regex.fullmatch(pattern, scale))
            words = self._counted(digits, fraction, forms or [f"{{}} {scale}"])
            if not sign:
                return words
            return _form(style.units[sign], counted_form(_MANY, False, style)).format(f"{words} {style.after_scale}")
        if not sign and fraction:
            return self._say_decimal(digits, fraction)
        if not sign:
            return self._say_digits(digits, self._rule(match, digits))
        if style.cents and len(fraction) == 2 and int(digits) and unicodedata.category(sign[0]) == "Sc":
            whole = self._counted(digits, "", style.units[sign])
            return style.cents.format(whole=whole, cents=self.say(int(fraction))) if int(fraction) else whole
        return self._counted(digits, fraction, style.units[sign])

    def _counted(self, digits: str, fraction: str, forms: Sequence[str]) -> str:
        """The number and what it counts, each in the form that goes with the other."""
        form = _form(forms, counted_form(digits, bool(fraction), self.style))
        if fraction:
            return form.format(self._say_decimal(digits, fraction))
        noun = form.partition("{}")[2].strip().removeprefix("de ")
        return form.format(self._say_digits(digits, self._agreeing(noun)))

    def _say_decimal(self, digits: str, fraction: str) -> str:
        style = self.style
        if len(fraction) < len(style.fractions):
            wholes = self._counted(digits, "", style.fractions[0])
            return f"{wholes} {self._counted(str(int(fraction)), '', style.fractions[len(fraction)])}"
        parts = list(fraction) if style.decimal_digits else [fraction]
        return " ".join([self._say_digits(digits), style.decimal_word or UNSAID, *map(self._say_digits, parts)])

    def _rule(self, match: regex.Match[str], digits: str) -> str:
        style = self.style
        is_year = len(match["whole"]) == 4 and 1100 <= int(digits) < 2100 and not match["minus"]
        following = match["suffix"] or match["next"]
        ideograph = following[:1] if IDEOGRAPH.match(following) else ""
        before = style.years_before.get(match["next"]) or style.years_before.get(ideograph)
        rule = style.suffixes.get(match["suffix"]) or (is_year and before)
        if rule:
            return rule
        if len(digits) <= 2 and match["next"] in style.months and style.day:
            return style.day
        if is_year and style.year_dot and (match["dot"] or match["stop"]):
            return style.year_dot
        if match["suffix"] == ROMAN or (match["dot"] and style.ordinal_dot and len(digits) <= 4):
            usual = (match["suffix"] == ROMAN and style.roman) or style.ordinal
            return self._agreeing(f".{match['next']}") or usual
        if is_year:
            return style.year
        return "" if match["dot"] or match["stop"] else self._agreeing(match["suffix"] or match["next"])

    def _agreeing(self, following: str) -> str:
        """The rule for a number before these words. A dot before them asks for an ordinal's."""
        return _first_rule(following.partition(" ")[0], tuple(self.style.before.items()))


@lru_cache(maxsize=1 << 12)
def _first_rule(word: str, rules: tuple[tuple[str, str], ...]) -> str:
    return next((rule for pattern, rule in rules if regex.fullmatch(pattern, word)), "")


def _form(forms: Sequence[str], number: int) -> str:
    return forms[min(number, len(forms) - 1)]


def _space_after(match: regex.Match[str]) -> str:
    """None before an apostrophe, which joins an ending."""
    return "" if match.string[match.end() : match.end() + 1] == "'" else " "
