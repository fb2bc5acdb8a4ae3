#!/usr/bin/env python3
"""The reader's WER, with case and punctuation, on given clips and on a sweep of fonts that it was never trained on.

CLIPS has videos named NAME_LANG.EXT with NAME_LANG.txt beside each. TEXTS has LANG/ntrex.*.txt, a sentence a line.

example: tools/setup.sh benchmarks/fonts.txt; benchmarks/reading_accuracy.py clips texts work/reading
"""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from measure import measure

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_lines, write_lines
from tickerasr.jobs.runner import cores
from tickerasr.lattice.wer import count_errors
from tickerasr.media.folders import VIDEO_SUFFIXES, files_in
from tickerasr.report.tables import table
from tickerasr.simulate.studio import FINE, Bar, Studio, draw_text, in_a_row
from tickerasr.text.language import load_language
from tickerasr.ticker.fonts import packaged_face

WITHOUT = "Arimo,OpenSans,Roboto,DejaVu"  # the families of the given clips; Arimo is Liberation Sans
_CODECS: dict[str, tuple[str, dict[str, Any]]] = {
    "H.264": ("mp4", {"vcodec": "libx264", "preset": "veryfast", "crf": 28}),
    "MPEG-4": ("avi", {"vcodec": "mpeg4", "q:v": 8}),
    "MPEG-2": ("ts", {"vcodec": "mpeg2video", "q:v": 8}),
    "VP8": ("webm", {"vcodec": "libvpx", "deadline": "realtime", "cpu-used": 8, "b:v": "400k"}),
}


class Case(NamedTuple):
    family: str
    weight: int
    lang: str
    capitals: bool
    size: int  # pixels to the em
    speed: int  # ems a second
    codec: str


_SWEEP = [
    Case("Asap", 700, "en", False, 20, 8, "H.264"),
    Case("Figtree", 600, "tr", True, 18, 10, "MPEG-4"),
    Case("Saira Condensed", 500, "hr", False, 26, 7, "MPEG-2"),
    Case("Domine", 400, "en", False, 20, 9, "H.264"),
    Case("DM Sans", 500, "hr", True, 16, 12, "VP8"),
    Case("Mukta", 400, "tr", False, 30, 8, "H.264"),
    Case("Encode Sans", 700, "en", True, 22, 6, "MPEG-2"),
    Case("Newsreader", 600, "tr", False, 26, 9, "VP8"),
    Case("Karla", 700, "hr", False, 18, 14, "MPEG-4"),
    Case("Zilla Slab", 600, "en", False, 24, 10, "MPEG-2"),
    Case("Hind", 500, "tr", True, 15, 9, "H.264"),
    Case("News Cycle", 400, "ru", True, 22, 11, "MPEG-4"),
]


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("clips", "texts", "work")
    args = parser.parse_args()
    print(
        table(["clip", "words", "WER %"], [[path.name, *_score(path)] for path in files_in(args.clips, VIDEO_SUFFIXES)])
    )
    with ThreadPoolExecutor(cores()) as pool:
        paths = list(pool.map(lambda at: _render(at, _SWEEP[at], args.texts, args.work), range(len(_SWEEP))))
    rows = [
        [
            f"{c.family} {c.weight}",
            c.lang,
            "capitals" if c.capitals else "mixed",
            c.size,
            c.size * c.speed,
            c.codec,
            *_score(path),
        ]
        for c, path in zip(_SWEEP, paths, strict=True)
    ]
    print(f"\n{table(['font', 'language', 'case', 'size', 'speed', 'codec', 'words', 'WER %'], rows)}")
    print(f"\nMean WER over the sweep: {sum(float(row[-1]) for row in rows) / len(rows):.2f}%")


def _score(path: Path) -> tuple[int, float]:
    read = measure("tickerasr", "read", path, "--lang", path.stem.rpartition("_")[2], "--without-fonts", WITHOUT)
    errors = count_errors(" ".join(read_lines(path.with_suffix(".txt"))).split(), read.output.split())
    return errors.words, errors.rate


def _render(number: int, case: Case, texts: Path, work: Path) -> Path:
    suffix, options = _CODECS[case.codec]
    path, language = work / f"{number:02d}_{case.lang}.{suffix}", load_language(case.lang)
    if not path.exists():
        first = 360 + 20 * sum(earlier.lang == case.lang for earlier in _SWEEP[:number])
        lines = list(read_lines(next((texts / case.lang).glob("ntrex.*"))))[first : first + 20]
        stories = [" ".join((language.upper(line) if case.capitals else line).split()) for line in lines]
        face, speed, height = packaged_face(case.family, case.weight), case.size * case.speed, case.size * 3 // 4 * 2
        tape = in_a_row([draw_text(story, face, case.size, height) for story in stories], 3 * case.size)
        dark = number % 2 == 1
        bar = Bar(
            tape, 60, 304, 580, lambda time: speed * time - 580, 25 if dark else 235, (235, 180) if dark else (90, 40)
        )
        write_lines(path.with_suffix(".txt"), stories)
        Studio((640, 360), bars=[bar], seed=number).render(path, (tape.shape[1] / FINE + 580) / speed, options)
    return path


if __name__ == "__main__":
    run(main)
