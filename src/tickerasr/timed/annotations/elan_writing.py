"""Writing ELAN's EAF: a new file, or a person's with something added and every other character as it was."""

import datetime
import itertools
import mimetypes
import os
import re
import urllib.parse
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr, unescape

from tickerasr.timed.annotations.tiers import Tier
from tickerasr.timed.parsed import Unusable

_WITHIN = "Included_In"
_LAST_ID = "lastUsedAnnotationId"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_VALUE = re.compile(
    r"""(<(?:ALIGNABLE|REF)_ANNOTATION\b[^<>]*?\sANNOTATION_ID=(["'])(.*?)\2[^<>]*>\s*)"""
    r"<ANNOTATION_VALUE\s*(?:/>|>\s*</ANNOTATION_VALUE>)"
)


def eaf_lines(tiers: Sequence[Tier], recording: Path, folder: Path, properties: Mapping[str, str] = {}) -> list[str]:
    """`folder` is where the file will lie. Each annotation of a tier with a parent must lie within one of that."""
    now = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
    schema = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation'
    empty = f"""<?xml version="1.0" encoding="UTF-8"?>
<ANNOTATION_DOCUMENT AUTHOR="" DATE="{now}" FORMAT="3.0" VERSION="3.0" {schema}="http://www.mpi.nl/tools/elan/EAFv3.0.xsd">
    <HEADER MEDIA_FILE="" TIME_UNITS="milliseconds">
        {_descriptor(recording, folder)}
    </HEADER>
    <TIME_ORDER>
    </TIME_ORDER>
</ANNOTATION_DOCUMENT>"""
    text = with_tiers(empty, tiers)
    for name, value in properties.items():
        text = with_property(text, name, value)
    return text.split("\n")


def _descriptor(recording: Path, folder: Path) -> str:
    """ELAN writes a path as it is, and decodes only what must be escaped."""
    whole, relative = (
        re.sub(r"[%#?\[\]\x00-\x1f\ud800-\udfff]", lambda sign: urllib.parse.quote(os.fsencode(sign[0])), str(path))
        for path in (os.path.abspath(recording), os.path.relpath(recording, folder))
    )
    kind = "audio/x-wav" if recording.suffix.lower() == ".wav" else mimetypes.guess_type(recording.name)[0] or "unknown"
    relative = relative if relative.startswith("../") else f"./{relative}"
    return f"<MEDIA_DESCRIPTOR{_attributes(MEDIA_URL=f'file://{whole}', MIME_TYPE=kind, RELATIVE_MEDIA_URL=relative)}/>"


def with_texts(text: str, texts: Mapping[str, str]) -> str:
    """With `texts` in empty annotations, by their ids."""

    def filled(match: re.Match[str]) -> str:
        key = unescape(match[3])
        return match[1] + _value(texts[key]) if key in texts else match[0]

    return _VALUE.sub(filled, text)


def with_property(text: str, name: str, value: str, *, adds: bool = False) -> str:
    """In place of any of that name, unless it `adds` to that."""
    old = re.search(rf"""<PROPERTY NAME=["']{name}["']\s*>([^<]*)</PROPERTY>""", text)
    if old:
        return text[: old.start(1)] + (f"{old[1]} {value}" if adds else value) + text[old.end(1) :]
    return _inside(text, "HEADER", [f'        <PROPERTY NAME="{name}">{escape(value)}</PROPERTY>'])


