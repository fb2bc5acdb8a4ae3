"""The data that recipes make for themselves: synthetic speech."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.audio import write_wav
from tickerasr.settings import Settings, setting
from tickerasr.studies.demonstration.news import made_up_news
from tickerasr.studies.demonstration.running_order import Sentence
from tickerasr.studies.demonstration.voices import TEST_VOICES, TRAINING_VOICES, Voice, speak, with_noise
from tickerasr.work.step import Step

NOISE = 40.0  # RMS, about 30 dB below the voices


@dataclass(frozen=True)
class DemoOptions(Settings):
    conf = "demo"
    num_videos: int = setting(6, 1)
    stories_per_video: int = setting(12, 4)
    train_sentences: int = setting(200, 20)
    test_sentences: int = setting(60, 2)


def say_sentence(text: str, language: Language, voice: Voice, random_seed: int) -> Sentence:
    """The voice is given the normalised words, so that it says numbers as the transcripts have them."""
    return Sentence(text, speak(" ".join(normaliser(language).words(text)) + ".", language.voice, voice, random_seed))


def spoken_data(
    texts: Iterable[str],
    language: Language,
    voices: Sequence[Voice],
    draft: Path,
    final: Path,
    random_seed: int = 0,
    channel: Callable[[np.ndarray, int, int], np.ndarray] | None = None,
) -> DataDir:
    """Write a data directory in which the voices take turns to say `texts`.

    A `channel` is given the samples, the voice's place in `voices` and a random seed. Each place is then a speaker.
    """
    utterances = []
    recordings = {}
    for number, (text, (place, voice)) in enumerate(zip(texts, itertools.cycle(enumerate(voices))), random_seed):
        speaker = f"{voice.variant}_{place}" if channel else voice.variant
        name = f"{speaker}-{number:06d}"
        samples = with_noise(say_sentence(text, language, voice, number).samples, NOISE, number, lead=0.25)
        duration = write_wav(draft / "wav" / f"{name}.wav", [channel(samples, place, number) if channel else samples])
        utterances.append(Utterance(name, speaker, name, end=round(duration, 3), text=text))
        recordings[name] = str(final.absolute() / "wav" / f"{name}.wav")
    data = DataDir(utterances, recordings)
    data.write(draft)
    return data


def synthesise_corpus(language: Language, options: DemoOptions, out: Path) -> None:
    """The data directories train and test, of made-up news. Their voices differ."""
    step = Step(out, [language.path], [options.train_sentences, options.test_sentences], method="synthesise_corpus")
    if step.is_current():
        return
    news = itertools.islice(made_up_news(language, random_seed=1), options.train_sentences)
    with step.building() as draft:
        train = spoken_data(news, language, TRAINING_VOICES, draft / "train", out / "train", random_seed=100_000)
        synthetic_test_set(train, language, options, draft, out)


def synthetic_test_set(train: DataDir, language: Language, options: DemoOptions, draft: Path, final: Path) -> None:
    trained_on = {utterance.text for utterance in train}
    fresh = (text for text in made_up_news(language, random_seed=0) if text not in trained_on)
    spoken_data(itertools.islice(fresh, options.test_sentences), language, TEST_VOICES, draft / "test", final / "test")
