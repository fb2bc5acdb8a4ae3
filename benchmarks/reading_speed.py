#!/usr/bin/env python3
"""The reader's time beside ffmpeg's and Tesseract's, and its time and memory on a video ten times as long.

VIDEO should be 720p. LOOPED is repeated to make the videos of 7 and 70 minutes.

example: benchmarks/reading_speed.py --lang en --looped-lang tr hd_en.mp4 sd_tr.avi
"""

import json
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import imageio_ffmpeg
from measure import Measured, measure

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.media.tesseract import recognise_pictures
from tickerasr.media.video import Video
from tickerasr.runs.report.tables import table
from tickerasr.work.jobs.runner import cores


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("video", "looped")
    parser.language()
    parser.add_argument("--looped-lang", required=True)
    args = parser.parse_args()
    ffmpeg = imageio_ffmpeg.get_ffmpeg_exe()

    def read(path: Path, lang: str) -> Measured:
        return measure("tickerasr", "read", path, "--lang", lang)

    read(args.video, args.lang)  # so that the seed is cached
    pairs = [(measure(ffmpeg, "-i", args.video, "-f", "null", "-"), read(args.video, args.lang)) for _ in range(3)]
    plain, ours = (statistics.median(run.seconds for run in runs) for runs in zip(*pairs, strict=True))
    times = {
        "ffmpeg -f null": plain,
        "tickerasr read": ours,
        "Tesseract, 2 frames a second": _tesseract(args.video, language_of(args).tesseract),
    }
    print(
        table(["", "seconds", "times ffmpeg's"], [[name, seconds, seconds / plain] for name, seconds in times.items()])
    )
    print(f"\nPeak memory of tickerasr read: {max(run.gigabytes for _, run in pairs):.2f} GB\n")
    read(args.looped, args.looped_lang)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for minutes in (7, 70):
            path = Path(folder) / f"{minutes}{args.looped.suffix}"
            measure(ffmpeg, "-stream_loop", "-1", "-i", args.looped, "-t", 60 * minutes, "-c", "copy", path)
            done = read(path, args.looped_lang)
            rows.append([minutes, len(done.output.split()), done.seconds, done.gigabytes])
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
