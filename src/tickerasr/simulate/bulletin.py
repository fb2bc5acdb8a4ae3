"""A news bulletin: speech, and a ticker that follows it at a lag."""

import random
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.formats.datadir import Utterance
from tickerasr.media.audio import RATE, write_wav
from tickerasr.simulate.studio import FINE, MPEG4, Bar, Studio, draw_text, lay_out
from tickerasr.simulate.voices import with_noise
from tickerasr.text.language import Language
from tickerasr.ticker.fonts import DEMONSTRATION_FAMILY, packaged_face

_LOGO, _WIDTH, _TOP, _HEIGHT, _SIZE = 48, 304, 250, 24, 17.5  # pixels, after Som (2009), chapter 3
_SENTENCE_PAUSE = 0.3  # seconds


class Sentence(NamedTuple):
    text: str
    samples: np.ndarray


class Item(NamedTuple):
    """A story. Real bulletins have some that are only shown, and some that are only said."""

    sentences: Sequence[Sentence]
    shown: bool = True
    said: bool = True
    caption: str = ""  # what the ticker shows, if not the sentences themselves


def make_bulletin(
    path: Path, items: Sequence[Item], language: Language, seed: int, noise: float = 0.0
) -> tuple[list[str], list[Utterance]]:
    """Write a video. Returns the truth: the ticker's stories, and each sentence with its times."""
    rng, face = random.Random(seed), packaged_face(DEMONSTRATION_FAMILY, 600)
    texts = [language.upper(item.caption or " ".join(sentence.text for sentence in item.sentences)) for item in items]
    inks = [draw_text(text, face, _SIZE, _HEIGHT) for text in texts]
    lengths = [sum(len(s.samples) / RATE + _SENTENCE_PAUSE for s in item.sentences) for item in items]
    # The ticker has one speed, so a story's two durations agree only roughly.
    speed = sum(ink.shape[1] for ink in inks) / FINE / sum(lengths) * rng.uniform(1.0, 1.1)
    lag = rng.uniform(-3, 6)  # how much later the text passes the middle of the band
    time, starts, pieces, sentences = 3.5 + max(-lag, 0), [], [], []
    for item, ink, length in zip(items, inks, lengths, strict=True):
        starts.append(speed * (time + lag + rng.uniform(-0.3, 0.3)))
        clock = time
        for text, samples in item.sentences if item.said else ():
            pieces.append((round(clock * RATE), samples))
            end = clock + len(samples) / RATE
            sentences.append(
                Utterance(f"{path.stem}-{len(pieces):04d}", path.stem, path.stem, round(clock, 2), round(end, 2), text)
            )
            clock = end + _SENTENCE_PAUSE
        time += max(length, ink.shape[1] / FINE / speed) + rng.uniform(1.2, 2.2)
    duration = time + max(lag, 0) + _WIDTH / speed
    track = np.zeros(round(duration * RATE), np.float32)
    for start, samples in pieces:
        track[start : start + len(samples)] = samples
    shown = [at for at, item in enumerate(items) if item.shown]
    tape = lay_out([inks[at] for at in shown], [starts[at] for at in shown])
    bars = [
        Bar(tape, _LOGO, _TOP, _WIDTH, lambda now: speed * now - _WIDTH / 2),
        Bar(draw_text("19:00", face, 14, _HEIGHT), 0, _TOP, _LOGO, lambda now: -5, 210, (35, 35)),
    ]
    with tempfile.TemporaryDirectory() as folder:
        write_wav(sound := Path(folder) / "sound.wav", [with_noise(track, noise, seed)])
        Studio(bars=bars, seed=seed).render(path, duration, MPEG4 | {"acodec": "mp3", "b:a": "64k"}, sound)
    return [texts[at] for at in shown], sentences
