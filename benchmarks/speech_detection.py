#!/usr/bin/env python3
"""How much of real speech the detector keeps, and how much of real music it takes for speech.

FESTVOX has wav/ and lab/, whose phone times say where the speech is. Each MUSIC folder has sound files with no voice.

example: benchmarks/speech_detection.py ~/festvox-ru ~/fillets-ng/music
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_lines
from tickerasr.media.audio import RATE, read_audio
from tickerasr.media.folders import AUDIO_SUFFIXES, files_in
from tickerasr.runs.report.tables import table
from tickerasr.speech.audio.speech import detect_speech
from tickerasr.timed.spans import Span

_UTTERANCES = slice(100, 160)  # the first few chose the thresholds
_QUIETER = 30.0  # dB
_MUSIC_BELOW = (10.0, 0.0)  # dB


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("festvox")
    parser.add_argument("music", nargs="+", type=Path)
    args = parser.parse_args()
    paths = sorted(args.festvox.rglob("ru_*.wav"))[_UTTERANCES]
    clips = [read_audio(path).astype(float) for path in paths]
    starts = np.cumsum([0, *map(len, clips)]) / RATE
    phones = [span for path, start in zip(paths, starts, strict=False) for span in phones_of(path, start)]
    tunes = [read_audio(path).astype(float) for folder in args.music for path in files_in(folder, AUDIO_SUFFIXES)]
    speech = np.concatenate(clips)
    bed = np.resize(np.concatenate([tune / tune.std() for tune in tunes]), len(speech)) * speech.std()
    uneven = np.concatenate([clip * 10 ** (-_QUIETER / 20 * (at % 2)) for at, clip in enumerate(clips)])
    sounds = {"speech": speech, f"every other sentence {_QUIETER:g} dB quieter": np.round(uneven)}
    sounds |= {f"speech with music {below:g} dB down": speech + bed * 10 ** (-below / 20) for below in _MUSIC_BELOW}
    rows = [[name, total(phones) / 60, 100 * kept(phones, sound) / total(phones)] for name, sound in sounds.items()]
    seconds = sum(map(len, tunes)) / RATE
    mistaken = sum(total(detect_speech([tune]).chunks()) for tune in tunes)
    rows.append([f"music, {len(tunes)} pieces", seconds / 60, 100 * mistaken / seconds])
    print(table(["sound", "minutes", "given to the recogniser, %"], rows))


def phones_of(sound: Path, offset: float) -> list[Span]:
    rows = [line.split() for line in read_lines(sound.parent.with_name("lab") / f"{sound.stem}.lab")]
    ends = [(offset + float(row[0]), row[2]) for row in rows if len(row) == 3]
    starts = [offset, *(end for end, _ in ends)]
    return [Span(start, end) for start, (end, phone) in zip(starts, ends, strict=False) if phone != "pau"]


def total(spans: Sequence[Span]) -> float:
    return sum(span.duration for span in spans)


def kept(phones: Sequence[Span], sound: np.ndarray) -> float:
    chunks = detect_speech([sound]).chunks()
    return sum(phone.overlap(chunk) for phone in phones for chunk in chunks)


if __name__ == "__main__":
    run(main)
