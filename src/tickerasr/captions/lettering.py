"""Parting a line's letters from what lies behind them.

An outline or a box encloses the letters. Whatever else is as bright runs on to the edge of the line's surroundings.
"""

from typing import NamedTuple

import cv2
import numpy as np

from tickerasr.captions.strokes import thin_parts

_LEAST_CONTRAST = 50  # grey levels
# These are levels, from 0 for the outline or the box to 1 for the letters.
_CUTS = (0.3, 0.48, 0.66)  # at each, a letter may first be parted from the scene
_PROMINENCE = 0.24  # by which it rises above that cut. A patch of scene that the cut happens to part hardly does
_OUTLINE = 0.27
_OUTLINED = 0.7  # the share of a letter's pixels that have the outline or the box near them
_SMALL = 0.7  # of a letter
_SLIVER = 0.08  # an area, in squares of a letter's height
_FULL = 0.93  # the level that a dot of that size reaches
_DASH = 2  # a mark this many times as wide as it is high
_GREY = 0.85
_BOX_FILL = 0.6  # of the rectangle around it: a wide part that fills more is a box with dark letters on it
_ACCENTS = 0.3  # heights of a letter, by which a mark must come near the line's rows
_SQUARE = np.ones((3, 3), np.uint8)


class Lettering(NamedTuple):
    ink: np.ndarray
    ground: float  # the grey level of the outline or the box
    contrast: float
    enclosed: float  # the share of the strokes that are letters

    def grey(self, level: float) -> int:
        return round(self.ground + level * self.contrast)


def lettering_of(pixels: np.ndarray, rows: slice, letter_height: float) -> Lettering | None:
    """`pixels` are a line with its surroundings, turned so that its letters are bright. They lie in these `rows`."""
    contrast = thin_parts(pixels, max(round(0.55 * letter_height), 5))
    strongest = _percentile(contrast[rows], 97)
    if strongest < _LEAST_CONTRAST:
        return None
    strokes = np.zeros(pixels.shape, bool)
    strokes[rows] = contrast[rows] > 0.65 * strongest
    darkest = _darkest_near(pixels, letter_height)
    ground = _percentile(darkest[strokes], 60)
    full = _percentile(pixels[strokes], 75)
    if full - ground < _LEAST_CONTRAST:
        return None
    unclipped = (pixels - np.float32(ground)) / np.float32(full - ground)
    levels = np.clip(unclipped, 0, 1)
    is_outlined = darkest < ground + _OUTLINE * (full - ground)
    near_rows = slice(max(rows.start - round(_ACCENTS * letter_height), 0), rows.stop + round(_ACCENTS * letter_height))
    letters = np.zeros(pixels.shape, bool)
    for cut in _CUTS:
        letters |= _letters(levels, cut, is_outlined, near_rows)
        if np.count_nonzero(strokes & ~letters) < 3:
            break
    letters = _without_scene(letters, unclipped, rows, letter_height)
    kept = letters | (cv2.dilate(letters.view(np.uint8), _SQUARE).view(bool) & (levels < _CUTS[-1]))
    return Lettering(levels * kept, ground, full - ground, float(letters[strokes].mean()))


def letters_like(known: Lettering, pixels: np.ndarray, letter_height: float) -> np.ndarray:
    """The levels of all that is enclosed in these `pixels` as the `known` letters are, and 0 elsewhere."""
    levels = np.clip((pixels - np.float32(known.ground)) / np.float32(known.contrast), 0, 1)
    is_outlined = _darkest_near(pixels, letter_height) < known.grey(_OUTLINE)
    middle = _CUTS[1]
    return np.asarray(levels * _letters(levels, middle, is_outlined, slice(0, len(pixels))))


def _darkest_near(pixels: np.ndarray, letter_height: float) -> np.ndarray:
    return np.asarray(cv2.erode(pixels, _SQUARE, iterations=max(round(letter_height / 6), 2)))


def _percentile(pixels: np.ndarray, share: float) -> int:
    totals = np.cumsum(np.bincount(pixels.ravel(), minlength=256))
    return int(np.searchsorted(totals, share / 100 * totals[-1]))


