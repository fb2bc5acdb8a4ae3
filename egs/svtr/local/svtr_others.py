#!/usr/bin/env python3
"""Read a test clip with our reader, which is told nothing, and with Tesseract, if that is installed.

Tesseract gets the paper's single-frame images, and then our stitched strip.

example: local/svtr_others.py --lang tr exp/glyphs clips/clean/test.avi data/clean/test exp/clean/others
"""

import cv2
import numpy as np

from tickerasr.cli.script import Parser, compute_of, language_of, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_json
from tickerasr.kaldi.formats.archive import load_matrix
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.media.tesseract import check_tesseract, recognise_pictures
from tickerasr.pictures.reading.glyph_model import GlyphModel
from tickerasr.pictures.reading.options import ReadOptions
from tickerasr.pictures.reading.video import read_bands
from tickerasr.pictures.ticker.pieces import read_pieces, write_pieces
from tickerasr.pictures.ticker.scan import TickerOptions, scanning
from tickerasr.progress import warn
from tickerasr.studies.sliding_text.evaluate import reading_result
from tickerasr.studies.sliding_text.images import GREY_UNIT
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("glyphs", "video", "images", "out")
    parser.language()
    parser.compute()
    args = parser.parse_args()
    language = language_of(args)
    compute = compute_of(args)
    ticker = TickerOptions.load()
    options = ReadOptions.load()
    try:
        tesseract = language.tesseract
        check_tesseract(tesseract)
    except TickerAsrError as error:
        warn(f"{error} Its rows are left out.")
        tesseract = ""
    step = Step(args.out, [args.glyphs, args.video, args.images], [ticker, options, tesseract])
    if step.is_current():
        return
    with step.building() as draft:
        with scanning(args.video, ticker) as scan:
            write_pieces(scan, ticker, draft)
        pieces = read_pieces(draft)
        reading = read_bands(pieces, GlyphModel.read(args.glyphs), language, options, [compute.engine])
        texts = {"tickerasr": [story.text for story in reading.stories]}
        if tesseract:
            frames = [
                _for_tesseract(load_matrix(str(image.features)) * GREY_UNIT, 3) for image in DataDir.read(args.images)
            ]
            strips = [_for_tesseract(piece.columns() * 255, 2) for piece in pieces]
            work = [(pictures, tesseract) for pictures in (frames, strips)]
            texts |= zip(
                ("tesseract_frames", "tesseract_strip"),
                compute.jobs.run(recognise_pictures, work, draft / "log" / "ocr"),
                strict=True,
            )
        for name, lines in texts.items():
            write_json(
                draft / name / "result.json", reading_result(args.video.with_suffix(".json"), " ".join(lines).split())
            )


def _for_tesseract(columns: np.ndarray, scale: int) -> np.ndarray:
    """Enlarged, dark on light and with a margin, as it reads best."""
    picture = cv2.resize(255 - columns.T, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC)
    return np.pad(np.clip(picture, 0, 255), 12, constant_values=np.percentile(picture, 70)).astype(np.uint8)


if __name__ == "__main__":
    run(main)
