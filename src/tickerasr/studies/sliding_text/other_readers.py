"""The test clips as our reader reads them, told nothing, and as Tesseract does, if that is installed."""

from pathlib import Path

import cv2
import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_json
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.archive import load_matrix
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.languages.language import Language
from tickerasr.media.tesseract import check_tesseract, recognise_pictures
from tickerasr.pictures.reading.glyph_model import GlyphModel
from tickerasr.pictures.reading.options import ReadOptions
from tickerasr.pictures.reading.picture_search import search_picture
from tickerasr.pictures.reading.video import read_bands
from tickerasr.pictures.ticker.pieces import read_pieces
from tickerasr.pictures.ticker.scan import TickerOptions
from tickerasr.progress import warn
from tickerasr.studies.sliding_text.evaluate import reading_result
from tickerasr.studies.sliding_text.images import GREY_UNIT
from tickerasr.work.step import Step


def read_with_others(work: Path, condition: str, language: Language, compute: Compute) -> None:
    """Tesseract gets the paper's single-frame images, and then our stitched strip. Writes exp/CONDITION/others."""
    glyphs, video = work / "exp" / "glyphs", work / "clips" / condition / "test.avi"
    images = work / "data" / condition / "test"
    ticker, options = TickerOptions.load(), ReadOptions.load()
    try:
        tesseract = language.tesseract
        check_tesseract(tesseract)
    except TickerAsrError as error:
        warn(f"{error} Its rows are left out.")
        tesseract = ""
    out = work / "exp" / condition / "others"
    step = Step(out, [glyphs, video, images], [ticker, options, tesseract], method="svtr_others")
    if step.is_current():
        return
    with step.building() as draft:
        search_picture(video, ["crawl"], ticker, draft)
        pieces = read_pieces(draft)
        reading = read_bands(pieces, GlyphModel.read(glyphs), language, options, [compute.engine])
        texts = {"tickerasr": [story.text for story in reading.stories]}
        if tesseract:
            frames = [_for_tesseract(load_matrix(str(each.features)) * GREY_UNIT, 3) for each in DataDir.read(images)]
            strips = [_for_tesseract(piece.columns() * 255, 2) for piece in pieces]
            read = compute.jobs.run(recognise_pictures, [(frames, tesseract), (strips, tesseract)], draft / "log/ocr")
            texts["tesseract_frames"], texts["tesseract_strip"] = read
        for name, lines in texts.items():
            result = reading_result(video.with_suffix(".json"), " ".join(lines).split())
            write_json(draft / name / "result.json", result)


def _for_tesseract(columns: np.ndarray, scale: int) -> np.ndarray:
    """Enlarged, dark on light and with a margin, as it reads best."""
    picture = cv2.resize(255 - columns.T, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC)
    return np.pad(np.clip(picture, 0, 255), 12, constant_values=np.percentile(picture, 70)).astype(np.uint8)
