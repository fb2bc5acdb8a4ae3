#!/usr/bin/env python3
"""What is harvested of real speech under subtitles that are 2 to 5 s late, over music, and a quarter of them unspoken.

The subtitles are a track, or burned into the picture. The measures are those of harvesting.py.

example: benchmarks/subtitle_harvesting.py --festvox ~/festvox-ru --music ~/music work/subtitles
"""

import random
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from bulletin_sets import ROOT, festvox_set
from burned_subtitles import Look, burn
from field_speech import cues_of
from harvesting import Truth, score, word_times
from measure import measure
from programs import ffmpeg

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_json, write_lines
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.media.audio import RATE, write_wav
from tickerasr.media.folders import AUDIO_SUFFIXES, files_in
from tickerasr.pictures.ticker.fonts import DEMONSTRATION_FAMILY, packaged_face
from tickerasr.runs.report.tables import table
from tickerasr.speech.audio.features import sounds
from tickerasr.speech.audio.music import music_bed
from tickerasr.timed.words import Cue, Word, srt_lines

_SENTENCES = 40  # in a video
_UNSPOKEN = 0.25  # a share
_LAGS = (2.0, 5.0)  # seconds
_MUSIC = 10.0  # decibels under the speech
_TOLERANCE = 0.1  # seconds


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.add_argument("--festvox", type=Path, required=True, metavar="DIR")
    parser.add_argument("--music", type=Path, metavar="DIR", help="default: a made-up tune")
    args = parser.parse_args()
    work = args.work.absolute()
    music = files_in(args.music.absolute(), AUDIO_SUFFIXES) if args.music else []
    speech = festvox_set(args.festvox, 1, work)
    others = [u.text or "" for u in DataDir.read(festvox_set(args.festvox, 2, work) / "train")]
    sentences = list(zip(sounds(DataDir.read(speech / "train"), RATE), word_times(speech, "ru"), strict=True))
    rows = []
    for kind in ("track", "burned"):
        said = {}
        shared = 0
        for start in range(0, len(sentences), _SENTENCES):
            path = work / kind / "videos" / f"news{start:03d}.mkv"
            own = slice(start, start + _SENTENCES)
            said[path.stem], count = make_video(path, sentences[own], others[own], music, kind, start)
            shared += count
        out = work / kind
        measure(ROOT / "run.sh", "--videos", out / "videos", "--lang", "ru", "--work", out, "--stop-stage", "4")
        estimate = read_json(out / "data" / "harvested" / "result.json")["estimated_error"]
        rows.append(
            [kind, shared, *score(out / "data" / "harvested", Truth(said, shared, _TOLERANCE), _TOLERANCE), estimate]
        )
    print(table(["subtitles", "words shown and said", "harvested %", "wrong %", "estimated %"], rows))


def make_video(
    path: Path, sentences: Sequence[tuple], others: Sequence[str], music: Sequence[Path], kind: str, seed: int
) -> tuple[list[Word], int]:
    """The words that are said, and how many of them are shown."""
    rng = random.Random(seed)
    unspoken = dict(zip(rng.sample(range(len(sentences)), round(_UNSPOKEN * len(sentences))), others, strict=False))
    time = 0.0
    said: list[Word] = []
    cues: list[Cue] = []
    shared = 0
    for number, ((utterance, samples), words) in enumerate(sentences):
        said += [Word(word.text, time + word.start, time + word.end, 1.0) for word in words]
        shared += 0 if number in unspoken else len(words)
        start = max(time + rng.uniform(*_LAGS), cues[-1].end if cues else 0)
        time += len(samples) / RATE
        cues += cues_of(unspoken.get(number, utterance.text), start, max(time + rng.uniform(*_LAGS), start + 1))
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        track = np.concatenate([*(samples for (_, samples), _ in sentences), np.zeros(round(_LAGS[1] + 1) * RATE)])
        sound = path.parent.parent / "sound.wav"
        write_wav(sound, [track + music_bed(len(track), float(track.std()) * 10 ** (-_MUSIC / 20), seed, music)])
        _write(path, cues, sound, len(track) / RATE, kind, seed)
    return said, shared


def _write(path: Path, cues: Sequence[Cue], sound: Path, duration: float, kind: str, seed: int) -> None:
    if kind == "burned":
        burn(path, cues, Look("outlined", packaged_face(DEMONSTRATION_FAMILY).path, 432, seed), duration, sound)
        return
    subtitles = sound.with_suffix(".srt")
    write_lines(subtitles, srt_lines(cues))
    inputs = "-f", "lavfi", "-i", f"color=s=64x48:r=2:d={duration}", "-i", sound, "-i", subtitles
    ffmpeg(*inputs, "-c:s", "srt", "-metadata:s:s", "language=rus", path)


if __name__ == "__main__":
    run(main)
