"""Synthetic dictation and news for egs/broadcast. The news is faster, in two dialects, and over poorer channels."""

import itertools
import random
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import scipy

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, reading_options, write_lines
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.audio import RATE
from tickerasr.studies.demonstration.news import made_up_news
from tickerasr.studies.demonstration.speech import DemoOptions, spoken_data
from tickerasr.studies.demonstration.voices import TEST_VOICES, TRAINING_VOICES, Voice, with_noise
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step

Dialect = tuple[Language, Sequence[Path]]  # with its texts
_MADE_UP_TEXT = 300  # sentences in each dialect for the LMs
_DEV_VOICES = (Voice("m5", 160, 50), Voice("f5", 160, 50))


def news_channel(samples: np.ndarray, speaker: int, random_seed: int) -> np.ndarray:
    """A noisy studio, a telephone line, or a room that echoes."""
    if speaker % 3 == 1:
        samples = scipy.signal.sosfilt(scipy.signal.butter(4, (300, 3400), "bandpass", fs=RATE, output="sos"), samples)
    elif speaker % 3 == 2:
        echo = 0.02 * np.random.default_rng(speaker).standard_normal(2400) * np.exp(-np.arange(2400) / 600)
        samples = samples + scipy.signal.fftconvolve(samples, echo)[: len(samples)]
    return with_noise(samples, 150, random_seed + 1)


def synthesise_broadcast(sources: Sequence[Dialect], options: DemoOptions, out: Path, jobs: Jobs) -> None:
    """Write the data directories dictation, train, dev and test, and text.txt and related.txt for the LMs.

    `sources` are the two dialects. What is spoken comes from the end of the first text, and is
    left out of the LM text. A quarter of the news is in the second dialect.
    """
    (language, texts), (related, related_texts) = sources
    inputs = [*texts, *related_texts, language.path, related.path]
    step = Step(out, inputs, [options, len(texts), reading_options()], method="synthesise_broadcast")
    if not step.is_current():
        with step.building() as draft:
            _speak(sources, options, draft, out, jobs)


def _speak(sources: Sequence[Dialect], options: DemoOptions, draft: Path, final: Path, jobs: Jobs) -> None:
    language = sources[0][0]
    rng = random.Random(0)
    sizes = {"dictation": options.train_sentences, "train": options.train_sentences}
    sizes |= {"dev": options.test_sentences, "test": options.test_sentences}
    own = {name: size - (0 if name == "dictation" else size // 4) for name, size in sizes.items()}
    pools = []
    for dialect, (name, (each, paths)) in enumerate(zip(("text", "related"), sources, strict=True)):
        needed = sum(sizes.values()) - sum(own.values()) if dialect else sum(own.values())
        spoken, rest = _divided(each, paths, needed) if paths else _made_up(language, dialect, needed)
        write_lines(draft / f"{name}.txt", rest)
        pools.append(iter(rng.sample(spoken, needed)))

    voices = {"dictation": TRAINING_VOICES[:4], "train": TRAINING_VOICES[2:], "dev": _DEV_VOICES, "test": TEST_VOICES}
    work = []
    for number, (name, size) in enumerate(sizes.items()):
        texts = [*itertools.islice(pools[0], own[name]), *itertools.islice(pools[1], size - own[name])]
        news = name != "dictation"
        speakers = [voice._replace(speed=voice.speed + 25 * news) for voice in voices[name]]
        speakers *= 3 if name in ("dev", "test") else 1  # so that each voice is heard over each channel
        place = draft / name, final / name
        work.append((texts, language, speakers, *place, 100_000 * number, news_channel if news else None))
    jobs.run(spoken_data, work, draft / "log" / "speak", "speaking")


def _made_up(language: Language, dialect: int, needed: int) -> tuple[list[str], list[str]]:
    lines: dict[str, None] = {}
    for line in itertools.islice(made_up_news(language, dialect, dialect), 100 * (needed + _MADE_UP_TEXT)):
        lines[line] = None
        if len(lines) == needed + _MADE_UP_TEXT:
            break
    return list(lines)[:needed], list(lines)[needed:]


def _divided(language: Language, paths: Sequence[Path], needed: int) -> tuple[list[str], list[str]]:
    """Sentences to say, in the main script, and all the other lines."""
    first, *others = (list(dict.fromkeys(read_lines(path))) for path in paths)
    sayable = (line for line in reversed(first) if 4 <= len(normaliser(language).words(line)) <= 25)
    spoken = list(itertools.islice(sayable, needed))
    if len(spoken) < needed:
        raise TickerAsrError(
            f"{paths[0]}: has {len(spoken)} lines of 4 to 25 words, and {needed} are to be spoken. "
            "Give a longer text with a sentence a line, or lower the sizes in demo.conf."
        )
    taken = set(spoken)
    rest = [line for lines in (first, *others) for line in lines if line not in taken]
    return [" ".join(normaliser(language).words(line)) for line in spoken], rest
