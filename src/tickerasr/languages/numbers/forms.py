"""Figures that are more than one number: telephone numbers, ranges and fractions. And signs that no rule has said."""

import unicodedata
from collections.abc import Container

import regex

from tickerasr.languages.numbers.style import Numbers
from tickerasr.languages.numbers.words import UNSAID, counted_form, say

_TELEPHONE = regex.compile(
    r"(?<![\d.,/+-])(?:"
    r"\+\d{1,3}(?:[ .-]?\(?\d{1,4}\)?){2,6}"  # with the country's code
    r"|(?:1[ -])?(?:\(\d{3}\) ?|\d{3}[.-])\d{3}[.-]\d{4}"
    r"|\(?0\d{1,4}\)?(?:[ ./-]\d{2,8}){1,4}"  # with the 0 of a trunk call
    r"|(?P<short>\d{3}-\d{4})|\d{3}-\d\d-\d\d"
    r")(?![\d-]|[.,]\d)"
)
_FEWEST_DIGITS = 7  # of a telephone number
_DASH = regex.compile(
    r"(?<![\d.,:/-])(?P<first>\d[\d.,:]{0,15}+)(?P<unit> ?[%°\p{Sc}])?(?P<dash>[-–—−~～〜]| [–—~] )"
    r"(?=\p{Sc}?(?P<second>\d(?:[\d.,:]{0,15}\d)?)(?![\d/]|-\d))"
)
_VULGAR = regex.compile(r"[¼-¾⅐-⅞]")
_FRACTION = regex.compile(r"(?<![\d.,/])(?:(\d{1,4})[ -])?(\d{1,3})([/⁄])(\d{1,4})(?![\d/]|[.,]\d)")
_DENOMINATORS = {*range(2, 11), 12, 16, 20, 32, 64, 100, 1000}  # with any other, 9/11 is a date and 19/20 a season
_POWER = regex.compile(r"\d[\d.,]{0,20}(?:[⁰¹²³⁴-⁹⁻]+|\^-?\d+)")
_OPERATOR = regex.compile(r"(?<=\d ?)[+×÷±=](?= ?\d)|(?<![\w+])[+±](?=\d)|(?<=\d)\+")
_UNIT = regex.compile(r"[%‰°\p{Sc}]")
_GROUPED = regex.compile(r"(?<![\w.,])[1-9]\d{0,2}(?: \d{3})+(?!\w)")
_NOT_WHOLE = regex.compile(r"(?:(?<![^\s(])[-−–]\d+|(?<!\d)\d++(?=[.,]\d))(?:[.,]\d+)*")


def with_plain_fractions(text: str) -> str:
    """So that 2½ is not taken for 21/2. A power has no words in any language."""
    text = _VULGAR.sub(lambda match: " " + unicodedata.normalize("NFKC", match[0]), text)
    return _POWER.sub(f" {UNSAID} ", regex.sub(r"(?<=\d)  (?=\d+⁄)", " ", text))


def with_telephones(text: str) -> str:
    """Their digits stand apart, to be said one by one."""

    def apart(match: regex.Match[str]) -> str:
        digits = regex.findall(r"\d", match[0])
        is_a_range = match["short"] and match[0][4] != "0" and digits[2] in "05" and digits[-1] == "0"
        if len(digits) < _FEWEST_DIGITS or is_a_range:
            return match[0]
        return f" {'+' if match[0].startswith('+') else ''}{' ; '.join(digits)} ; "

    return _TELEPHONE.sub(apart, text)


def with_ranges(text: str, style: Numbers) -> str:
    """A range rises. Other pairs are scores and codes, in which the dash is not said."""

    def worded(match: regex.Match[str]) -> str:
        first = _size(match["first"])
        second = _size(match["second"])
        is_a_short_year = len(match["first"]) == 4 and len(match["second"]) == 2 and second > first % 100
        is_of_times = ":" in match["first"] and ":" in match["second"]
        if not (second > first or is_a_short_year or is_of_times):
            return f"{match['first']}{match['unit'] or ''} ; "
        return f"{match['first']}{match['unit'] or ''} {style.range or UNSAID} ; "

    return _DASH.sub(worded, text)


def _size(figure: str) -> float:
    """Near enough to tell which of two is the larger."""
    whole, *fraction = regex.split("[.,:]", regex.sub(r"[.,](?=\d{3}(?!\d))", "", figure))
    return float(f"{whole}.{''.join(fraction)}")


def with_fractions(text: str, style: Numbers) -> str:
    def worded(match: regex.Match[str]) -> str:
        whole, top, slash, bottom = match.groups()
        if slash == "/" and not (0 < int(top) < int(bottom) and int(bottom) in _DENOMINATORS and bottom[0] != "0"):
            return match[0]
        said = _fraction(whole, f"{int(top)}/{int(bottom)}", style)
        return f" {UNSAID if UNSAID in said else said} "

    return _FRACTION.sub(worded, text)


def _fraction(whole: str | None, figure: str, style: Numbers) -> str:
    if not style.locale:
        return UNSAID
    if whole:
        pattern = style.common_fractions.get(f"+{figure}") or style.mixed_number or UNSAID
        return pattern.format(whole=say(int(whole), "", style), part=_fraction(None, figure, style))
    if figure in style.common_fractions or not style.fraction:
        return style.common_fractions.get(figure, UNSAID)
    top, bottom = figure.split("/")
    pattern = style.fraction[min(counted_form(top, False, style), len(style.fraction) - 1)]
    parts = {"top": say(int(top), "", style), "bottom": say(int(bottom), "", style)}
    return pattern.format(**parts, ordinal=say(int(bottom), style.ordinal, style))


def with_operators(text: str, known: Container[str]) -> str:
    """Those that the language has words for stand apart, for its `symbols` to say."""
    return _OPERATOR.sub(lambda match: f" {match[0] if match[0] in known else UNSAID} ", text)


def with_stray_units(text: str, known: Container[str], style: Numbers) -> str:
    """Once the numbers are in words. A sign that is left stood too far from its number, or has no name."""

    def worded(match: regex.Match[str]) -> str:
        forms = style.units.get(match[0]) or [UNSAID]
        return match[0] if match[0] in known else f" {forms[-1].format('')} "

    return _UNIT.sub(worded, text)


def whole_figures_only(text: str) -> str:
    """For a language that has no words for numbers. A whole number stays a figure, which a lexicon may have."""
    return _NOT_WHOLE.sub(f" {UNSAID} ", _GROUPED.sub(lambda match: match[0].replace(" ", ""), text))
