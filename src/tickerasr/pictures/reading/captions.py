"""Reading the places of standing text, and keeping those that prove to hold captions in the language."""

import bisect
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tickerasr.languages.language import Language
from tickerasr.pictures.captions.kinds import STRAP
from tickerasr.pictures.captions.places import HEADLINE
from tickerasr.pictures.captions.scan import CaptionLine
from tickerasr.pictures.glyphs.alphabet import PICTURE
from tickerasr.pictures.reading import not_speech
from tickerasr.pictures.reading.band_reading import BandReading, sureness
from tickerasr.pictures.reading.caption_lines import (
    LEAST_SURE,
    Caption,
    are_stacked,
    each_line_once,
    is_but_a_fade,
    stories_of,
)
from tickerasr.pictures.reading.options import ReadOptions
from tickerasr.pictures.reading.video import READ_BADLY, Reader, Reading
from tickerasr.pictures.ticker.ink import BODY
from tickerasr.progress import some_names
from tickerasr.spacing import IDEOGRAPH
from tickerasr.timed.words import Word

_LONG_LINE = 10 * BODY  # columns
_FEW_LETTERS = 3
_SHORT_SURE = 0.7  # a line of no more must be this sure, since any speck reads as something
_TOGETHER = 0.5  # seconds between the starts of a line and its translation
_COMPARED_LINES = 200
_ALONE = 1.0  # seconds before and after a name, in which its place is empty
_NAME_SECONDS = 1.5  # for which one stands at least


class _Row(NamedTuple):
    """A place that has been read."""

    number: int
    lines: list[CaptionLine]
    kept: list[Caption]
    lost: list[CaptionLine]  # the long lines that could not be read
    reading: BandReading

    @property
    def text(self) -> str:
        return " ".join(text for caption in self.kept[:_COMPARED_LINES] for text in caption.texts)

    @property
    def is_readable(self) -> bool:
        """If most of it isn't, the rest only looks like the language."""
        return len(self.kept) > len(self.lost)

    def comes_with(self, other: "_Row") -> bool:
        starts = [line.start for line in other.lines]
        together = sum(
            bisect.bisect(starts, line.start + _TOGETHER) > bisect.bisect(starts, line.start - _TOGETHER)
            for line in self.lines
        )
        return other is not self and together > len(self.lines) / 2


def read_captions(
    lines: Sequence[CaptionLine],
    places: Sequence[Mapping[str, Any]],
    reader: Reader,
    language: Language,
    options: ReadOptions,
    corrections: Sequence[str] = (),
) -> Reading:
    rows = []
    kinds: dict[int, str] = {}
    for number in sorted({line.piece.band for line in lines}):
        row = _read_row([line for line in lines if line.piece.band == number], reader, options, corrections)
        is_headline = places[number]["kind"] == HEADLINE
        said = [each for each in row.kept if not _is_clock_or_score(each, is_headline)]
        if row.kept and not said:
            kinds[number] = not_speech.CLOCK
        else:
            rows.append(row._replace(kept=said))
    warnings = []
    notes = []
    readable = [row for row in rows if row.is_readable]
    for row in rows:
        if _is_translation(row, [other for other in readable if row.comes_with(other)], language):
            kinds[row.number] = not_speech.OTHER_LANGUAGE
            notes.append(f"its captions at row {row.lines[0].box.top} aren't in {language.name}, and were left out.")
        elif not row.is_readable:
            kinds[row.number] = not_speech.UNREADABLE
            if row.lost:
                warnings.append(_not_read(row.lines, language))
        elif row.lost:
            warnings.append(_not_read(row.lost, language))
    rows = [row for row in rows if row.number not in kinds]
    shown = each_line_once([caption for row in rows for caption in row.kept])
    found = _without_names(shown, places)
    kinds |= dict.fromkeys({line.place for line in shown} - {line.place for line in found}, STRAP)
    stories = stories_of(found)
    doubts = [1 - sureness(word) for story in stories for word in story.words]
    if doubts and np.mean(doubts) > READ_BADLY:
        warnings.append(f"its captions were read badly: about {np.mean(doubts):.0%} of their words may be wrong.")
    fullest = max(rows, key=lambda row: len(row.kept), default=None)
    return Reading(stories, warnings, fullest.reading.adapted if fullest else None, notes, kinds)


def _read_row(lines: list[CaptionLine], reader: Reader, options: ReadOptions, corrections: Sequence[str]) -> _Row:
    reading = reader.read([line.piece for line in lines], corrections)
    read = [_caption(*each, options) for each in zip(lines, reading.words, reading.misfits, strict=True)]
    kept = list(filter(None, read))
    lost = [line for line, each in zip(lines, read, strict=True) if not each and line.piece.width > _LONG_LINE]
    lost = [line for line in lost if not any(is_but_a_fade(line.start, line.end, each) for each in kept)]
    return _Row(lines[0].piece.band, lines, kept, lost, reading)


def _caption(line: CaptionLine, words: Sequence[Word], misfit: float, options: ReadOptions) -> Caption | None:
    words = [word for word in words if word.text not in (PICTURE, "|")]
    if misfit > options.max_misfit or not any(character.isalnum() for word in words for character in word.text):
        return None
    if not_speech.is_grating("".join(word.text for word in words)):
        return None
    lengths = [len(word.text) + len(IDEOGRAPH.findall(word.text)) for word in words]
    least = _SHORT_SURE if sum(lengths) <= _FEW_LETTERS else LEAST_SURE
    if np.average(list(map(sureness, words)), weights=lengths) < least:
        return None
    words = [replace(word, start=(word.start + word.end) / 2) for word in words]
    return Caption(words, line.box, line.piece.band, line.start, line.end)


def _is_clock_or_score(caption: Caption, is_headline: bool) -> bool:
    text = " ".join(caption.texts)
    return not_speech.is_clock(text) or (is_headline and not_speech.is_score(text))


def _is_translation(row: _Row, beside: Sequence[_Row], language: Language) -> bool:
    if not row.is_readable:
        return bool(beside and row.lost)
    return any(not_speech.is_translation(row.text, other.text, language) for other in beside)


def _not_read(lost: Sequence[CaptionLine], language: Language) -> str:
    times = some_names(f"{line.start:.0f} s" for line in lost)
    count = "1 line" if len(lost) == 1 else f"{len(lost)} lines"
    return (
        f"{count} at row {lost[0].box.top} could not be read, at {times}: the glyphs are not like "
        f"those of {language.name}. Check --lang and --font, or raise --max-misfit to read them anyway."
    )


def _without_names(lines: Sequence[Caption], places: Sequence[Mapping[str, Any]]) -> list[Caption]:
    """A name strap stands alone and off centre, often over a line that says who the person is."""

    def is_alone(line: Caption) -> bool:
        near = (other for other in lines if other.start < line.end + _ALONE and line.start < other.end + _ALONE)
        return all(other is line or other.place != line.place for other in near)

    def is_under_another(line: Caption) -> bool:
        return any(other.box.bottom < line.box.bottom and are_stacked(other, line) for other in lines)

    names = [line for line in lines if not places[line.place]["is_centred"] and not_speech.is_name(line.texts)]
    names = [line for line in names if line.end - line.start > _NAME_SECONDS and is_alone(line)]
    names = [line for line in names if not is_under_another(line)]
    return [line for line in lines if not any(are_stacked(name, line) for name in names)]
