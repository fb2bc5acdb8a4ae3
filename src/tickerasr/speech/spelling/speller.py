"""Recognising a spelled sequence, and the model directory that holds what that takes."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_bytes
from tickerasr.kaldi.formats import binary
from tickerasr.kaldi.formats.manifest import read_manifest, write_manifest
from tickerasr.kaldi.formats.model import Gmms
from tickerasr.kaldi.hmm.gaussians import Scorer
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.spec import SPEC_FILE
from tickerasr.speech.spelling.encoded import EncodedFeatures
from tickerasr.speech.spelling.features import LetterFeatures
from tickerasr.speech.spelling.letters import LetterModels
from tickerasr.speech.spelling.tying import LetterSystem

_NEWEST = EncodedFeatures.FORMAT


@dataclass(frozen=True)
class Speller:
    system: LetterSystem
    pause: Gmms
    features: LetterFeatures | EncodedFeatures
    letter_penalty: float

    def letters(self, features: np.ndarray) -> list[str]:
        """Viterbi search of a loop of letters and pauses. Each letter found then gets the system's own decision."""
        models = self.system.first
        scores = Scorer(models.gmms)(features)[:, models.pdfs]
        quiet = Scorer(self.pause)(features)[:, 0]
        looping = np.log(models.stay[models.pdfs])
        leaving = np.log1p(-models.stay[models.pdfs])
        best = np.full(models.pdfs.shape, -np.inf)
        entered = np.zeros(models.pdfs.shape, int)
        between = 0.0  # the best path that is outside every letter
        came_from = []  # where its last piece began
        for time in range(len(features)):
            advanced = np.column_stack([np.full(len(best), between - self.letter_penalty), (best + leaving)[:, :-1]])
            moves = advanced > best + looping
            entered = np.where(moves, np.column_stack([np.full(len(best), time), entered[:, :-1]]), entered)
            best = np.where(moves, advanced, best + looping) + scores[time]
            ended = best[:, -1] + leaving[:, -1]
            came_from.append(int(entered[ended.argmax(), -1]) if ended.max() > between + quiet[time] else None)
            between = max(float(ended.max()), between + float(quiet[time]))
        spans = []
        end = len(features)
        while end:
            start = came_from[end - 1]
            spans += [] if start is None else [features[start:end]]
            end = end - 1 if start is None else start
        return self.system.classify(spans[::-1])

    def write(self, folder: Path) -> None:
        passes = {"first": self.system.first} | {f"second{at}": each for at, each in enumerate(self.system.second, 1)}
        for name, gmms in [*((name, models.gmms) for name, models in passes.items()), ("pause", self.pause)]:
            write_bytes(folder / f"{name}.gmm", binary.HEADER + gmms.serialised)
        self.features.write(folder)
        tables = {name: {"pdfs": each.pdfs.tolist(), "stay": each.stay.tolist()} for name, each in passes.items()}
        write_manifest(folder / "letters.json", self.features.FORMAT, {
            "letters": self.system.first.letters, "groups": self.system.groups,
            "channel": self.features.channel, "normalise_means": self.features.normalise_means,
            "letter_penalty": self.letter_penalty,
            "passes": tables,
        })  # fmt: skip

    @classmethod
    def read(cls, folder: Path) -> Self:
        path = folder / "letters.json"
        if not path.is_file():
            raise TickerAsrError(f"{folder}: is not a letter model. Give the model/ of a run of --recipe spelling.")
        try:
            return cls._from(read_manifest(path, _NEWEST), folder)
        except (KeyError, TypeError, ValueError, IndexError) as error:
            raise TickerAsrError(f"{path}: is damaged ({error!r}). Copy the model again.") from None

    @classmethod
    def _from(cls, record: dict[str, Any], folder: Path) -> Self:
        passes = {
            name: LetterModels(
                record["letters"],
                np.array(each["pdfs"], int),
                np.array(each["stay"]),
                _read_gmms(folder / f"{name}.gmm"),
            )
            for name, each in record["passes"].items()
            if name.isalnum()
        }
        if any(
            len(each.pdfs) != len(each.letters) or not each.pdfs.max() < len(each.stay) == each.gmms.num_pdfs
            for each in passes.values()
        ):
            raise ValueError("its tables don't fit its mixtures")
        system = LetterSystem(passes.pop("first"), tuple(passes.values()), tuple(map(tuple, record["groups"])))
        features = (
            EncodedFeatures.read(folder, record["channel"])
            if SPEC_FILE in record["sha256"]
            else LetterFeatures(MfccOptions.read(folder / "mfcc.conf"), record["channel"], record["normalise_means"])
        )
        return cls(system, _read_gmms(folder / "pause.gmm"), features, float(record["letter_penalty"]))


def _read_gmms(path: Path) -> Gmms:
    with binary.parsing(path, "set of mixtures") as reader:
        reader.header()
        return Gmms.parse(reader)
