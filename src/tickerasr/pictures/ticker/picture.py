"""Strips as a picture for people to look at."""

from pathlib import Path

import cv2
import numpy as np

from tickerasr.files import write_bytes
from tickerasr.pictures.ticker.scan import Scan
from tickerasr.progress import warn

_WIDEST = 16_000  # columns; many viewers refuse more


def write_strip_picture(scan: Scan, path: Path) -> None:
    """Dark text on white, a strip a line. A longer strip goes on over further lines."""
    strips = [strip for ticker in scan.tickers for strip in ticker.strips]
    if not strips:
        warn(f"{path}: not written, as there is no ticker.")
        return
    width = min(max(strip.length for strip in strips), _WIDEST)
    lines = [
        255 - strip.read(start, start + width).astype(np.uint8)[:, :: -1 if strip.mirrored else 1]
        for strip in strips
        for start in range(0, strip.length, width)
    ]
    write_bytes(path, cv2.imencode(".png", np.vstack(lines))[1].tobytes())
