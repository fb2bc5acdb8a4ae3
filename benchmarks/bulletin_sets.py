"""The rendered bulletins that harvesting is measured on: real speech, in sets of about 25 minutes."""

import random
from dataclasses import replace
from pathlib import Path

from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.studies.corpora.festvox import prepare_festvox
from tickerasr.studies.corpora.librispeech import FIRST_TEST_SPEAKER
from tickerasr.studies.demonstration.running_order import BulletinOptions

ROOT = Path(__file__).parents[1]
TUNING_SET = 0  # the settings were chosen on this one; the others share no utterance with it
_FESTVOX_SETS = 4
_LIBRISPEECH_UTTERANCES = 200

_CLEAN = BulletinOptions(music_snr=60.0, unspoken=0.0, unshown=0.0, reworded=0.0, max_sentences=4, frame_rate=12.5)
_ON_AIR = replace(_CLEAN, music_snr=10.0, unspoken=0.25, unshown=0.1)
# Each has its language, and how its bulletins are rendered.
CONDITIONS = {
    "no_pauses": ("ru", _CLEAN),
    "on_air": ("ru", _ON_AIR),
    "shuffled": ("ru", replace(_ON_AIR, crawl="shuffled")),
    "looping": ("ru", replace(_CLEAN, crawl="looping", max_sentences=1, unspoken=0.25)),
    "reworded": ("ru", replace(_CLEAN, reworded=1.0, changed_words=0.2)),
    "many_speakers": ("en", replace(_CLEAN, max_sentences=1, unspoken=0.15, unshown=0.1)),
    "unrelated": ("ru", replace(_CLEAN, unspoken=1.0)),
}


def festvox_set(corpus: Path, number: int, work: Path) -> Path:
    """A quarter of festvox-ru's training part, as render_bulletins takes it."""
    prepare_festvox(corpus, work / "festvox")
    data = DataDir.read(work / "festvox" / "train")
    size = len(data) // _FESTVOX_SETS
    return _written(data.subset(data.utterances[number * size : (number + 1) * size]), work / f"speech_ru{number}")


def librispeech_set(corpus: Path, number: int, work: Path) -> Path:
    """Sentences of test-clean in a random order, so that nearly each has another speaker than the last."""
    sentences = []
    for listing in sorted(corpus.rglob("*.trans.txt")):
        is_tuning = int(listing.name.partition("-")[0]) < FIRST_TEST_SPEAKER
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


def _written(data: DataDir, folder: Path) -> Path:
    data.write(folder / "train")
    data.subset(data.utterances[:1]).write(folder / "test")  # the renderer wants one, and nothing here reads it
    return folder
