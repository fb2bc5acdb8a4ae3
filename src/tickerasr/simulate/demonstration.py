"""The data that recipes make for themselves: synthetic speech, and bulletins of synthetic or real speech."""

import itertools
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tickerasr.audio.features import sounds
from tickerasr.files import write_lines
from tickerasr.formats.datadir import DataDir, Utterance
from tickerasr.jobs.runner import Jobs
from tickerasr.media.audio import RATE, write_wav
from tickerasr.media.espeak import restart
from tickerasr.settings import Settings, setting
from tickerasr.simulate.bulletin import Item, Sentence, make_bulletin
from tickerasr.simulate.news import made_up_news
from tickerasr.simulate.voices import TEST_VOICES, TRAINING_VOICES, Voice, speak, with_noise
from tickerasr.text.language import Language
from tickerasr.text.normalise import normaliser

NOISE = 40.0  # RMS, about 30 dB below the voices
_UTTERANCES_PER_VIDEO = 40  # of a corpus: seven minutes of festvox-ru, like the paper's bulletins


@dataclass(frozen=True)
class DemoOptions(Settings):
    conf = "demo"
    num_videos: int = setting(6, 1)
    stories_per_video: int = setting(12, 4)
    train_sentences: int = setting(200, 20)
    test_sentences: int = setting(60, 2)


def say_sentence(text: str, language: Language, voice: Voice, seed: int) -> Sentence:
    """The voice is given the normalised words, so that it says numbers as the transcripts have them."""
    return Sentence(text, speak(" ".join(normaliser(language).words(text)) + ".", language.voice, voice, seed))


def spoken_data(
    texts: Iterable[str],
    language: Language,
    voices: Sequence[Voice],
    draft: Path,
    final: Path,
    seed: int = 0,
    channel: Callable[[np.ndarray, int, int], np.ndarray] | None = None,
) -> DataDir:
    """Write a data directory in which the voices take turns to say `texts`.

    A `channel` is given the samples, the voice's place in `voices` and a seed. Each place is then a speaker.
    """
    restart()
    utterances, recordings = [], {}
    for number, (text, (place, voice)) in enumerate(zip(texts, itertools.cycle(enumerate(voices))), seed):
        speaker = f"{voice.variant}_{place}" if channel else voice.variant
        name = f"{speaker}-{number:06d}"
        samples = with_noise(say_sentence(text, language, voice, number).samples, NOISE, number, lead=0.25)
        duration = write_wav(draft / "wav" / f"{name}.wav", [channel(samples, place, number) if channel else samples])
        utterances.append(Utterance(name, speaker, name, end=round(duration, 3), text=text))
        recordings[name] = str(final.absolute() / "wav" / f"{name}.wav")
    (data := DataDir(utterances, recordings)).write(draft)
    return data


def synthetic_bulletins(language: Language, options: DemoOptions, draft: Path, final: Path, jobs: Jobs) -> DataDir:
    """Bulletins, and a test set of other sentences in other voices. Returns the truth."""
    work = [(number, language, options, draft) for number in range(1, options.num_videos + 1)]
    truth = _gather(jobs.run(_synthetic_bulletin, work, draft / "log" / "render", "rendering"), draft, final)
    _test_set(truth, language, options, draft, final)
    return truth


def synthetic_corpus(language: Language, options: DemoOptions, draft: Path, final: Path) -> None:
    """The data directories train and test."""
    news = itertools.islice(made_up_news(language, seed=1), options.train_sentences)
    train = spoken_data(news, language, TRAINING_VOICES, draft / "train", final / "train", seed=100_000)
    _test_set(train, language, options, draft, final)


def _test_set(train: DataDir, language: Language, options: DemoOptions, draft: Path, final: Path) -> None:
    trained_on = {utterance.text for utterance in train}
    fresh = (text for text in made_up_news(language, seed=0) if text not in trained_on)
    spoken_data(itertools.islice(fresh, options.test_sentences), language, TEST_VOICES, draft / "test", final / "test")


def bulletins_from_corpus(data: DataDir, language: Language, draft: Path, final: Path, jobs: Jobs) -> DataDir:
    starts = range(0, len(data), _UTTERANCES_PER_VIDEO)
    parts = [data.subset(data.utterances[start : start + _UTTERANCES_PER_VIDEO]) for start in starts]
    work = [(number, language, part, draft) for number, part in enumerate(parts, 1)]
    return _gather(jobs.run(_corpus_bulletin, work, draft / "log" / "render", "rendering"), draft, final)


def _synthetic_bulletin(number: int, language: Language, options: DemoOptions, folder: Path) -> list[Utterance]:
    restart()  # so that it doesn't matter which jobs this process had before
    rng, news, voice = (
        random.Random(number),
        made_up_news(language, number),
        TRAINING_VOICES[(number - 1) % len(TRAINING_VOICES)],
    )
    odd = rng.sample(range(options.stories_per_video), 2)
    items = []
    for at in range(options.stories_per_video):
        sentences = [
            say_sentence(next(news), language, voice, rng.randrange(1 << 20)) for _ in range(rng.randint(1, 3))
        ]
        # One video in three has each oddity: a story not shown, one not said, or two that the ticker rewords.
        caption = _reworded(sentences, news) if at in odd and number % 3 == 1 else ""
        items.append(Item(sentences, at != odd[0] or number % 3 != 0, at != odd[1] or number % 3 != 2, caption))
    return _render(number, items, language, NOISE, folder)


def _reworded(sentences: Sequence[Sentence], news: Iterator[str]) -> str:
    """Each sentence with two other words in place of its first two."""
    return " ".join(word for text, _ in sentences for word in (*next(news).split()[:2], *text.split()[2:]))


def _corpus_bulletin(number: int, language: Language, data: DataDir, folder: Path) -> list[Utterance]:
    rng, items = random.Random(number), []
    sentences = (Sentence(utterance.text or "", samples) for utterance, samples in sounds(data, RATE))
    while story := list(itertools.islice(sentences, rng.randint(1, 4))):
        items.append(Item(story))
    return _render(number, items, language, 2.0, folder)


def _render(number: int, items: Sequence[Item], language: Language, noise: float, folder: Path) -> list[Utterance]:
    name = f"bulletin{number:02d}"
    shown, sentences = make_bulletin(folder / "videos" / f"{name}.avi", items, language, number, noise)
    write_lines(folder / "shown" / f"{name}.txt", shown)
    return sentences


def _gather(parts: Sequence[Sequence[Utterance]], draft: Path, final: Path) -> DataDir:
    utterances = [utterance for part in parts for utterance in part]
    truth = DataDir(
        utterances, {u.recording: str(final.absolute() / "videos" / f"{u.recording}.avi") for u in utterances}
    )
    truth.write(draft / "truth")
    return truth
