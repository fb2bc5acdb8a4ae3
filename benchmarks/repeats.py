#!/usr/bin/env python3
"""How much of a re-encoded, shifted copy of each recording is found, and how much distinct sound is taken for a repeat.

The copies go to WORK/recordings beside the originals, with their subtitles, so that ./run.sh can be tried on them too.

example: benchmarks/repeats.py work/quechua/recordings work/repeats
"""

import itertools
import random
import shutil
import time
from pathlib import Path

from programs import ffmpeg

from tickerasr.cli.script import Parser, run
from tickerasr.files import write_lines
from tickerasr.languages.documents.reader import cues_in
from tickerasr.media.audio import RATE, read_audio
from tickerasr.media.folders import AUDIO_SUFFIXES, VIDEO_SUFFIXES, files_in
from tickerasr.runs.report.tables import table
from tickerasr.speech.audio.fingerprint import fingerprint
from tickerasr.speech.audio.repeats import find_repeats
from tickerasr.speech.audio.speech import detect_speech
from tickerasr.timed.spans import Span
from tickerasr.timed.words import srt_lines

_CODECS = (
    ("MP3, 16 kbit/s at 8 kHz", "mp3", "anull", "-ar 8000 -b:a 16k"),
    ("Opus, 12 kbit/s, 20 dB quieter", "opus", "volume=0.1", "-b:a 12k"),
    ("AAC at 44.1 kHz, loudness levelled", "m4a", "dynaudnorm", "-ar 44100 -b:a 48k"),
    ("MP2, a clock that is 0.1% fast", "mp2", "aresample=48000,asetrate=48048", "-ar 48000"),
)
_COPY = "_again"


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("recordings", "work")
    args = parser.parse_args()
    (args.work / "recordings").mkdir(parents=True, exist_ok=True)
    rng = random.Random(0)
    paths = {}
    kinds: dict[str, str] = {}
    for path, codec in zip(files_in(args.recordings, AUDIO_SUFFIXES | VIDEO_SUFFIXES), itertools.cycle(_CODECS)):
        paths[path.stem], paths[path.stem + _COPY] = twice(path, rng.uniform(1, 9), codec, args.work / "recordings")
        kinds |= {path.stem: "the originals", path.stem + _COPY: codec[0]}
    prints = {}
    speech = {}
    decoding = fingerprinting = 0.0
    for name, path in sorted(paths.items()):
        started = time.perf_counter()
        samples = read_audio(path)
        decoded = time.perf_counter()
        prints[name] = fingerprint(samples[at : at + 30 * RATE] for at in range(0, len(samples), 30 * RATE))
        decoding += decoded - started
        fingerprinting += time.perf_counter() - decoded
        speech[name] = detect_speech([samples]).spans()
    started = time.perf_counter()
    repeats = find_repeats(prints)
    searching = time.perf_counter() - started
    rows = []
    for kind in dict.fromkeys(kinds.values()):
        own = [(name, span) for name in paths if kinds[name] == kind for span in speech[name]]
        left_out = sum(
            Span.overlap(span, each.span) for name, span in own for each in repeats if each.recording == name
        )
        total = sum(span.duration for _, span in own)
        rows.append([kind, total / 60, 100 * left_out / total])
    print(table(["sound", "minutes of speech", "taken for a repeat, %"], rows), end="\n\n")
    print(table(["decoding, s", "fingerprints, s", "the search, s"], [[decoding, fingerprinting, searching]]))


def twice(path: Path, shift: float, codec: tuple[str, str, str, str], folder: Path) -> tuple[Path, Path]:
    _, suffix, filters, options = codec
    first, second = folder / path.name, folder / f"{path.stem}{_COPY}.{suffix}"
    if not second.exists():
        shutil.copyfile(path, first)
        filters = f"adelay={round(1000 * shift)}:all=1,{filters}"
        ffmpeg("-i", path, "-vn", "-af", filters, *options.split(), second)
    if path.with_suffix(".srt").exists():
        cues = cues_in(path.with_suffix(".srt"), None)
        write_lines(first.with_suffix(".srt"), srt_lines(cues))
        later = (cue._replace(start=cue.start + shift, end=cue.end + shift) for cue in cues)
        write_lines(second.with_suffix(".srt"), srt_lines(later))
    return first, second


if __name__ == "__main__":
    run(main)
