"""Recognising a spelled sequence, matching it against names, and the model directory that holds what that takes."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from tickerasr.audio.mfcc import MfccOptions
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_bytes
from tickerasr.formats import binary
from tickerasr.formats.manifest import read_manifest, write_manifest
from tickerasr.formats.model import Gmms
from tickerasr.hmm.gaussians import Scorer
from tickerasr.lattice.wer import count_errors
from tickerasr.spelling.features import LetterFeatures
from tickerasr.spelling.letters import LetterModels
from tickerasr.spelling.tying import LetterSystem

FORMAT = 1
_SHORTLIST = 300  # names nearest the free reading, which are then scored on the sound
_POSTERIOR_SCALE = 0.05  # frames are far from independent, so raw likelihoods are overconfident


class Match(NamedTuple):
    name: str
    score: float  # its share of the probability among the names and the free reading


@dataclass(frozen=True)
class Speller:
    system: LetterSystem
    pause: Gmms
    features: LetterFeatures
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

    def matches(self, features: np.ndarray, heard: Sequence[str], names: Sequence[str], count: int) -> list[Match]:
        """The `count` names that fit best, given the letters `heard`."""
        models = self.system.first
        spellings = {name: letters for name in names if (letters := self._spelling(name))}
        nearest = sorted(spellings, key=lambda name: count_errors(heard, spellings[name]).total)[:_SHORTLIST]
        candidates = list(dict.fromkeys([*(spellings[name] for name in nearest), tuple(heard)]))
        scores = np.column_stack([Scorer(models.gmms)(features), Scorer(self.pause)(features)])
        fits = _POSTERIOR_SCALE * np.array([self._fit(models, scores, letters) for letters in candidates])
        shares = dict(zip(candidates, np.exp(fits - np.logaddexp.reduce(fits)).tolist(), strict=True))
        ranked = sorted(nearest, key=lambda name: -fits[candidates.index(spellings[name])])
        return [Match(name, round(shares[spellings[name]], 4)) for name in ranked[:count]]

    def _spelling(self, name: str) -> tuple[str, ...]:
        """A name's letters. One that the alphabet lacks loses its accent, or is left out."""
        known = self.system.first.letters
        dotless = name.replace("I", "ı") if "ı" in known else name
        plain = (c if c in known else unicodedata.normalize("NFD", c)[0] for c in dotless.lower())
        return tuple(c for c in plain if c in known)

    def _fit(self, models: LetterModels, scores: np.ndarray, letters: Sequence[str]) -> float:
        """The best path through these letters, with optional pauses around each."""
        pause = models.gmms.num_pdfs
        chain = np.array(
            [pause, *(pdf for letter in letters for pdf in (*models.pdfs[models.letters.index(letter)], pause))]
        )
        looping, leaving = (np.append(np.log(p), 0)[chain] for p in (models.stay, 1 - models.stay))
        after_pause = np.flatnonzero(chain == pause)[1:-1] + 1
        best = np.full(len(chain), -1e9)
        best[:2] = scores[0, chain[:2]]
        for frame in scores[1:, chain]:
            left = best + leaving
            best += looping
            np.maximum(best[1:], left[:-1], out=best[1:])
            best[after_pause] = np.maximum(best[after_pause], left[after_pause - 2])
            best += frame
        return float(best[-2:].max()) - self.letter_penalty * len(letters)

    def write(self, folder: Path) -> None:
        passes = {"first": self.system.first} | {f"second{at}": each for at, each in enumerate(self.system.second, 1)}
        for name, gmms in [*((name, models.gmms) for name, models in passes.items()), ("pause", self.pause)]:
            write_bytes(folder / f"{name}.gmm", binary.HEADER + gmms.serialised)
        self.features.mfcc.write(folder / "mfcc.conf")
        tables = {name: {"pdfs": each.pdfs.tolist(), "stay": each.stay.tolist()} for name, each in passes.items()}
        write_manifest(folder / "letters.json", FORMAT, {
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
            return cls._from(read_manifest(path, FORMAT), folder)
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
        features = LetterFeatures(MfccOptions.read(folder / "mfcc.conf"), record["channel"], record["normalise_means"])
        return cls(system, _read_gmms(folder / "pause.gmm"), features, float(record["letter_penalty"]))


def _read_gmms(path: Path) -> Gmms:
    with binary.parsing(path, "set of mixtures") as reader:
        reader.header()
        return Gmms.parse(reader)
