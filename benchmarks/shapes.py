#!/usr/bin/env python3
"""Harvest real speech from a folder of an awkward shape: thousands of short clips, or one recording of 24 hours.

The speech is Mboshi, with its transcripts as subtitles. Every tenth clip has another's. The day has ten programmes of
ten minutes, each shown three times, and faint noise between them. The run stops after the harvest, and has no encoder.

example: benchmarks/shapes.py clips full_corpus_newsplit work/clips
"""

import shutil
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from bulletin_sets import ROOT
from field import harvest_figures
from field_speech import Clip, cues_of, read_corpus, write_programmes
from measure import measure

from tickerasr.cli.script import Parser, run
from tickerasr.files import write_lines
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.languages.language import load_language
from tickerasr.media.audio import RATE, read_audio, wav_length, write_wav
from tickerasr.runs.report.tables import table
from tickerasr.timed.reader import read_subtitles
from tickerasr.timed.words import Cue, srt_lines

_LONGEST_RUN = 4 * 3600  # seconds
_DAY = 24 * 3600  # seconds
_PROGRAMMES = 10
_SHOWINGS = 3
_WRONG_EVERY = 10  # clips
_FLOOR = 10.0  # the deviation of the noise, in 16-bit steps


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("shape", choices=("clips", "day"))
    parser.paths("corpus", "work")
    args = parser.parse_args()
    work = args.work.absolute()
    corpus = read_corpus(args.corpus)
    if not (work / "shown").exists():
        write_folder = write_clips if args.shape == "clips" else write_day
        write_folder(corpus.train, work)
    options = "--videos", work / "recordings", "--lang", corpus.lang, "--encoder", "none", "--stop-stage", 4
    done = measure(ROOT / "run.sh", *options, "--work", work / "run", timeout=_LONGEST_RUN)
    language = load_language(str(next((work / "run" / "data" / "language").glob("*.toml"))))
    figures = harvest_figures(work, work / "run" / "data" / "harvested", language)
    figures |= {"minutes": done.seconds / 60, "peak GB": done.gigabytes}
    print(table(list(figures), [list(figures.values())]))


def write_clips(clips: Sequence[Clip], out: Path) -> None:
    (out / "recordings").mkdir(parents=True, exist_ok=True)
    said = []
    shown = []
    for number, clip in enumerate(clips):
        name = f"clip{number:04d}"
        path = Path(shutil.copyfile(clip.path, out / "recordings" / f"{name}.wav"))
        seconds = len(read_audio(path)) / RATE
        is_wrong = number % _WRONG_EVERY == 0
        text = clips[number - len(clips) // 2].text if is_wrong else clip.text
        write_lines(path.with_suffix(".srt"), srt_lines(cues_of(text, 0.0, seconds)))
        said.append(Utterance(f"{name}-1", name, name, 0.0, seconds, clip.text))
        shown += [] if is_wrong else [said[-1]]
    DataDir(said).write(out / "said")
    DataDir(shown).write(out / "shown")


def write_day(clips: Sequence[Clip], out: Path) -> None:
    """Only a programme's first showing counts as there to be harvested. The last one ends at midnight."""
    write_programmes(clips, out / "programmes")
    paths = sorted((out / "programmes" / "recordings").glob("*.wav"))[:_PROGRAMMES]
    schedule = [path for path in paths for _ in range(_SHOWINGS)]
    last_start = _DAY - wav_length(paths[-1]) // RATE - 1
    starts = np.linspace(0, last_start, len(schedule)).astype(int).tolist()
    showings = list(zip(starts, schedule, strict=True))
    write_wav(out / "recordings" / "day.wav", sound_of_day(showings))
    cues = [
        Cue(start + cue.start, start + cue.end, cue.lines)
        for start, path in showings
        for cue in read_subtitles(path.with_suffix(".srt"))
    ]
    write_lines(out / "recordings" / "day.srt", srt_lines(cues))
    first_starts = {path.stem: start for start, path in reversed(showings)}
    for part in ("said", "shown"):
        own = [u for u in DataDir.read(out / "programmes" / part) if u.recording in first_starts]
        DataDir([in_the_day(u, first_starts[u.recording]) for u in own]).write(out / part)


def in_the_day(utterance: Utterance, offset: float) -> Utterance:
    start = utterance.start + offset
    return replace(utterance, recording="day", start=start, end=start + utterance.duration)


def sound_of_day(showings: Sequence[tuple[int, Path]]) -> Iterator[np.ndarray]:
    rng = np.random.default_rng(0)
    done = 0  # samples
    for start, path in showings:
        for first in range(done, start * RATE, 60 * RATE):
            yield _FLOOR * rng.standard_normal(min(60 * RATE, start * RATE - first), np.float32)
        programme = read_audio(path)
        yield programme
        done = start * RATE + len(programme)


if __name__ == "__main__":
    run(main)
