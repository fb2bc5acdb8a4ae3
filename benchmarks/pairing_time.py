#!/usr/bin/env python3
"""Time and memory of placing stories by their sound, as one recording grows to three hours. ffmpeg is the peer.

The recordings of LOOSE are joined end to end, again and again. ffmpeg encodes the same sound as MP3.

example: benchmarks/pairing_time.py --lang ru work/harvesting/on_air1/data/loose
"""

import itertools
import tempfile
from pathlib import Path

from measure import measure
from programs import ffmpeg

from tickerasr.cli.script import Parser, run
from tickerasr.harvest.loose import Line, read_text, write_loose, write_showings
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.media.audio import RATE, audio_blocks, wav_length, write_wav
from tickerasr.runs.report.tables import table
from tickerasr.speech.audio.speech import Span

_MINUTES = (20, 60, 180)


def joined(loose: Path, minutes: int, out: Path) -> float:
    """Write a directory like LOOSE with one long recording, and return its seconds."""
    sounds = []
    lines = []
    seconds = 0.0
    for name, sound in itertools.cycle(DataDir.read(loose).recordings.items()):
        if seconds >= 60 * minutes:
            break
        for words, showings, *_ in read_text(loose, [name]):
            lines.append(Line(words, [Span(seconds + start, seconds + end) for start, end in showings]))
        sounds.append(Path(sound))
        seconds += wav_length(Path(sound)) / RATE
    write_wav(out / "sound.wav", itertools.chain.from_iterable(map(audio_blocks, sounds)))
    whole = DataDir([Utterance("long-p1", "long", "long", 0.0, seconds)], {"long": str(out / "sound.wav")})
    write_loose(whole, {"long": [line.words for line in lines]}, {"long": ["long"]}, out)
    write_showings("long", lines, out)
    return seconds


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("loose")
    parser.language()
    args = parser.parse_args()
    rows = []
    for minutes in _MINUTES:
        with tempfile.TemporaryDirectory() as name:
            loose = Path(name) / "loose"
            seconds = joined(args.loose, minutes, loose)
            placing = measure("place_text.py", "--lang", args.lang, "--nj", 1, loose, Path(name) / "paired")
            peer = ffmpeg("-i", loose / "sound.wav", Path(name) / "sound.mp3")
        per_hour = placing.seconds * 3600 / seconds
        rows.append([round(seconds / 60), per_hour, placing.seconds / peer.seconds, placing.gigabytes])
    print(table(["minutes", "seconds an hour", "times ffmpeg's", "peak GB"], rows))


if __name__ == "__main__":
    run(main)
