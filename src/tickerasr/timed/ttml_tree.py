"""TTML as it is found, written again as the IMSC that ttconv takes.

ttconv passes over what it doesn't know: an older namespace, a paragraph with no div around it, a time with a comma.
Only what decides which words are shown, and when, is kept.
"""

import re
from fractions import Fraction
from xml.etree.ElementTree import Element, SubElement

from ttconv.imsc import namespaces
from ttconv.imsc.attributes import DropMode, TemporalAttributeParsingContext, TimeBase, parse_time_expression

from tickerasr.timed.parsed import Unusable, as_number
from tickerasr.timed.time_code import HOUR, Days

_SHOWING = {"display": ("none", "auto"), "visibility": ("hidden", "visible")}  # ttconv fails on other values
_NAMES = {
    **{name: name for name in ("style", "region", "timeContainer")},
    **{name: f"{{{namespaces.XML}}}{name}" for name in ("id", "lang", "space")},
    **{name: f"{{{namespaces.TTS}}}{name}" for name in _SHOWING},
}
_INLINE = ("span", "br", "set")
_CHILDREN = {
    "tt": ("head", "body"), "head": ("styling", "layout"), "styling": ("style", "initial"), "layout": ("region",),
    "region": ("style", "set"), "body": ("div", "p", "set"), "div": ("div", "p", "set"), "p": _INLINE, "span": _INLINE,
}  # fmt: skip
_AS_SPAN = ("a", "b", "em", "font", "i", "strong", "u")  # HTML's, which converters leave in
_READING_AIDS = ("text", "textContainer", "delimiter")  # values of tts:ruby
_CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d\d?):(\d\d?)(?:[.,](\d{1,9})|[:;](\d{1,3})(?:\.\d{1,9})?)?")
_OFFSET = re.compile(r"(\d{1,18}(?:\.\d{1,18})?)(h|ms|m|s|f|t|)")


class Clock:
    """How a document counts its time."""

    def __init__(self, root: Element) -> None:
        counted = _rate(root.get("frameRate", ""), "a frame rate") or Fraction(30)
        ratio = [_rate(each, "a ratio") for each in root.get("frameRateMultiplier", "").replace(":", " ").split()]
        frames = counted * (ratio[0] / ratio[1] if len(ratio) == 2 and all(ratio) else 1)
        ticks = _rate(root.get("tickRate", ""), "a rate") or (frames if "frameRate" in root.attrib else 1)
        base = root.get("timeBase")
        drops = root.get("dropMode", "nonDrop") != "nonDrop"
        # A time code that drops frames keeps up with the clock, at a rate that ttconv doesn't take too.
        counts_frames = base == "smpte" and (not drops or frames.denominator == 1001)
        self._context = TemporalAttributeParsingContext(
            frames, ticks, TimeBase.smpte if counts_frames else TimeBase.media,
            DropMode.dropNTSC if drops else DropMode.nonDrop,
        )  # fmt: skip
        self.is_time_code = base in ("smpte", "clock")
        self.has_labels = base == "clock" or (base == "smpte" and root.get("markerMode") == "discontinuous")
        self.hour = float(self.seconds("01:00:00:00")) if self.is_time_code else HOUR

    def seconds(self, time: str) -> Fraction:
        try:
            return Fraction(parse_time_expression(self._context, _regular(time.strip()), strict=False))
        except ValueError:
            raise Unusable(f"{time[:20]!r} is not a time") from None


def _rate(text: str, what: str) -> Fraction:
    return Fraction(max(as_number(text, what), 0)).limit_denominator(1001) if text else Fraction(0)


def _regular(time: str) -> str:
    if offset := _OFFSET.fullmatch(time):
        return offset[1] + (offset[2] or "s")
    match = _CLOCK.fullmatch(time)
    if not match:
        raise ValueError(time)
    whole = ":".join(f"{int(part):02d}" for part in match.groups("0")[:3])
    fraction, frames = match[4], match[5]
    if fraction or len(frames or "") == 3:  # three figures are thousandths
        return f"{whole}.{fraction or frames}"
    return f"{whole}:{int(frames or 0):02d}"


def as_imsc(root: Element, clock: Clock) -> Element:
    """`root` has names without prefixes."""
    if root.tag != "tt":
        raise Unusable("it doesn't open with <tt>")
    imsc = _element("tt", root)
    _Copier(root, clock).fill(imsc, root, "tt", 0.0)
    return imsc


def _element(name: str, like: Element | None = None) -> Element:
    attributes = {}
    for key, value in () if like is None else like.items():
        if key in _SHOWING:
            hiding, showing = _SHOWING[key]
            value = hiding if value.strip().lower() == hiding else showing
        if key in _NAMES:
            attributes[_NAMES[key]] = value
    return Element(f"{{{namespaces.TTML}}}{name}", attributes)


class _Copier:
    def __init__(self, root: Element, clock: Clock) -> None:
        self._clock = clock
        self._days = Days(clock.hour)
        self._aids = {style.get("id") for style in root.iter("style") if style.get("ruby") in _READING_AIDS}

    def fill(self, copy: Element, source: Element, name: str, start: float) -> None:
        """`start` is that of `source`, counted from the document's."""
        copy.text = source.text
        for child in source:
            own_name = "span" if child.tag in _AS_SPAN else child.tag
            is_an_aid = child.get("ruby") in _READING_AIDS or not self._aids.isdisjoint(child.get("style", "").split())
            if own_name not in _CHILDREN.get(name, ()) or (is_an_aid and own_name == "span"):
                # It stands in for the element, so that the text after that has somewhere to be.
                SubElement(copy, "unused").tail = child.tail
                continue
            own = _element(own_name, child)
            own.tail = child.tail
            self.fill(own, child, own_name, start + self._set_times(own, child, start))
            if own_name in ("div", "p", "span") and ("begin" in own.attrib or source.get("timeContainer") == "seq"):
                _keep_open(own, own_name)
            if (name, own_name) == ("body", "p"):
                paragraph, own = own, _element("div")
                own.set("timeContainer", "seq" if copy.get("timeContainer") == "seq" else "par")
                own.append(paragraph)
            copy.append(own)
        if name == "body" and "begin" in copy.attrib:
            _keep_open(copy, name)

    def _set_times(self, copy: Element, source: Element, outer_start: float) -> float:
        """In seconds from the start of the element around it. Returns its own start."""
        times = {
            key: float(self._clock.seconds(source.attrib[key])) for key in ("begin", "end", "dur") if source.get(key)
        }
        if self._clock.is_time_code and (self._clock.has_labels or not outer_start):
            times |= {key: self._days(times[key]) - outer_start for key in ("begin", "end") if key in times}
        for key, seconds in times.items():
            copy.set(key, f"{max(seconds, 0):.6f}s")
        return max(times.get("begin", 0), 0)


def _keep_open(element: Element, name: str) -> None:
    """If a parallel container starts late, ttconv 1.2 ends it that much too early. A sequence it gets right."""
    if element.get("timeContainer") == "seq" or "end" in element.attrib or "dur" in element.attrib:
        return
    inner = _element("span" if name in ("p", "span") else "div")
    inner.text, element.text = element.text, None
    inner.extend(element)
    element[:] = [inner]
    element.set("timeContainer", "seq")
