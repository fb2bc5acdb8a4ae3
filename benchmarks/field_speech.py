"""Quechua radio and Mboshi field recordings: their clips, and programmes made of them with late subtitles."""

import itertools
import random
import textwrap
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.files import read_lines, write_lines
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.media.audio import RATE, read_audio, write_wav
from tickerasr.timed.words import Cue, srt_lines

_QUECHUA_TUNING = ("ANA",)
_QUECHUA_TEST = ("ESTEBAN", "LUIS", "IRMA", "SIMON", "MARIO", "MARCOS", "JULIA", "FRANCO")
_MBOSHI_RUN = 20  # clips in a row that go to the same use
_MBOSHI_TAKEN = (0, 2, 5, 7, 10)  # of every 12 runs, which makes 100 minutes
_MBOSHI_TUNING_EVERY = 36  # runs
_PROGRAMME = 600.0  # seconds
_PAUSES = (0.2, 0.6)  # seconds between clips
_LAGS = (1.0, 4.0)  # seconds
_UNSUBTITLED = 0.1  # of the clips
_LINE = 40  # characters
_FLOOR = 10.0  # the deviation of the noise in a pause, in 16-bit steps


class Clip(NamedTuple):
    path: Path
    speaker: str
    text: str


class Corpus(NamedTuple):
    lang: str
    train: list[Clip]
    tuning: list[Clip]
    test: list[Clip]


def read_corpus(folder: Path) -> Corpus:
    """`folder` is que_spa_clean, or full_corpus_newsplit."""
    return _quechua(folder) if (folder / "valid").is_dir() else _mboshi(folder)


def _quechua(folder: Path) -> Corpus:
    def clips(part: str) -> list[Clip]:
        rows = map(str.split, read_lines(folder / part / "txt" / "segments"))
        texts = read_lines(folder / part / "txt" / f"{part}.que")
        pairs = zip(rows, texts, strict=True)
        return [Clip(folder / part / row[0], row[1], text) for row, text in pairs if float(row[3]) > 0 and text]

    valid = clips("valid")
    tuning, test = ([clip for clip in valid if clip.speaker in names] for names in (_QUECHUA_TUNING, _QUECHUA_TEST))
    return Corpus("qu", clips("train"), tuning, test)


def _mboshi(folder: Path) -> Corpus:
    def clip(path: Path) -> Clip:
        text = unicodedata.normalize("NFC", " ".join(read_lines(path.with_suffix(".mb"))))
        return Clip(path, path.name.partition("_")[0], text)

    runs = [(at // _MBOSHI_RUN, clip(path)) for at, path in enumerate(sorted((folder / "train").glob("*.wav")))]
    train = [each for run, each in runs if run % 12 in _MBOSHI_TAKEN]
    tuning = [each for run, each in runs if run % _MBOSHI_TUNING_EVERY == 1]
    return Corpus("mdw", train, tuning, list(map(clip, sorted((folder / "dev").glob("*.wav")))))


def as_data(clips: Sequence[Clip]) -> DataDir:
    named = {f"{clip.speaker}-{at:05d}": clip for at, clip in enumerate(clips)}
    utterances = [Utterance(key, named[key].speaker, key, text=named[key].text) for key in sorted(named)]
    return DataDir(utterances, {key: str(clip.path.absolute()) for key, clip in named.items()})


def write_programmes(clips: Sequence[Clip], out: Path, unspoken: Sequence[str] = ()) -> None:
    """OUT/recordings has the sound and its subtitles. OUT/said has every clip's place, and OUT/shown the subtitled.

    Each `unspoken` text takes the place of one clip's subtitles.
    """
    rng = random.Random(0)
    wrong_texts = dict(zip(random.Random(1).sample(clips, len(unspoken)), unspoken, strict=True))
    sounds = [read_audio(clip.path) for clip in clips]
    numbers = np.cumsum([len(each) for each in sounds]) / RATE
    numbers = (numbers / numbers[-1] * round(numbers[-1] / _PROGRAMME) - 1e-9).astype(int)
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
