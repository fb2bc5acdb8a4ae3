#!/usr/bin/env python3
"""WER and times of burned-in subtitles in each style, in fonts that the reader never learnt.

With --speed, one 720p clip is also timed beside ffmpeg, and beside Tesseract and RapidOCR on two frames a second. Those
are told where the subtitles are, and what they read again is left out. --fonts is as for reading_accuracy.py.

example: benchmarks/caption_accuracy.py --set test --fonts work/fonts texts work/captions
"""

import random
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from burned_subtitles import STYLES, Look, burn, timed_cues
from frame_peers import PEERS, each_caption_once
from programs import ffmpeg, read, read_beside_ffmpeg, stories_in, words_in
from rapidfuzz import fuzz
from sweeps import face_of

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_json, read_lines, write_json
from tickerasr.kaldi.lattice.wer import Errors, count_errors
from tickerasr.languages.language import load_language
from tickerasr.media.video import Video
from tickerasr.runs.report.tables import table
from tickerasr.timed.words import Cue

# The first line of the texts, and for each style in turn a family, a language and the picture's height.
_SETS = {
    "tuning": (
        900,
        "Ubuntu en 720, Prompt tr 480, Alegreya ru 720, Blinker es 360, Spline Sans hr 480, Funnel Sans en 480, "
        "Sen tr 360, Ubuntu ru 480, Host Grotesk en 360",
    ),
    "more-tuning": (
        1500,
        "Vazirmatn en 720, Readex Pro tr 480, Google Sans ru 720, Libre Caslon Text es 360, Fustat hr 480, "
        "Prompt en 480, Bai Jamjuree tr 360, SN Pro ru 480, Saira en 360, Gabarito es 576",
    ),
    "test": (
        1750,
        "Afacad en 720, Rethink Sans tr 480, Tenor Sans ru 720, Inria Serif es 360, National Park hr 480, "
        "Parkinsans en 480, Oxanium tr 360, Roboto Serif ru 480, Besley en 360, Antonio es 576",
    ),
}
_KIND = "--kind", "captions"
_SENTENCES = 10
_IN_TIME = 0.2  # seconds


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("texts", "work")
    parser.add_argument("--set", choices=list(_SETS), required=True)
    parser.add_argument("--fonts", type=Path, metavar="DIR")
    parser.add_argument("--speed", action="store_true")
    args = parser.parse_args()
    clips = list(rendered(args.set, args.texts, args.fonts, args.work))
    if args.speed:
        _speed(clips[0][1], args.work)
        return
    rows = []
    errors = Errors()
    offsets: list[float] = []
    for name, path in clips:
        truth = _truth(path)
        done = read(path, path.stem[-2:], *_KIND)
        counted = count_errors(_words(truth), words_in(done))
        own = list(time_errors(truth, stories_in(done), ends="roll-up" not in name))
        rows.append([name, len(_words(truth)), counted.rate, 100 * np.mean(np.array(own) <= _IN_TIME)])
        errors += counted
        offsets += own
    rows.append(["all", errors.words, errors.rate, 100 * np.mean(np.array(offsets) <= _IN_TIME)])
    print(table(["clip", "words", "WER %", f"times within {_IN_TIME} s, %"], rows))


def rendered(name: str, texts: Path, fonts: Path | None, work: Path) -> Iterator[tuple[str, Path]]:
    first, entries = _SETS[name]
    for number, entry in enumerate(entries.split(", ")):
        family, code, height = entry.rsplit(" ", 2)
        style = STYLES[number % len(STYLES)]
        path = work / f"{name}{number}_{code}.mp4"
        if not path.with_suffix(".json").exists():
            lines = list(read_lines(next((texts / code).glob("ntrex.*"))))[first + _SENTENCES * number :][:_SENTENCES]
            cues = timed_cues(lines, 1 if style in ("roll-up", "word by word") else 2, random.Random(number))
            look = Look(style, face_of(family, 500, False, fonts).path, int(height), first + number)
            work.mkdir(parents=True, exist_ok=True)
            burn(path, cues, look, cues[-1].end)
            write_json(path.with_suffix(".json"), cues)
        yield f"{style}; {family}; {code}; {height}p", path


def time_errors(truth: Sequence[Cue], stories: Sequence[dict], ends: bool) -> Iterator[float]:
    """Of each start, and each end, against the story that reads most like it. A line that rolls up has no clear end."""
    for cue in truth:
        near = [story for story in stories if story["start"] < cue.end and story["end"] > cue.start]
        story = max(near, key=lambda each: fuzz.ratio(each["text"], " ".join(cue.lines)), default=None)
        yield abs(story["start"] - cue.start) if story else np.inf
        if ends:
            yield abs(story["end"] - cue.end) if story else np.inf


def _truth(path: Path) -> list[Cue]:
    return [Cue(*row) for row in read_json(path.with_suffix(".json"))]


def _words(cues: Sequence[Cue]) -> list[str]:
    return [word for cue in cues for line in cue.lines for word in line.split()]


def _speed(path: Path, work: Path) -> None:
    code = path.stem[-2:]
    looped = {times: work / f"looped{times}_{code}.mp4" for times in (1, 3, 10)}
    for times, out in looped.items():
        ffmpeg("-stream_loop", times - 1, "-i", path, "-c", "copy", out)
    ours, plain = read_beside_ffmpeg(looped[3], code, *_KIND)
    truth = _words(_truth(path))
    rows: list[list[object]] = [["ffmpeg -f null", plain, 1.0, None]]
    rows.append(["tickerasr read", ours.seconds, ours.seconds / plain, count_errors(3 * truth, words_in(ours)).rate])
    for name, peer in PEERS.items():
        started = time.perf_counter()
        pictures = [frame.pixels[len(frame.pixels) * 3 // 4 :] for frame in Video(path).frames(0.49)]
        texts = peer(pictures, load_language("en")) or []
        seconds = 3 * (time.perf_counter() - started)  # it reads the clip once
        rows.append([name, seconds, seconds / plain, count_errors(truth, each_caption_once(texts).split()).rate])
    print(table(["", "seconds", "times ffmpeg's", "WER %"], rows), end="\n\n")
    print(table(["length", "peak GB"], [[f"{n} times", read(looped[n], code, *_KIND).gigabytes] for n in (1, 10)]))


if __name__ == "__main__":
    run(main)
