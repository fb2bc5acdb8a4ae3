"""Found speech, imitated: long recordings whose transcripts are damaged and buried in unrelated prose."""

import itertools
import random
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from tickerasr.files import reading_options, write_lines
from tickerasr.kaldi.formats.datadir import DataDir, Utterance, core_files
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.kaldi.lattice.wer import Errors, total_errors
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.languages.wordlists import packaged_frequencies
from tickerasr.media.audio import RATE, write_wav
from tickerasr.progress import say
from tickerasr.speech.audio.features import sounds
from tickerasr.work.step import Step

_SEED_MINUTES = 7.0  # and at most a fifth of the speech
_UTTERANCES = 64  # in a recording: ten minutes of festvox-ru
_ERRORS = {"substitution": 0.16, "deletion": 0.08, "insertion": 0.075, "none": 0.685}  # which measure as 30% WER
_RATIO = 4  # words of a document for each word said: the paper's average


def damaged(words: Sequence[str], others: Sequence[str], rng: random.Random) -> list[str]:
    """Errors fall independently, which breaks more runs than a paraphrase's bursts would."""
    result = []
    for word, error in zip(words, rng.choices(list(_ERRORS), list(_ERRORS.values()), k=len(words)), strict=True):
        other = rng.choice(others)
        result += {"none": [word], "insertion": [word, other], "substitution": [other], "deletion": []}[error]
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


def make_loose_corpus(speech: Path, texts: Sequence[Path], language: Language, out: Path) -> None:
    """Write the data directories seed, dev and truth, and recordings/ with a document beside each.

    `speech` has spoken words for its text. truth/loose has each utterance's damaged words. The unrelated prose is
    from the `texts`, or else the language's common words at random.
    """
    inputs = [*core_files(speech), *texts, language.path]
    step = Step(out, inputs, [_SEED_MINUTES, reading_options()], method="make_loose_corpus")
    if step.is_current():
        return
    prose = list(itertools.islice(normaliser(language).sentences(texts), 40_000))
    if not prose:
        words = list(packaged_frequencies(language, 2000))
        rng = random.Random(0)
        prose = [rng.choices(words, k=10) for _ in range(10_000)]
    with step.building() as draft:
        errors = _write_corpus(DataDir.read(speech, need=("text", "wav.scp")), prose, draft, out)
        write_lines(draft / "prose.txt", map(" ".join, prose))
    say(f"{out}: the damaged transcripts have {errors}")


def _write_corpus(data: DataDir, prose: Sequence[list[str]], draft: Path, final: Path) -> Errors:
    rng = random.Random(0)
    endless = itertools.cycle(prose)
    others = [word for sentence in prose[:20000] for word in sentence]
    shuffled = rng.sample(data.utterances, len(data))
    seconds = np.cumsum([utterance.duration for utterance in shuffled])
    wanted = min(60 * _SEED_MINUTES, seconds[-1] / 5)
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
    return total_errors({utterance.id: utterance.words for utterance in truth}, loose)
