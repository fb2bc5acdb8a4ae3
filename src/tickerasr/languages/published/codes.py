"""ISO 639's languages: their names, their likely scripts, and how they group into macrolanguages."""

from functools import cache

import babel
from babel.core import get_global
from langcodes.data_dicts import MACROLANGUAGES, NORMALIZED_MACROLANGUAGES
from langcodes.registry_parser import parse_registry

_NO_LANGUAGE = ("und", "mul", "zxx")  # undetermined, several, and none
# The member that a macrolanguage's code stands for in practice -> that code. CLDR leaves out colloquial Malay.
_MAIN_MEMBERS = NORMALIZED_MACROLANGUAGES | {"zlm": "ms"}


@cache
def _registered() -> dict[str, str]:
    """IANA's registry has all of ISO 639, by the shortest code. The range for private use is no code of its own."""
    entries = (entry for entry in parse_registry() if entry["Type"] == "language")
    return {entry["Subtag"]: entry["Description"][0] for entry in entries}


def is_language(code: str) -> bool:
    """CLDR has the codes that are newer than the registry."""
    return code not in _NO_LANGUAGE and (code in _registered() or code in get_global("likely_subtags"))


def name_of(code: str) -> str:
    name = _registered().get(code) or babel.Locale("en").languages.get(code, code)
    return name.removesuffix(" (macrolanguage)").removesuffix(" (individual language)")


def likely_script(code: str) -> str:
    """Its ISO 15924 code, or nothing."""
    likely = get_global("likely_subtags").get(code, "")
    return likely.split("_")[1] if likely else ""


def likely_language(script: str) -> str:
    """The code of the language that is most written in it, or nothing."""
    return "en" if script == "Latn" else get_global("likely_subtags").get(f"und_{script}", "").partition("_")[0]


def synonyms(code: str) -> list[str]:
    """The code, and others under which the same language's data may be: zsm and zlm for ms, and ms for those."""
    members = [member for member, macrolanguage in _MAIN_MEMBERS.items() if macrolanguage == code]
    return [code, *members, *filter(None, [_MAIN_MEMBERS.get(code)])]


def relatives(code: str) -> list[str]:
    """Its synonyms, and then those of the macrolanguage that it is a member of."""
    macrolanguage = MACROLANGUAGES.get(code)
    return list(dict.fromkeys(synonyms(code) + (synonyms(macrolanguage) if macrolanguage else [])))