def with_tiers(text: str, tiers: Sequence[Tier]) -> str:
    """With more tiers, whose annotations all have times of their own. Other programs read those most surely."""
    last_id, last_slot = (max(map(int, re.findall(rf'"{mark}(\d{{1,9}})"', text)), default=0) for mark in ("a", "ts"))
    ids = (f"a{number}" for number in itertools.count(last_id + 1))
    edges = [round(1000 * time) for tier in tiers for each in tier.annotations for time in each.span]
    in_order = sorted(range(len(edges)), key=edges.__getitem__)
    names = {at: f"ts{number}" for number, at in enumerate(in_order, last_slot + 1)}
    slots = [f'        <TIME_SLOT TIME_SLOT_ID="{name}" TIME_VALUE="{edges[at]}"/>' for at, name in names.items()]
    taken = (names[at] for at in range(len(edges)))
    lines = [line for tier in tiers for line in _tier_lines(tier, ids, taken)]
    types = {tier.type: _type_line(tier) for tier in tiers if f'LINGUISTIC_TYPE_ID="{tier.type}"' not in text}
    text = _after(_inside(text, "TIME_ORDER", slots), ("TIME_ORDER", "TIER"), lines)
    text = _after(text, ("TIME_ORDER", "TIER", "LINGUISTIC_TYPE"), list(types.values()))
    if any(tier.parent for tier in tiers) and f'STEREOTYPE="{_WITHIN}"' not in text:
        constraint = _attributes(DESCRIPTION="Lies within an annotation of its parent", STEREOTYPE=_WITHIN)
        text = _after(text, ("LINGUISTIC_TYPE", "LOCALE", "LANGUAGE", "CONSTRAINT"), [f"    <CONSTRAINT{constraint}/>"])
    return with_property(text, _LAST_ID, str(int(next(ids)[1:]) - 1))


def _tier_lines(tier: Tier, ids: Iterator[str], slots: Iterator[str]) -> Iterator[str]:
    links = {"PARENT_REF": tier.parent, "PARTICIPANT": tier.participant}
    yield f"    <TIER{_attributes(LINGUISTIC_TYPE_REF=tier.type, **links, TIER_ID=tier.name)}>"
    for annotation in tier.annotations:
        place = _attributes(ANNOTATION_ID=next(ids), TIME_SLOT_REF1=next(slots), TIME_SLOT_REF2=next(slots))
        yield "        <ANNOTATION>"
        yield f"            <ALIGNABLE_ANNOTATION{place}>"
        yield f"                {_value(annotation.text)}"
        yield "            </ALIGNABLE_ANNOTATION>"
        yield "        </ANNOTATION>"
    yield "    </TIER>"


def _type_line(tier: Tier) -> str:
    given = _attributes(CONSTRAINTS=_WITHIN if tier.parent else "", LINGUISTIC_TYPE_ID=tier.type)
    return f'    <LINGUISTIC_TYPE{given} GRAPHIC_REFERENCES="false" TIME_ALIGNABLE="true"/>'


def _value(text: str) -> str:
    return f"<ANNOTATION_VALUE>{escape(_NOT_IN_XML.sub('', text))}</ANNOTATION_VALUE>"


def _attributes(**values: str) -> str:
    return "".join(f" {name}={quoteattr(_NOT_IN_XML.sub('', value))}" for name, value in values.items() if value)


def _inside(text: str, element: str, lines: Sequence[str]) -> str:
    """As that element's last children."""
    text = re.sub(rf"<{element}\b([^<>]*)/>", rf"<{element}\1></{element}>", text, count=1)
    end = text.find(f"</{element}>")
    if end < 0:
        raise Unusable(f"it has no {element}")
    return _inserted(text, len(text[:end].rstrip()), lines)


def _after(text: str, elements: Sequence[str], lines: Sequence[str]) -> str:
    """After the last of these, as the schema fixes their order."""
    names = "|".join(elements)
    ends = [match.end() for match in re.finditer(rf"""</(?:{names})>|<(?:{names})\s(?:[^<>"]|"[^"]*")*?/>""", text)]
    return _inserted(text, max(ends), lines) if lines else text


def _inserted(text: str, place: int, lines: Sequence[str]) -> str:
    ending = "\r\n" if "\r\n" in text else "\n"
    return text[:place] + "".join(ending + line for line in lines) + text[place:]
