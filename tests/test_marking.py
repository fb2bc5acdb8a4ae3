"""Marks that a language is not known to have."""

import math

import pytest

from tickerasr.kaldi.lattice.timing import TimedWord
from tickerasr.pictures.reading.band_reading import ReadPiece
from tickerasr.pictures.reading.marking import Markings, settle_marks

ACUTE, CARON = "\u0301", "\u030c"


def settled(text, chances, listed):
    """`chances` has, for some places of the text, a mark and the network's belief in it."""
    read = ReadPiece(None, [TimedWord(letter, at, at + 1, 1.0) for at, letter in enumerate(text)])
    letters = [Markings(read, at, {mark: math.log(p), "": math.log(1 - p)}) for at, (mark, p) in chances.items()]
    settle_marks([read], letters, set(listed), 1.3)
    return "".join(glyph.word for glyph in read.glyphs)


def test_a_mark_that_the_band_clearly_has_is_believed_where_it_is_faint():
    assert settled("ɛɛɛɛ", {0: (ACUTE, 0.9999), 1: (ACUTE, 0.9999), 2: (ACUTE, 0.8)}, "ɛ") == "ɛ́ɛ́ɛ́ɛ"
    assert settled("ɛɛɛɛ", {2: (ACUTE, 0.8)}, "ɛ") == "ɛɛɛɛ"


def test_a_long_band_without_a_mark_speaks_against_it():
    assert settled("a" * 5, {0: (ACUTE, 0.999)}, "a")[0] == "á"
    assert settled("a" * 500, {0: (ACUTE, 0.999)}, "a")[0] == "a"


@pytest.mark.parametrize(("listed", "wanted"), [("еӗ", "ӗӗ"), ("е", "е̌е̌")])
def test_a_mark_gives_way_to_its_twin_if_the_language_has_only_that(listed, wanted):
    assert settled("ее", dict.fromkeys((0, 1), (CARON, 0.9999)), listed) == wanted
