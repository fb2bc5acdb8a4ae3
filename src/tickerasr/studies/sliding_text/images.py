"""Word-aligned text images, cut from single frames (Som 2009, section 4.1.2). Nothing is averaged."""

import itertools
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from tickerasr.files import read_json
from tickerasr.filters import runs_of
from tickerasr.kaldi.formats.archive import write_matrices
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.media.video import Video
from tickerasr.pictures.glyphs.alphabet import SPACE, token
from tickerasr.progress import say
from tickerasr.studies.sliding_text.clips import CONDITIONS, HEIGHT, SPEED, TEXT_LEVEL, WIDTH, X, Y
from tickerasr.work.step import Step

PARAGRAPH = "<ps>"
GREY_UNIT = 32  # grey levels; features are pixels over this, so that the bootstrap's unit variance is a fair guess
RATES = (5.0, 1.25)  # training images a second


def cut_images(clips: Path, condition: str, data: Path) -> None:
    """Data directories of pixel columns: train_RATE, which are labelled, and dev and test."""
    video = clips / "train.avi"
    for rate in RATES:
        _write_images(_labelled_images(video, rate), video, [rate, None], data / f"train_{rate:g}")
    for video in (clips / "dev.avi", clips / "test.avi"):
        images = _successive_images(video, CONDITIONS[condition].word_gap)
        _write_images(images, video, [None, condition], data / video.stem)


def _views(path: Path, interval: float) -> Iterator[tuple[float, np.ndarray]]:
    """The band, and the place on the tape of its left end."""
    for frame in Video(path).frames(interval):
        yield SPEED * frame.time - WIDTH, frame.pixels[Y : Y + HEIGHT, X : X + WIDTH]


def _labelled_images(path: Path, rate: float) -> Iterator[tuple[np.ndarray, str]]:
    """`rate` times a second, the whole words on screen, with their glyphs. The time marks are the renderer's."""
    marks = read_json(path.with_suffix(".json"))
    for left, view in _views(path, 1 / rate - 1e-3):
        whole = [mark for mark in marks if left + 1 <= mark[1] and mark[2] <= left + WIDTH - 1]
        if whole:
            tokens = list(map(token, whole[0][0]))
            for before, (word, _, _, story) in itertools.pairwise(whole):
                tokens += [SPACE if story == before[3] else PARAGRAPH, *word]
            yield view[:, round(whole[0][1] - left) : round(whole[-1][2] - left)], " ".join(tokens)


def _successive_images(path: Path, word_gap: int) -> Iterator[tuple[np.ndarray, str]]:
    """Images that don't overlap, and that end only in gaps between words (the paper's figure 4.5)."""
    done = 0.0  # the tape has been taken up to here
    for left, view in _views(path, 0):
        if done - left > 2 * SPEED / 25:
            continue
        start = max(round(done - left), 0)
        ground = np.percentile(view, 20)
        inked = view[:, start:].max(axis=0) > ground + 0.4 * (TEXT_LEVEL - ground)
        gaps = [gap for gap in runs_of(~inked).tolist() if gap[1] - gap[0] >= word_gap and gap[0] > 0]
        end = gaps[-1][0] if gaps else len(inked)
        if inked[:end].any() and (gaps or inked[: len(inked) // 2].any()):
            yield view[:, max(start + int(inked.argmax()) - 1, 0) : start + end + 1], ""
            done = left + start + end + word_gap / 2
        else:
            done = left + start + (int(inked.argmax()) if inked.any() else len(inked)) - word_gap


def _write_images(images: Iterator[tuple[np.ndarray, str]], video: Path, settings: list[object], out: Path) -> None:
    step = Step(out, [video], settings, method="svtr_images")
    if step.is_current():
        return
    named = {f"{video.stem}-{number:05d}": each for number, each in enumerate(images)}
    columns = ((key, image.T.astype(np.float32) / GREY_UNIT) for key, (image, _) in named.items())
    archive = step.out / "data" / "columns.ark"
    with step.building() as draft:
        at = write_matrices(draft / "data" / "columns.ark", columns)
        utterances = [
            Utterance(key, video.stem, key, text=text or None, features=f"{archive}:{at[key]}", num_frames=len(image.T))
            for key, (image, text) in named.items()
        ]
        DataDir(utterances).write(draft)
    say(f"{out}: {len(named)} images")
