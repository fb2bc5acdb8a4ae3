"""Giving a matte back the dots that it has lost. On a plain ground, whatever is like the letters is ink."""

import cv2
import numpy as np

from tickerasr.filters import moving_mean

_REACH = 11  # pixels across the letters' surroundings, in which their dots lie
_LEAST_CONTRAST = 40  # grey levels
_WORD = 64  # columns that are judged together
_PLAIN = 0.18  # of the contrast, by which the ground may vary
_DOTTED = 0.2  # the share of it that may vary more, as the dots do
_UNLIKE = 0.02  # the share of the letters that may be of another brightness
_MOSTLY = 0.7  # of the line must be plain. Thick outlines look like a ground here and there
_INKED = 0.3  # this and the next are levels of ink
_SOLID = 0.7


def with_faint_marks(matte: np.ndarray, pixels: np.ndarray) -> np.ndarray:
    """The matte, but where the `pixels` have letters of one brightness on a ground that is plain along each row."""
    is_inked = (matte > _INKED).view(np.uint8)
    is_near, is_around = (cv2.dilate(is_inked, np.ones((size, size), np.uint8)).view(bool) for size in (3, _REACH))
    is_solid = matte > _SOLID
    is_ground = is_around & ~is_near
    if not is_solid.any() or not is_ground.any():
        return matte
    ranked = np.sort(np.where(is_near, np.inf, pixels), axis=1)
    grounds = np.nan_to_num(ranked[np.arange(len(pixels)), (~is_near).sum(axis=1) // 2], posinf=0)  # medians
    difference = pixels - grounds[:, None]
    contrast = np.median(difference[is_solid])
    if abs(contrast) < _LEAST_CONTRAST:
        return matte
    levels = difference / contrast

    def share(flags: np.ndarray, among: np.ndarray) -> np.ndarray:
        found, total = (moving_mean(each.sum(axis=0, dtype=float), _WORD) for each in (flags & among, among))
        return np.asarray(found / np.maximum(total, 1e-6))

    is_plain = (share(np.abs(levels) > _PLAIN, is_ground) < _DOTTED) & (share(levels < _INKED, is_solid) < _UNLIKE)
    if is_plain[is_solid.any(axis=0)].mean() < _MOSTLY:
        return matte
    # A haze of the ground round a short word would pass for a logo's rim.
    is_marked = cv2.dilate(((levels > _INKED) & is_around).view(np.uint8), np.ones((3, 3), np.uint8)).view(bool)
    # What runs on past the letters' surroundings is a thing in the scene, such as a pole.
    labels = cv2.connectedComponents((levels > _INKED).view(np.uint8))[1]
    is_scenery = np.isin(labels, labels[~is_around]) & (labels > 0)
    is_scenery = cv2.dilate(is_scenery.view(np.uint8), np.ones((3, 3), np.uint8)).view(bool)
    return np.where(is_plain & ~is_scenery, np.clip(levels, 0, 1) * (is_marked | is_near), matte).astype(np.float32)
