#!/usr/bin/env python3
"""The time and memory of `tickerasr transcribe` on the first 6 and 60 minutes of a recording, looped if it is shorter.

example: benchmarks/transcribing.py work/bootstrap/model interview.mp3
"""

import tempfile
from pathlib import Path

from measure import measure

from tickerasr.cli.script import Parser, run
from tickerasr.media.process import command_line, file_url, source
from tickerasr.report.tables import table


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "recording")
    args = parser.parse_args()
    runs = {}
    with tempfile.TemporaryDirectory() as folder:
        for minutes in (6, 60):
            part = Path(folder) / f"{minutes}.mka"
            sound = source(args.recording, stream_loop=-1)["a:0"]
            measure(*command_line(sound.output(file_url(part), t=60 * minutes, codec="copy")))
            runs[minutes] = measure("tickerasr", "transcribe", "--model", args.model, part)
    rows = [
        [minutes, len(done.output.split()) - 1, done.seconds, done.gigabytes, done.gigabytes / runs[6].gigabytes]
        for minutes, done in runs.items()
    ]
    print(table(["minutes", "words", "seconds", "peak GB", "memory against 6 minutes"], rows))


if __name__ == "__main__":
    run(main)
