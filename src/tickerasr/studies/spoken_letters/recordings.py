"""Recordings that are named for their letters: SPEAKER/b_1.wav, or SPEAKER/a-n-n_1.wav for a sequence."""

import itertools
import random
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import tidy
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.ids import make_ids
from tickerasr.languages.language import Language
from tickerasr.media.audio import write_wav
from tickerasr.media.folders import AUDIO_SUFFIXES, files_in, listable
from tickerasr.progress import warn_about
from tickerasr.studies.demonstration.voices import TEST_VOICES, TRAINING_VOICES, speak, with_noise
from tickerasr.work.step import Step

_TAKES = 3  # for each voice
_WORDS = 6  # for each voice
_NOISE = 250.0  # RMS; without it, one synthesiser's letters are all too easy


def synthesise_letters(language: Language, out: Path) -> None:
    """The language's letters, and some spelled words, in synthetic voices."""
    step = Step(out, [language.path], method="synthesise_letters")
    if step.is_current():
        return
    rng = random.Random(0)
    takes = list(itertools.product(language.letters, range(1, _TAKES + 1)))
    with step.building() as draft:
        for voice in (*TRAINING_VOICES, *TEST_VOICES):
            words = [(rng.choices(language.letters, k=rng.randint(3, 6)), 1) for _ in range(_WORDS)]
            for letters, take in (*takes, *words):
                random_seed = rng.randrange(1 << 20)
                samples = speak(". ".join(map(language.upper, letters)) + ".", language.voice, voice, random_seed)
                path = draft / voice.variant / f"{'-'.join(letters)}_{take}.wav"
                write_wav(path, [with_noise(samples, _NOISE, random_seed, 0.3)])


def prepare_letters(folder: Path, language: Language, out: Path) -> None:
    """As a data directory. What follows the underscore only tells takes apart."""
    paths = files_in(folder, AUDIO_SUFFIXES)
    spelled = {path: language.lower(tidy(path.stem)).partition("_")[0].split("-") for path in paths}
    usable = [path for path in paths if all(len(letter) == 1 and letter.isalpha() for letter in spelled[path])]
    warn_about([str(path) for path in paths if path not in usable], "files aren't named for letters, and were left out")
    folders = sorted({str(path.parent.relative_to(folder)) for path in usable})
    if len(folders) < 2:
        raise TickerAsrError(f"{folder}: needs folders for two speakers or more, with files named as in b_1.wav.")
    step = Step(out, [language.path], [path.absolute() for path in usable], method="prepare_letters")
    if step.is_current():
        return
    speakers = dict(zip(folders, make_ids(folders), strict=True))
    utterances = []
    recordings = {}
    for number, path in enumerate(usable):
        speaker = speakers[str(path.parent.relative_to(folder))]
        name = f"{speaker}-{number:06d}"
        utterances.append(Utterance(name, speaker, name, text=" ".join(spelled[path])))
        recordings[name] = listable(path, out.parent / ".links" / name)
    with step.building() as draft:
        DataDir(utterances, recordings).write(draft)
