#!/usr/bin/env python3
"""The reader's WER, with case and punctuation, beside Tesseract's and RapidOCR's on our own strip.

A folder of --clips has videos with NAME.txt beside each, in English unless NAME ends in _LANG. A --sweep renders every
design in fonts that the reader never learnt, from TEXTS/LANG/ntrex.*.txt. Find faults with `tuning`, and keep `test`
for the figures. A peer that isn't installed gets no column.

example: tools/setup.sh benchmarks/fonts.txt; benchmarks/reading_accuracy.py --sweep test texts work/reading
"""

import importlib.util
import json
import shutil
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from crawl_designs import DESIGNS, Crawl, render
from measure import measure
from strip_peers import rapidocr_words, tesseract_words

from tickerasr.cli.script import Parser, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, write_lines
from tickerasr.glyphs.network import GlyphNetwork
from tickerasr.glyphs.scripts import NETWORKS
from tickerasr.jobs.child import ONE_THREAD
from tickerasr.jobs.runner import cores
from tickerasr.lattice.wer import GAP, count_errors, line_up
from tickerasr.media.folders import VIDEO_SUFFIXES, files_in
from tickerasr.report.tables import table
from tickerasr.text.language import load_language
from tickerasr.ticker.fonts import packaged_face
from tickerasr.ticker.pieces import read_pieces, write_pieces
from tickerasr.ticker.scan import TickerOptions, scanning

# A family for each design in turn, with its language.
_SWEEPS = {
    "tuning": """Asap en, Figtree tr, Karla hr, DM Sans en, Encode Sans hr, Mukta tr, Domine en, Hind es, Onest ru,
        Saira Condensed en, Zilla Slab hr, Newsreader tr, Poppins en, Onest tr, News Cycle ru, Asap es, Poppins hr,
        Mukta en""",
    "test": """Abel en, Albert Sans tr, Alegreya Sans ru, Andada Pro hr, Antic Slab en, Atkinson Hyperlegible es,
        Be Vietnam Pro tr, Bitter ru, Cabin hr, Catamaran en, Chivo tr, Crimson Text en, Epilogue hr, Fjalla One es,
        Geologica ru, Hanken Grotesk en, Instrument Sans tr, Kanit hr, Libre Baskerville es, Literata ru, Mulish en,
        Maven Pro tr, Outfit hr, Oxygen en, Plus Jakarta Sans es, Sarabun tr, Quicksand en, Sanchez en,
        Schibsted Grotesk hr, Signika tr, Sofia Sans ru, Sora es, Spectral ru, Titillium Web en, Varela Round hr,
        Urbanist tr""",
}
_FIRST_LINE = {"tuning": 360, "test": 640}  # of the texts, so that the sweeps share none
_STORIES = 10
_SURE = 0.9


class Scored(NamedTuple):
    row: list[object]
    confidences: list[tuple[float, bool]]  # of each word that was read, and whether it is wrong


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("texts", "work")
    parser.add_argument("--clips", type=Path, action="append", default=[], metavar="DIR")
    parser.add_argument("--sweep", choices=list(_SWEEPS))
    args = parser.parse_args()
    peers = {"Tesseract": shutil.which("tesseract"), "RapidOCR": importlib.util.find_spec("rapidocr")}
    names = [name for name, found in peers.items() if found]
    header = ["clip", "words", "WER %", *names]
    groups = [[(path.name, path) for path in files_in(folder, VIDEO_SUFFIXES)] for folder in args.clips]
    groups += [list(sweep(args.sweep, args.texts, args.work))] if args.sweep else []
    with ProcessPoolExecutor(cores()) as pool:
        for clips in groups:
            _report(header, list(pool.map(partial(_score, peers=names, work=args.work), *zip(*clips, strict=True))))


def sweep(name: str, texts: Path, work: Path) -> Iterator[tuple[str, Path]]:
    learnt = {family for path in NETWORKS.glob("*.npz") for family in GlyphNetwork.read(path).families}
    for number, entry in enumerate(_SWEEPS[name].split(",")):
        family, _, code = entry.strip().rpartition(" ")
        if family in learnt:
            raise TickerAsrError(f"{family}: the reader has learnt this family. Test it on another.")
        design = DESIGNS[number % len(DESIGNS)]
        stem = work / f"{name}{number:02d}_{code}"
        if not stem.with_suffix(".txt").exists():
            first = _FIRST_LINE[name] + _STORIES * number
            lines = list(read_lines(next((texts / code).glob("ntrex.*"))))[first : first + _STORIES]
            face = packaged_face(family, (500, 700, 400, 600)[number % 4], italic=design == "italic")
            crawl = Crawl(design, face, load_language(code), _FIRST_LINE[name] + number + number // len(DESIGNS))
            write_lines(stem.with_suffix(".txt"), render(crawl, [" ".join(line.split()) for line in lines], stem)[1])
        yield f"{design}; {family}; {code}", next(path for path in work.glob(f"{stem.name}.*") if path.suffix != ".txt")


def _score(name: str, path: Path, peers: Sequence[str], work: Path) -> Scored:
    language = load_language(path.stem[-2:] if path.stem[-3] == "_" else "en")
    truth = " ".join(read_lines(path.with_suffix(".txt"))).split()
    output = measure("tickerasr", "read", path, "--lang", language.code, "--format", "json", env=ONE_THREAD).output
    words = [word for story in json.loads(output)["stories"] for word in story["words"]]
    texts = [word["text"] for word in words]
    wrong = [right != read for right, read in line_up(truth, texts) if read != GAP]
    with scanning(path, TickerOptions()) as scan:
        write_pieces(scan, TickerOptions(), work / "strips" / path.stem)
    readers = {"Tesseract": tesseract_words, "RapidOCR": rapidocr_words}
    readings = [texts, *(readers[peer](read_pieces(work / "strips" / path.stem), language) for peer in peers)]
    rates = [None if reading is None else count_errors(truth, reading).rate for reading in readings]
    return Scored([name, len(truth), *rates], list(zip((word["confidence"] for word in words), wrong, strict=True)))


def _report(header: Sequence[str], clips: Sequence[Scored]) -> None:
    columns = list(zip(*(clip.row for clip in clips), strict=True))[2:]
    means = [float(np.mean([rate for rate in column if rate is not None])) for column in columns]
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
