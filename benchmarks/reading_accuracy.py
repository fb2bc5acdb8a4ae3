#!/usr/bin/env python3
"""The reader's WER beside Tesseract's and RapidOCR's on our own strip: as shown, and for the bare words.

A folder of --clips has videos with NAME.txt beside each, in English unless NAME ends in _LANG. A --sweep renders every
design in fonts that the reader never learnt, from TEXTS/LANG/ntrex.*.txt. Find faults with those for tuning, and
keep the others for the figures. --fonts has the families that no package has.
Tesseract gets no column unless it is installed.

example: tools/setup.sh benchmarks/fonts.txt; benchmarks/reading_accuracy.py --sweep languages texts work/reading
"""

import json
import shutil
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import regex
from measure import measure
from strip_peers import rapidocr_words, tesseract_words
from sweeps import SWEEPS, sweep

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_lines, tidy
from tickerasr.kaldi.lattice.wer import GAP, count_errors, line_up
from tickerasr.languages.language import OPTIONAL_MARKS, Language, load_language
from tickerasr.media.folders import VIDEO_SUFFIXES, files_in
from tickerasr.pictures.glyphs.scripts import packaged_scripts
from tickerasr.pictures.reading.picture_search import search_picture
from tickerasr.pictures.ticker.pieces import read_pieces
from tickerasr.pictures.ticker.scan import TickerOptions
from tickerasr.runs.report.tables import table
from tickerasr.work.jobs.allotment import cores
from tickerasr.work.jobs.child import ONE_THREAD

_SURE = 0.9


class Scored(NamedTuple):
    row: list[object]
    confidences: list[tuple[float, bool]]  # of each word that was read, and whether it is wrong


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("texts", "work")
    parser.add_argument("--clips", type=Path, action="append", default=[], metavar="DIR")
    parser.add_argument("--sweep", choices=list(SWEEPS))
    parser.add_argument("--fonts", type=Path, metavar="DIR")
    args = parser.parse_args()
    names = [*["Tesseract"] * bool(shutil.which("tesseract")), "RapidOCR"]
    header = ["clip", "words", "WER %", *names, "bare words", *names]
    groups = [[(path.name, path) for path in files_in(folder, VIDEO_SUFFIXES)] for folder in args.clips]
    groups += [list(sweep(args.sweep, args.texts, args.fonts, args.work))] if args.sweep else []
    with ProcessPoolExecutor(cores()) as pool:
        for clips in groups:
            _report(header, list(pool.map(partial(_score, peers=names, work=args.work), *zip(*clips, strict=True))))


def words_of(text: str, language: Language, *, as_shown: bool) -> list[str]:
    """What can't be seen doesn't count. Unless `as_shown`, nor do case, punctuation and optional vowel marks."""
    scripts = packaged_scripts(language)
    text = tidy(scripts.writing.prepared(text) if scripts else text).replace("ـ", "")
    if language.inherent_vowel:
        text = regex.sub("[\u200c\u200d]", "", text)
    if as_shown:
        return text.replace("ًا", "اً").split()
    return regex.sub(r"[^\p{L}\p{M}\d\s]", "", OPTIONAL_MARKS.sub("", language.lower(text))).split()


def _score(name: str, path: Path, peers: Sequence[str], work: Path) -> Scored:
    language = load_language(path.stem[-2:] if path.stem[-3] == "_" else "en")
    truth = " ".join(read_lines(path.with_suffix(".txt")))
    output = measure("tickerasr", "read", path, "--lang", language.code, "--format", "json", env=ONE_THREAD).output
    words = [word for story in json.loads(output)["stories"] for word in story["words"]]
    texts = ["".join(words_of(word["text"], language, as_shown=True)) for word in words]
    shown = words_of(truth, language, as_shown=True)
    wrong = [right != read for right, read in line_up(shown, texts) if read != GAP]
    strips = work / "strips" / path.stem
    search_picture(path, ["crawl"], TickerOptions(), strips)
    readers = {"Tesseract": tesseract_words, "RapidOCR": rapidocr_words}
    readings = [texts, *(readers[peer](read_pieces(strips), language) for peer in peers)]

    def rate(reading: list[str] | None, as_shown: bool) -> float | None:
        pair = (words_of(text, language, as_shown=as_shown) for text in (truth, " ".join(reading or ())))
        return None if reading is None else count_errors(*pair).rate

    rates = [rate(reading, as_shown) for as_shown in (True, False) for reading in readings]
    return Scored([name, len(shown), *rates], list(zip((word["confidence"] for word in words), wrong, strict=True)))


def _report(header: Sequence[str], clips: Sequence[Scored]) -> None:
    columns = list(zip(*(clip.row for clip in clips), strict=True))[2:]
    measured = ([rate for rate in column if rate is not None] for column in columns)
    means = [float(np.mean(rates)) if rates else None for rates in measured]
    print(table(header, [*(clip.row for clip in clips), ["mean", None, *means]]), end="\n\n")
    confidences, wrong = np.array([pair for clip in clips for pair in clip.confidences]).T
    groups = {f"over {_SURE}": confidences > _SURE, "the rest": confidences <= _SURE}
    rows = [
        [name, int(at.sum()), int(wrong[at].sum()), 100 * wrong[at].sum() / max(at.sum(), 1)]
        for name, at in groups.items()
    ]
    print(table(["confidence", "words", "wrong", "wrong %"], rows), end="\n\n", flush=True)


if __name__ == "__main__":
    run(main)
