"""Lines of text in a picture, by a pretrained detector (differentiable binarisation, Liao et al. 2020).

It marks a core along each line, about 40% of its height.
"""

import cv2
import numpy as np

from tickerasr.pictures.ocr.boxes import Box, box_around
from tickerasr.pictures.ocr.networks import DETECTOR, run_network

SIDE_MULTIPLE = 32  # the sides of its input are multiples of this
_CORE = 0.3  # the probability at its edge
_SURE = 0.6  # the mean probability within
_WIDENING = 0.75  # times a core's area over its half perimeter, on each side
_THINNEST = 2  # pixels of a core
_MOST_TILT = 0.025  # rows a column. What is laid over a picture is level
# Two parts of one line, in its heights.
_LEVEL = 0.3
_FARTHEST = 1.6
_MOST_TALLER = 1.45


def find_lines(picture: np.ndarray) -> list[Box]:
    """The level ones. `picture` is blue, green and red."""
    rows, columns = picture.shape[:2]
    padded = np.pad(picture, ((0, -rows % SIDE_MULTIPLE), (0, -columns % SIDE_MULTIPLE), (0, 0)), "edge")
    chances = run_network(DETECTOR, padded)[0, :rows, :columns]
    count, labels, stats, _ = map(np.asarray, cv2.connectedComponentsWithStats((chances > _CORE).view(np.uint8)))
    boxes = []
    for label in range(1, int(count)):
        left, top, width, height, _ = stats[label].tolist()
        around = Box(top, top + height, left, left + width)
        core = around.of(labels) == label
        if around.of(chances)[core].mean() >= _SURE:
            boxes += _line_of(core, around)
    return _joined(boxes)


def _line_of(core: np.ndarray, around: Box) -> list[Box]:
    thicknesses = core.sum(axis=0)
    middles = np.arange(0.5, len(core)) @ core / thicknesses
    thickness = float(np.median(thicknesses))
    third = max(around.width // 3, 1)
    rise = abs(np.median(middles[:third]) - np.median(middles[-third:]))
    if thickness < _THINNEST or around.width < thickness or rise > 1 + thickness / 4 + _MOST_TILT * 2 * third:
        return []
    margin = _WIDENING * thickness * around.width / (thickness + around.width)
    middle = around.top + float(np.median(middles))
    reach = thickness / 2 + margin
    return [Box(*map(round, (middle - reach, middle + reach, around.left - margin, around.right + margin)))]


def _joined(boxes: list[Box]) -> list[Box]:
    """The detector parts a line at a dash, and between words whose letters are widely spaced."""
    lines: list[Box] = []
    for box in sorted(boxes, key=lambda each: each.left):
        at = next((at for at, line in enumerate(lines) if _goes_on(line, box)), None)
        if at is None:
            lines.append(box)
        else:
            wider = max(lines[at], box, key=lambda each: each.width)
            lines[at] = box_around((lines[at], box))._replace(top=wider.top, bottom=wider.bottom)
    return lines


def _goes_on(line: Box, box: Box) -> bool:
    lower, taller = sorted((line.height, box.height))
    is_level = abs(line.top + line.bottom - box.top - box.bottom) / 2 <= _LEVEL * taller
    return is_level and taller <= _MOST_TALLER * lower and box.left - line.right <= _FARTHEST * lower
