"""XML from anywhere. It may define no entities, so none is expanded or fetched."""

import html.entities
import re
from collections.abc import Collection
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from tickerasr.timed.parsed import Unusable

DEEPEST = 100  # elements within each other
_AMPERSAND = re.compile(r"&(?:(\w{1,32};)|(?!#\d{1,7};|#x[\da-fA-F]{1,6};))")
_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")


def parse_xml(text: str, makers: Collection[str] = ()) -> Element:
    """Names lose their prefixes, since files get their namespaces wrong more often than their names.

    With `makers`, an element keeps a prefix that is declared for a namespace whose address names none of them.
    """
    foreign: set[str] = set()
    builder = TreeBuilder()
    depth = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > DEEPEST:
            raise Unusable(f"its elements are nested more than {DEEPEST} deep")
        for key, value in attributes.items() if makers else ():
            if key.startswith("xmlns:") and not any(maker in value for maker in makers):
                foreign.add(_bare(key))
        is_foreign = ":" in name and name.partition(":")[0] in foreign
        builder.start(name if is_foreign else _bare(name), {_bare(key): value for key, value in attributes.items()})

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(_bare(name))

    def refuse(*declaration: object) -> NoReturn:
        raise Unusable("it declares XML entities or defaults, which are never expanded")

    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    try:
        parser.Parse(_AMPERSAND.sub(_as_number, _CONTROLS.sub("", text.lstrip())).encode(), True)
    except expat.ExpatError as error:
        raise Unusable(f"its XML is damaged: {error}") from None
    return builder.close()


def _bare(name: str) -> str:
    return name.rpartition(":")[2]


def _as_number(match: re.Match[str]) -> str:
    """Files have HTML's entities, and ampersands that are no entity at all."""
    characters = html.entities.html5.get(match[1] or "", match[0])
    return "".join(f"&#{ord(character)};" for character in characters)
