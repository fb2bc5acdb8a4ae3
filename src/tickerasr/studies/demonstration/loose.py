"""Found speech, imitated: long recordings whose transcripts are damaged and buried in unrelated prose."""

import itertools
import random
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from tickerasr.files import write_lines
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.media.audio import RATE, write_wav
from tickerasr.speech.audio.features import sounds

_UTTERANCES = 64  # in a recording: ten minutes of festvox-ru
_ERRORS = {"substitution": 0.16, "deletion": 0.08, "insertion": 0.075, "none": 0.685}  # which measure as 30% WER
_RATIO = 4  # words of a document for each word said: the paper's average


def damaged(words: Sequence[str], others: Sequence[str], rng: random.Random) -> list[str]:
    """Errors fall independently, which breaks more runs than a paraphrase's bursts would."""
    result = []
    for word, error in zip(words, rng.choices(list(_ERRORS), list(_ERRORS.values()), k=len(words)), strict=True):
        result += [word] * (error in ("none", "insertion")) + [rng.choice(others)] * (
            error in ("substitution", "insertion")
        )
    return result


def buried(
    passage: Sequence[list[str]], ratio: float, prose: Iterator[list[str]], rng: random.Random
) -> list[list[str]]:
    """The passage at a random place in enough prose to make it `ratio` times as long."""
    around = []
    missing = (ratio - 1) * sum(map(len, passage))
    while missing > 0:
        around.append(next(prose))
        missing -= len(around[-1])
    at = rng.randint(0, len(around))
    return [*around[:at], *passage, *around[at:]]


def loose_corpus(data: DataDir, seed_minutes: float, prose: Sequence[list[str]], draft: Path, final: Path) -> None:
    """Write the data directories seed, dev and truth, and recordings/ with a document beside each.

    `data` has spoken words for its text. truth/loose has each utterance's damaged words.
    """
    rng = random.Random(0)
    endless = itertools.cycle(prose)
    others = [word for sentence in prose[:20000] for word in sentence]
    shuffled = rng.sample(data.utterances, len(data))
    seconds = np.cumsum([utterance.duration for utterance in shuffled])
    wanted = min(60 * seed_minutes, seconds[-1] / 5)
    first, second = np.searchsorted(seconds, [wanted, 1.6 * wanted]).tolist()
    for name, part in (("seed", shuffled[:first]), ("dev", shuffled[first:second])):
        data.subset(part).write(draft / name)

    rest = sorted(shuffled[second:], key=lambda utterance: (utterance.speaker, utterance.id))
    truth = []
    loose = {}
    recordings = {}
    for number, start in enumerate(range(0, len(rest), _UTTERANCES), 1):
        name = f"recording{number:02d}"
        clock = 0.0
        blocks = []
        for at, (utterance, samples) in enumerate(sounds(data.subset(rest[start : start + _UTTERANCES]), RATE)):
            end = clock + len(samples) / RATE
            times = round(clock, 3), round(end, 3)
            clock = end
            truth.append(Utterance(f"{name}-{at:03d}", name, name, *times, utterance.text))
            loose[truth[-1].id] = damaged(utterance.words, others, rng)
            blocks.append(samples)
        write_wav(draft / "recordings" / f"{name}.wav", blocks)
        recordings[name] = str(final.absolute() / "recordings" / f"{name}.wav")
        document = buried([loose[u.id] for u in truth[-len(blocks) :]], _RATIO, endless, rng)
        write_lines(draft / "recordings" / f"{name}.txt", map(" ".join, document))
    DataDir(truth, recordings).write(draft / "truth")
    write_table(draft / "truth" / "loose", {key: " ".join(words) for key, words in loose.items()})
