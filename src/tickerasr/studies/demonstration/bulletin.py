"""A news bulletin on video: speech over music, and a ticker that follows it more or less."""

import random
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.languages.language import Language
from tickerasr.media.audio import RATE, write_wav
from tickerasr.pictures.ticker.fonts import DEMONSTRATION_FAMILY, face_with, packaged_face
from tickerasr.speech.audio.music import music_bed
from tickerasr.studies.demonstration.running_order import BulletinOptions, Item
from tickerasr.studies.demonstration.studio import FINE, MPEG4, Bar, Studio, draw_text, lay_out, needs_shaping
from tickerasr.studies.demonstration.voices import with_noise
from tickerasr.timed.spans import Span

_LOGO, _WIDTH, _TOP, _HEIGHT, _SIZE = 48, 304, 250, 24, 17.5  # pixels, after Som (2009), chapter 3
_TALL_BAND = 32  # for a script with signs above and below
_STORY_GAP = 45  # pixels
_SENTENCE_PAUSE = 0.3  # seconds
_OPENING = 6.5  # seconds before the first word
_SLOWEST = 70.0  # pixels a second; a ticker with little to show ends early
_NO_MUSIC = 60.0  # dB: music this far below the speech is left out


class Truth(NamedTuple):
    shown: list[str]  # the ticker's stories
    said: list[Utterance]  # each sentence with its times
    shared: dict[str, str]  # for each of those, its words that are shown too


class _Crawl(NamedTuple):
    order: list[int]  # the items that are shown, in turn
    starts: list[float]  # pixels along the tape
    speed: float  # pixels a second
    said_at: list[float]  # when each item's speech begins


def make_bulletin(
    path: Path,
    items: Sequence[Item],
    language: Language,
    options: BulletinOptions,
    random_seed: int,
    noise: float = 0.0,
    music: Sequence[Path] = (),
) -> Truth:
    """Write a video."""
    rng = random.Random(random_seed)
    face = face_with(language.letters, language.name)
    height = _TALL_BAND if needs_shaping(language.letters) else _HEIGHT
    step = -1 if language.is_right_to_left else 1
    texts = [language.upper(item.caption) for item in items]
    inks = [draw_text(text, face, _SIZE, height)[:, ::step] for text in texts]
    widths = [ink.shape[1] / FINE if text else 0.0 for ink, text in zip(inks, texts, strict=True)]
    lengths = [sum(len(s.samples) / RATE + _SENTENCE_PAUSE for s in item.sentences) for item in items]
    crawl = (_waiting_crawl if options.crawl == "waiting" else _steady_crawl)(widths, lengths, options, rng)

    tape = lay_out([inks[at] for at in crawl.order], crawl.starts)
    duration = max(crawl.said_at[-1] + lengths[-1], (tape.shape[1] / FINE + _WIDTH) / crawl.speed) + 1
    sentences = [sentence for item in items for sentence in item.sentences]
    spans = [span for item, start in zip(items, crawl.said_at, strict=True) for span in _sentence_spans(item, start)]
    track = np.zeros(round(duration * RATE), np.float32)
    for sentence, span in zip(sentences, spans, strict=True):
        first = round(span.start * RATE)
        track[first : first + len(sentence.samples)] = sentence.samples
    if options.music_snr < _NO_MUSIC:
        speech_rms = float(np.concatenate([sentence.samples for sentence in sentences]).std())
        track += music_bed(len(track), speech_rms * 10 ** (-options.music_snr / 20), random_seed, music)

    ticker = Bar(tape, _LOGO, _TOP, _WIDTH, lambda now: crawl.speed * now - _WIDTH / 2, mirrored=step < 0)
    hour = draw_text("19:00", packaged_face(DEMONSTRATION_FAMILY, 600), 14, height)
    clock = Bar(hour, 0, _TOP, _LOGO, lambda now: -5, text_level=210, levels=(35, 35))
    with tempfile.TemporaryDirectory() as folder:
        sound = Path(folder) / "sound.wav"
        write_wav(sound, [with_noise(track, noise, random_seed)])
        studio = Studio(fps=options.frame_rate, bars=[ticker, clock], random_seed=random_seed)
        studio.render(path, duration, MPEG4 | {"acodec": "mp3", "b:a": "64k"}, sound)
    said = [
        Utterance(f"{path.stem}-{at:04d}", path.stem, path.stem, round(span.start, 2), round(span.end, 2), s.text)
        for at, (s, span) in enumerate(zip(sentences, spans, strict=True), 1)
    ]
    shared = [words for item in items for words in item.shared]
    return Truth([texts[at] for at in crawl.order], said, {u.id: w for u, w in zip(said, shared, strict=True)})


def _sentence_spans(item: Item, start: float) -> list[Span]:
    spans = []
    for sentence in item.sentences:
        spans.append(Span(start, start + len(sentence.samples) / RATE))
        start = spans[-1].end + _SENTENCE_PAUSE
    return spans


def _waiting_crawl(widths: list[float], lengths: list[float], options: BulletinOptions, rng: random.Random) -> _Crawl:
    """As in Som's bulletins, the speaker and the ticker each wait until the other has finished a story."""
    order = [at for at, width in enumerate(widths) if width]
    speed = sum(widths) / sum(lengths[at] for at in order) * rng.uniform(1.0, 1.1)
    lag = rng.uniform(-3, 6)  # how much later the text passes the middle of the band
    said_at = [_OPENING]
    for width, length in zip(widths[:-1], lengths, strict=False):
        pause = options.story_pause * rng.uniform(0.7, 1.3)
        said_at.append(said_at[-1] + max(length + pause, (width + 2 * _STORY_GAP) / speed))
    starts = [speed * (said_at[at] + lag + rng.uniform(-0.3, 0.3)) for at in order]
    return _Crawl(order, starts, speed, said_at)


def _steady_crawl(widths: list[float], lengths: list[float], options: BulletinOptions, rng: random.Random) -> _Crawl:
    """Neither waits. The two end at about the same time, and the lag drifts in between."""
    said_at = (_OPENING + np.cumsum([0, *(length + options.story_pause for length in lengths[:-1])])).tolist()
    speaking_time = said_at[-1] + lengths[-1] - _OPENING
    order = [at for at, width in enumerate(widths) if width]
    tape_width = sum(widths[at] + _STORY_GAP for at in order)
    if options.crawl == "shuffled":
        rng.shuffle(order)
    if options.crawl == "looping":
        passes = max(round(_SLOWEST * speaking_time / tape_width), 2)
        order *= passes
        tape_width *= passes
    speed = max(tape_width / speaking_time * rng.uniform(0.97, 1.06), _SLOWEST)
    first = speed * (_OPENING + rng.uniform(-3, 12))
    starts = first + np.cumsum([0, *(widths[at] + _STORY_GAP for at in order[:-1])])
    return _Crawl(order, starts.tolist(), speed, said_at)
