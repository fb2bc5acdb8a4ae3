"""Recordings with subtitles, made of a corpus's clips."""

import itertools
import random
import tempfile
import textwrap
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from corpora import Clip, as_wav

from tickerasr.files import write_lines
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.media.audio import RATE, read_audio, write_wav
from tickerasr.timed.words import Cue, srt_lines

_PROGRAMME = 600.0  # seconds
_PAUSES = (0.2, 0.6)  # seconds between clips
_LAGS = (1.0, 4.0)  # seconds
_UNSUBTITLED = 0.1  # of the clips
_LINE = 40  # characters
_FLOOR = 10.0  # the deviation of the noise in a pause, in 16-bit steps


def write_programmes(clips: Sequence[Clip], out: Path, unspoken: Sequence[str] = ()) -> None:
    """OUT/recordings has the sound and its subtitles. OUT/said has every clip's place, and OUT/shown the subtitled.

    Each `unspoken` text takes the place of one clip's subtitles.
    """
    rng = random.Random(0)
    wrong_texts = dict(zip(random.Random(1).sample(clips, len(unspoken)), unspoken, strict=True))
    sounds = [read_audio(clip.path) for clip in clips]
    numbers = np.cumsum([len(each) for each in sounds]) / RATE
    numbers = (numbers / numbers[-1] * max(round(numbers[-1] / _PROGRAMME), 1) - 1e-9).astype(int)
    said: list[Utterance] = []
    shown: list[Utterance] = []
    recordings = {}
    for number, group in itertools.groupby(zip(numbers, clips, sounds, strict=True), lambda row: row[0]):
        name = f"programme{number:02d}"
        parts = []
        cues: list[Cue] = []
        time = 0.0
        for at, (_, clip, samples) in enumerate(group):
            end = time + len(samples) / RATE
            said.append(Utterance(f"{name}-{at:04d}", name, name, round(time, 2), round(end, 2), clip.text))
            if rng.random() >= _UNSUBTITLED:
                shown += [said[-1]] * (clip not in wrong_texts)
                start = max(time + rng.uniform(*_LAGS), cues[-1].end if cues else 0)
                cues += cues_of(wrong_texts.get(clip, clip.text), start, max(end + rng.uniform(*_LAGS), start + 1))
            pause = np.random.default_rng(at).normal(0, _FLOOR, round(rng.uniform(*_PAUSES) * RATE))
            parts += [samples, pause]
            time = end + len(pause) / RATE
        path = out.absolute() / "recordings" / f"{name}.wav"
        write_wav(path, parts)
        write_lines(path.with_suffix(".srt"), srt_lines(cues))
        recordings[name] = str(path)
    DataDir(said, recordings).write(out / "said")
    DataDir(shown, recordings).write(out / "shown")


def write_recordings(clips: Sequence[Clip], out: Path) -> None:
    """As `write_programmes`, for clips whose places are known. Each is put back there, and subtitled on time."""
    said = []
    recordings = {}
    for name, group in itertools.groupby(clips, lambda clip: clip.recording):
        placed = sorted(((clip.place, clip) for clip in group if clip.place), key=lambda pair: pair[0])
        sound = np.random.default_rng(0).normal(0, _FLOOR, round(max(place.end for place, _ in placed) * RATE))
        for at, (place, clip) in enumerate(placed):
            first = round(place.start * RATE)
            samples = read_audio(clip.path)[: min(round(place.duration * RATE), len(sound) - first)]
            sound[first : first + len(samples)] = samples
            said.append(Utterance(f"{name}-{at:04d}", name, name, *place, clip.text))
        path = out.absolute() / "recordings" / f"{name}.wav"
        write_wav(path, [sound])
        write_lines(path.with_suffix(".srt"), srt_lines([Cue(*place, [clip.text]) for place, clip in placed]))
        recordings[name] = str(path)
    for folder in ("said", "shown"):
        DataDir(said, recordings).write(out / folder)


def write_untranscribed(paths: Sequence[Path], out: Path, name: str) -> None:
    """Join sound files into programmes with no subtitles."""
    samples = np.concatenate([read_audio(path) for path in paths])
    for number, part in enumerate(np.array_split(samples, max(round(len(samples) / RATE / _PROGRAMME), 1))):
        write_wav(out / "recordings" / f"{name}{number:02d}.wav", [part])


def cues_of(text: str, start: float, end: float) -> list[Cue]:
    """Two lines at a time, each for as long as its length deserves."""
    lines = textwrap.wrap(text, _LINE, break_on_hyphens=False)
    screens = [lines[at : at + 2] for at in range(0, len(lines), 2)]
    lengths = np.cumsum([0, *(len(" ".join(screen)) + 10 for screen in screens)])
    edges = itertools.pairwise(start + (end - start) * lengths / lengths[-1])
    return [Cue(float(first), float(last), screen) for (first, last), screen in zip(edges, screens, strict=True)]


def write_part(clips: Sequence[Clip], out: Path, unspoken: Sequence[str] = ()) -> None:
    """In whichever of those two ways suits the clips, unless that has been done."""
    if (out / "shown").exists():
        return
    with tempfile.TemporaryDirectory() as scratch:
        decoded = as_wav(clips, Path(scratch))
        if clips[0].place and not unspoken:
            write_recordings(decoded, out)
        else:
            write_programmes(decoded, out, unspoken)
