#!/usr/bin/env python3
"""The time and memory of `tickerasr transcribe` on the first 6 and 60 minutes of a recording, looped if it is shorter.

With --whisper, faster-whisper transcribes the 6 minutes too, with its quickest search, and all runs have one core.

example: benchmarks/transcribing.py --whisper peer/bin/python whisper-small en work/asr/model interview.mp3
"""

import tempfile
from pathlib import Path

from measure import measure
from programs import ffmpeg, keep_to_one_core

from tickerasr.cli.script import Parser, run
from tickerasr.runs.report.tables import table


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "recording")
    parser.add_argument("--whisper", nargs=3, metavar=("PYTHON", "MODEL", "LANG"), help="see whisper_peer.py")
    args = parser.parse_args()
    if args.whisper:
        keep_to_one_core()
    runs = {}
    with tempfile.TemporaryDirectory() as folder:
        for minutes in (6, 60):
            part = Path(folder) / f"{minutes}.mka"
            ffmpeg("-stream_loop", -1, "-i", args.recording, "-map", "0:a:0", "-t", 60 * minutes, "-c", "copy", part)
            runs["tickerasr", minutes] = measure("tickerasr", "transcribe", "--model", args.model, part)
        if args.whisper:
            python, model, language = args.whisper
            peer = python, Path(__file__).with_name("whisper_peer.py"), "--greedy", "--threads=1"
            runs["faster-whisper", 6] = measure(*peer, "--language", language, model, Path(folder) / "6.mka")
    first = runs["tickerasr", 6]
    rows = []
    for (name, minutes), done in runs.items():
        words = len(done.output.split()) - 1
        ratios = done.seconds / first.seconds, done.gigabytes / first.gigabytes
        rows.append([name, minutes, words, done.seconds, done.gigabytes, *ratios])
    print(table(["", "minutes", "words", "seconds", "peak GB", "time against the first", "memory against it"], rows))


if __name__ == "__main__":
    run(main)