def _letters(levels: np.ndarray, cut: float, is_outlined: np.ndarray, rows: slice) -> np.ndarray:
    """The parts above the `cut` that are enclosed and outlined, rise well above it, and reach these `rows`."""
    is_above = levels > cut
    count, labels, stats, _ = cv2.connectedComponentsWithStats(is_above.view(np.uint8), connectivity=4)

    def sizes(among: np.ndarray) -> np.ndarray:
        return np.bincount(labels[among], minlength=count)

    is_kept = (sizes(levels > cut + _PROMINENCE) > 0) & (
        sizes(is_above & is_outlined) >= _OUTLINED * stats[:, cv2.CC_STAT_AREA]
    )
    is_kept &= np.bincount(labels[rows][is_above[rows]], minlength=count) > 0
    widths, heights, areas = stats[:, cv2.CC_STAT_WIDTH :].T
    is_box = (widths > 3 * heights) & (heights > (rows.stop - rows.start) / 2) & (areas > _BOX_FILL * widths * heights)
    is_kept &= ~is_box
    is_kept[0] = is_kept[labels[0]] = is_kept[labels[-1]] = False
    return np.asarray(is_kept.take(np.asarray(labels, np.int32)))


def _without_scene(letters: np.ndarray, levels: np.ndarray, rows: slice, letter_height: float) -> np.ndarray:
    """A bright scene also shows through the hole of an outlined o, c or e, and where two words' outlines meet.

    These `levels` go beyond 1.
    """
    above = levels[max(rows.start - round(_ACCENTS * letter_height) - 1, 0)]
    below = levels[-1]
    is_bright = np.minimum(above, below) > _CUTS[0]
    if not (np.maximum(above, below) > _CUTS[0]).any() or not letters.any():
        return letters
    count, labels, stats, middles = map(np.asarray, cv2.connectedComponentsWithStats(letters.view(np.uint8)))
    lefts, tops, widths, heights = stats[:, :4].T
    xs, ys = middles.T[:, :, None]
    is_inside = (lefts < xs) & (xs < lefts + widths) & (tops < ys) & (ys < tops + heights)
    is_counter = (is_inside & (heights[:, None] < _SMALL * heights))[:, 1:].any(axis=1)
    peaks = np.zeros(count, np.float32)
    np.maximum.at(peaks, labels[letters], levels[letters])
    columns = middles[:, 0].astype(int)
    is_like_scene = np.minimum(np.abs(peaks - above[columns]), np.abs(peaks - below[columns])) < np.abs(peaks - 1)
    is_halfway = np.abs(middles[:, 1] - (rows.start + rows.stop) / 2) < letter_height / 3
    is_sliver = stats[:, cv2.CC_STAT_AREA] < _SLIVER * letter_height**2
    is_gap = (is_like_scene | (is_sliver & (peaks < _FULL))) & is_halfway & (heights < _SMALL * letter_height)
    is_gap &= widths < _DASH * heights
    is_scene = (is_counter | is_gap) & is_bright[columns] & (widths < _SMALL * letter_height)
    # A thin mark may be grey for being blurred, but a thick one is not of the letters' colour.
    is_thick = np.bincount(labels[cv2.erode(letters.view(np.uint8), _SQUARE).view(bool)], minlength=int(count)) > 0
    is_scene |= (is_counter & (peaks < _FULL)) | (is_thick & (peaks < _GREY) & (heights < _SMALL * letter_height))
    is_scene[0] = True
    return np.asarray(~is_scene.take(labels))


def whole_letters(ink: np.ndarray, letter_height: float) -> np.ndarray:
    """Where the parts are that are too tall to be a speck of the scene."""
    is_inked = (ink > _CUTS[1]).view(np.uint8)
    _, labels, stats, _ = map(np.asarray, cv2.connectedComponentsWithStats(is_inked, connectivity=4))
    is_tall = stats[:, cv2.CC_STAT_HEIGHT] >= _SMALL * letter_height
    is_tall[0] = False
    return np.asarray(is_tall.take(labels))


def without_changing_specks(ink: np.ndarray, is_changing: np.ndarray, letter_height: float) -> np.ndarray:
    """Letters keep their brightness while the scene that shows between their outlines changes."""
    is_inked = ink > _CUTS[0]
    count, labels, stats, _ = map(np.asarray, cv2.connectedComponentsWithStats(is_inked.view(np.uint8), connectivity=4))
    is_small = stats[:, cv2.CC_STAT_HEIGHT] < _SMALL * letter_height
    changing = np.bincount(labels[is_inked & is_changing], minlength=int(count))
    is_speck = is_small & (changing > stats[:, cv2.CC_STAT_AREA] / 2)
    specks = cv2.dilate(is_speck.take(labels).view(np.uint8), _SQUARE).view(bool)
    return np.asarray(ink * ~(specks & (is_speck.take(labels) | ~is_inked)))
