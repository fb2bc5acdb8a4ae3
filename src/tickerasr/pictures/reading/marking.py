"""The marks of a band's letters, where its language is not known to have them.

The search reads such a letter as its bare self. Here the picture decides, with the band's own habits for a prior: a
marking that the band clearly has elsewhere is easily believed, and any other must be clear by itself.
"""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from tickerasr.pictures.glyphs.marks import composed, parted
from tickerasr.pictures.reading.band_reading import ReadPiece

# Caron and breve, and a dot and a stroke below. In small text they are alike, and the one that the language has wins.
_TWINS = str.maketrans("\u030c\u0306\u0323\u0329", "\u0306\u030c\u0329\u0323")
_CLEAR = math.log(0.9)
_TRAINED_SHARE = 0.05  # of a letter's showings that have any one marking, as the network expects
_FEW = 20  # showings of a letter, that are added to the band's
_NEW_PAIRING = 0.3  # as many sightings as a mark is worth on a letter, if the band has it on others
_NEW_MARK = 0.02  # likewise, for one that it has on none


class Markings(NamedTuple):
    """Of one letter."""

    piece: ReadPiece
    at: int
    scores: Mapping[str, float]  # log posteriors


def settle_marks(
    band: Sequence[ReadPiece], letters: Sequence[Markings], listed: Collection[str], weight: float
) -> None:
    """`listed` are the shapes that the search has judged. `weight` says how much to doubt the others."""
    showings = Counter(parted(glyph.word)[0].lower() for read in band for glyph in read.glyphs)
    clear = [_clear(each) for each in letters]
    pairings = Counter(filter(None, clear))
    on_any = Counter(mark for pairing in pairings.elements() for mark in pairing[1])
    for letter, own in zip(letters, clear, strict=True):
        glyph = letter.piece.glyphs[letter.at]
        base, read = parted(glyph.word)
        expected = _TRAINED_SHARE * (showings[base.lower()] + _FEW)
        scores = {read: letter.scores.get(read, min(letter.scores.values()))}
        for marks, score in letter.scores.items():
            if composed(base, marks) in listed:
                continue
            if composed(base, twin := marks.translate(_TWINS)) in listed:
                scores[twin] = max(scores.get(twin, score), score)
            elif marks != read:
                is_own = own == (base.lower(), marks)
                is_usual = all(on_any[mark] > (own is not None and mark in own[1]) for mark in marks)
                sightings = pairings[base.lower(), marks] - is_own + (_NEW_PAIRING if is_usual else _NEW_MARK)
                scores[marks] = score + weight * math.log(sightings / (sightings + expected))
        best = max(scores, key=scores.__getitem__)
        share = 1 / math.fsum(math.exp(score - scores[best]) for score in scores.values())
        word = glyph.word if best == read else composed(base.replace("ı", "i"), best)
        letter.piece.glyphs[letter.at] = glyph._replace(word=word, confidence=glyph.confidence * share)


def _clear(letter: Markings) -> tuple[str, str] | None:
    marks = max(letter.scores, key=letter.scores.__getitem__)
    base = parted(letter.piece.glyphs[letter.at].word)[0]
    return (base.lower(), marks) if marks and letter.scores[marks] > _CLEAR else None
