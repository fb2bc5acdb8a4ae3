"""How Unicode CLDR writes and says a language's numbers, as the [numbers] of a language file."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from tickerasr.languages.numbers.cldr_rules import locales, rule_sets, sign_words
from tickerasr.languages.numbers.words import PLAIN_RULES

_LOCALES = {"zh_Hant": "zh_Hant", "yue_Hans": "yue_Hans", "nb": "no", "tl": "fil"}
_ORDINALS = ("spellout-ordinal", "spellout-ordinal-masculine")
_PLURALS = ("zero", "one", "two", "few", "many", "other")
_CURRENCIES = {"$": "USD", "€": "EUR", "£": "GBP", "₹": "INR", "₽": "RUB", "₺": "TRY", "₪": "ILS", "₴": "UAH"}
_PERCENT = {"he": "{} אחוז", "mt": "{} fil mija"}  # where CLDR has only the sign
_NAMESAKES = {"USD": "CAD", "GBP": "EGP", "INR": "PKR", "RUB": "BYN", "TRY": "ITL"}
_UNITS = {"%": "concentr-percent", "°": "temperature-generic"}


def spelling_locale(record: Any, is_usual_script: bool) -> str:
    """The name of CLDR's rules for spelling the numbers of Google Fonts' language, if it has any."""
    codes = (record.id, record.language) if is_usual_script else (record.id,)
    names = (_LOCALES.get(code, code) for code in codes)
    return next((name for name in names if name in locales()), "")


def numbers_of(name: str, locale: Any) -> dict[str, Any]:
    """`name` is from `spelling_locale`, and `locale` is Babel's or None."""
    rules = rule_sets(name)
    cardinal = next((rule for rule in PLAIN_RULES if rule in rules), "")
    if not cardinal:
        return {}
    values: dict[str, Any] = {"locale": name, "cardinal": cardinal}
    values["ordinal"] = next((rule for rule in _ORDINALS if rule in rules), "")
    values["year"] = "spellout-numbering-year" if "spellout-numbering-year" in rules else ""
    genders = ("spellout-cardinal-masculine", "spellout-cardinal-feminine", "spellout-cardinal-neuter")
    values["cardinal_variants"] = [rule for rule in genders if rule in rules and rule != cardinal]
    values["minus"], values["decimal_word"] = sign_words(name, cardinal)
    values |= _of_locale(locale, bool(values["ordinal"])) if locale else {}
    ours = _spoken().get(name.partition("_")[0], {})
    return values | ours | {"units": values.get("units", {}) | ours.get("units", {})}


@cache
def _spoken() -> dict[str, dict[str, Any]]:
    return tomllib.loads(Path(__file__).with_name("spoken_numbers.toml").read_text(encoding="utf-8"))


def _of_locale(locale: Any, has_ordinals: bool) -> dict[str, Any]:
    from babel import numbers

    pattern = re.sub("'[^']*'", "", locale.date_formats["long"].pattern)
    plurals = [form for form in _PLURALS if form in {*locale.plural_form.tags, "other"}]
    units = {sign: _forms(_unit_patterns(locale, unit), plurals) for sign, unit in _UNITS.items()}
    for sign, code in _CURRENCIES.items():
        names = locale._data["currency_names_plural"].get(code) or {"other": locale.currencies.get(code, "")}
        units[sign] = _forms({form: "{0} " + name for form, name in names.items()}, plurals)
        units[sign] = [_without_country(form, locale.currencies.get(_NAMESAKES.get(code), "")) for form in units[sign]]
    units["%"] = units["%"] or [_PERCENT[locale.language]] if locale.language in _PERCENT else units["%"]
    fields = sorted({"d": "{day}", "M": "{month}", "y": "{year}"}.items(), key=lambda field: pattern.find(field[0]))
    months = [name.lower() for _, name in sorted(locale.months["format"]["wide"].items())]
    return {
        "decimal_mark": "," if numbers.get_decimal_symbol(locale) == "," else ".",
        "ordinal_dot": has_ordinals and "d." in pattern,
        "plurals": plurals,
        "months": months if not any(map(str.isdecimal, "".join(months))) else [],
        "date": " ".join(name for _, name in fields),
        "units": {sign: forms for sign, forms in units.items() if forms},
    }


def _unit_patterns(locale: Any, unit: str) -> dict[str, str]:
    return dict(locale._data["unit_patterns"].get(unit, {}).get("long", {}))


def _forms(patterns: dict[str, str], plurals: list[str]) -> list[str]:
    """Of those that are in words. The last stands for any that follow."""
    worded = {form: text for form, text in patterns.items() if re.search(r"[^\W\d]", text) and "{0}" in text}
    usual = worded.get("other", next(iter(worded.values()), ""))
    forms = [worded.get(form, usual).replace("{0}", "{}").lower() for form in plurals if usual]
    return forms[:1] if len(set(forms)) == 1 else forms


def _without_country(form: str, namesake: str) -> str:
    """CLDR has "US dollars", where news says only the word that those share with Canadian ones."""
    kept = [word for word in form.split() if word == "{}" or (len(word) > 2 and word[:3] in namesake.lower())]
    return " ".join(kept) if len(kept) > 1 else form
