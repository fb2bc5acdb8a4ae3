"""Searching a video's picture for crawls and for standing text, in one decoding."""

import tempfile
from collections.abc import Collection
from pathlib import Path

import cv2
import numpy as np

from tickerasr.files import write_bytes
from tickerasr.media.video import Video
from tickerasr.pictures.captions.scan import Finder, write_places
from tickerasr.pictures.ticker.band import Band
from tickerasr.pictures.ticker.pieces import write_pieces
from tickerasr.pictures.ticker.scan import Scan, TickerOptions, Window, scanning
from tickerasr.progress import track, warn

_WIDEST = 16_000  # columns of a picture of strips; many viewers refuse more


def search_picture(
    path: Path,
    sources: Collection[str],
    options: TickerOptions,
    folder: Path,
    strip: Path | None = None,
    crawls: Collection[Band] = (),
) -> str:
    """Write what is found of "crawl" and "captions" to a folder. Returns what is wrong with the video, if anything.

    `strip` is a PNG file to save the crawls' strips to. `crawls` are those that an earlier search found.
    """
    with tempfile.TemporaryFile() as spool:
        finder = Finder(spool, options.band) if "captions" in sources else None
        video = Video(path)
        if "crawl" in sources:
            with scanning(path, options, finder.see if finder else None) as scan:
                write_pieces(scan, options, folder)
                if strip:
                    write_strip_picture(scan, strip)
            crawls = [ticker.band for ticker in scan.tickers]
            damage = scan.damage
        elif finder:
            window = Window(path, options.band)
            frames = video.frames(TickerOptions().frame_interval, colour=True)
            for frame in track(frames, f"{path.name}: looking for captions"):
                finder.see(window.crop(frame))
            damage = video.damage
        if finder:
            write_places(finder.places(list(crawls)), video.info.pixel_aspect, damage, folder)
    return damage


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
