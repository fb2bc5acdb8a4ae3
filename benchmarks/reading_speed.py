#!/usr/bin/env python3
"""The reader's time beside ffmpeg's and Tesseract's, and its time and memory on a video ten times as long.

VIDEO should be 720p. LOOPED is repeated to make the videos of 7 and 70 minutes.

example: benchmarks/reading_speed.py --lang en --looped-lang tr hd_en.mp4 sd_tr.avi
"""

import json
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measure import measure
from programs import ffmpeg, read, read_beside_ffmpeg, words_in

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.media.tesseract import recognise_pictures
from tickerasr.media.video import Video
from tickerasr.runs.report.tables import table
from tickerasr.work.jobs.allotment import cores


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("video", "looped")
    parser.language()
    parser.add_argument("--looped-lang", required=True)
    args = parser.parse_args()
    ours, plain = read_beside_ffmpeg(args.video, args.lang)
    times = {"ffmpeg -f null": plain, "tickerasr read": ours.seconds}
    times["Tesseract, 2 frames a second"] = _tesseract(args.video, language_of(args).tesseract)
    print(table(["", "seconds", "times ffmpeg's"], [[name, each, each / plain] for name, each in times.items()]))
    print(f"\nPeak memory of tickerasr read: {ours.gigabytes:.2f} GB\n")
    read(args.looped, args.looped_lang)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for minutes in (7, 70):
            path = Path(folder) / f"{minutes}{args.looped.suffix}"
            ffmpeg("-stream_loop", "-1", "-i", args.looped, "-t", 60 * minutes, "-c", "copy", path)
            done = read(path, args.looped_lang)
            rows.append([minutes, len(words_in(done)), done.seconds, done.gigabytes])
    print(table(["minutes", "words", "seconds", "peak GB"], rows))


def _tesseract(path: Path, language: str) -> float:
    """Seconds to decode and read two frames a second, told the band. Splicing its readings is not counted."""
    band = json.loads(measure("tickerasr", "locate", path).output)["bands"][0]
    rows, columns = slice(band["y"], band["y"] + band["height"]), slice(band["x"], band["x"] + band["width"])
    started = time.perf_counter()
    pictures = [frame.pixels[rows, columns].copy() for frame in Video(path).frames(0.49)]
    with ThreadPoolExecutor(cores()) as pool:
        list(pool.map(lambda at: recognise_pictures(pictures[at :: cores()], language), range(cores())))
    return time.perf_counter() - started


if __name__ == "__main__":
    run(main)
