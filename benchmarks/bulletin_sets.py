"""The rendered bulletins that harvesting is measured on: real speech, in sets of about 25 minutes."""

import random
from pathlib import Path
from typing import NamedTuple

from measure import measure

from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.tables import read_table

ROOT = Path(__file__).parents[1]
TUNING_SET = 0  # the settings were chosen on this one; the others share no utterance with it
_FESTVOX_SETS = 4
_LIBRISPEECH_UTTERANCES = 200
_FIRST_TEST_SPEAKER = 1100  # of test-clean; those below are in the tuning set

_CLEAN = "--music-snr 60 --unspoken 0 --unshown 0 --reworded 0 --max-sentences 4 --frame-rate 12.5"
_ON_AIR = f"{_CLEAN} --music-snr 10 --unspoken 0.25 --unshown 0.1"


class Condition(NamedTuple):
    lang: str
    settings: str  # of conf/bulletin.conf


CONDITIONS = {
    "no_pauses": Condition("ru", _CLEAN),
    "on_air": Condition("ru", _ON_AIR),
    "shuffled": Condition("ru", f"{_ON_AIR} --crawl shuffled"),
    "looping": Condition("ru", f"{_CLEAN} --crawl looping --max-sentences 1 --unspoken 0.25"),
    "reworded": Condition("ru", f"{_CLEAN} --reworded 1 --changed-words 0.2"),
    "many_speakers": Condition("en", f"{_CLEAN} --max-sentences 1 --unspoken 0.15 --unshown 0.1"),
    "unrelated": Condition("ru", f"{_CLEAN} --unspoken 1"),
}


def festvox_set(corpus: Path, number: int, work: Path) -> Path:
    """A quarter of festvox-ru's training part, as egs/bootstrap/local/render_bulletins.py takes it."""
    measure(ROOT / "local" / "prepare_festvox.py", "--from", corpus, work / "festvox")
    data = DataDir.read(work / "festvox" / "train")
    size = len(data) // _FESTVOX_SETS
    return _written(data.subset(data.utterances[number * size : (number + 1) * size]), work / f"speech_ru{number}")


def librispeech_set(corpus: Path, number: int, work: Path) -> Path:
    """Sentences of test-clean in a random order, so that nearly each has another speaker than the last."""
    sentences = []
    for listing in sorted(corpus.rglob("*.trans.txt")):
        is_tuning = int(listing.name.partition("-")[0]) < _FIRST_TEST_SPEAKER
        if is_tuning == (number == TUNING_SET):
            sentences += [(listing.parent, name, text) for name, text in read_table(listing).items()]
    random.Random(0).shuffle(sentences)
    first = max(number - 1, 0) * _LIBRISPEECH_UTTERANCES
    utterances = []
    recordings = {}
    for at, (folder, name, text) in enumerate(sentences[first : first + _LIBRISPEECH_UTTERANCES]):
        key = f"{at:03d}-{name}"
        utterances.append(Utterance(key, key, key, text=f"{text}."))
        recordings[key] = str(folder.absolute() / f"{name}.flac")
    return _written(DataDir(utterances, recordings), work / f"speech_en{number}")


def render(condition: Condition, speech: Path, seed: int, music: list[Path], out: Path) -> None:
    options = [*condition.settings.split(), "--seed", seed, *(f"--music={path}" for path in music)]
    measure(
        ROOT / "egs/bootstrap/local/render_bulletins.py", "--lang", condition.lang, "--speech", speech, *options, out
    )


def _written(data: DataDir, folder: Path) -> Path:
    data.write(folder / "train")
    data.subset(data.utterances[:1]).write(folder / "test")  # the renderer wants one, and nothing here reads it
    return folder
