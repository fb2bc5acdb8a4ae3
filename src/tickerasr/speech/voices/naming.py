"""The voices that a model knows by name. A wrong name is worse than none, so only a close match gets one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, write_json
from tickerasr.speech.voices.diarising import Diarised
from tickerasr.speech.voices.prints import SIZE, Frames, variation_in, whitening

VOICES = "voices.json"
_NEAR = 0.18  # squared distance
_FEWEST_BLOCKS = 40  # of a sitting
_FEWEST_SECONDS = 3.0  # of a voice that is to be named


@dataclass(frozen=True, eq=False)
class KnownVoices:
    prints: Mapping[str, np.ndarray]  # by name: the mean cepstra of each sitting, and of them all
    variation: np.ndarray

    @classmethod
    def learnt(cls, sittings: Iterable[tuple[str, Sequence[Frames]]]) -> Self:
        """A sitting is a name, and that person's utterances in one recording."""
        means: dict[str, list[np.ndarray]] = {}
        variations = []
        for name, own in sittings:
            if sum(each.blocks for each in own) >= _FEWEST_BLOCKS:
                means.setdefault(name, []).append(np.vstack([each.cepstra for each in own]).mean(axis=0))
                variations.append(variation_in(own))
        prints = {name: np.array([*own, np.mean(own, axis=0)]) for name, own in means.items()}
        return cls(prints, np.mean(variations or [variation_in([])], axis=0))

    @classmethod
    def read(cls, folder: Path) -> Self:
        """None are known, if it has no file of them."""
        if not (folder / VOICES).exists():
            return cls.learnt([])
        stored = read_json(folder / VOICES)
        try:
            prints = {name: np.array(rows, float).reshape(-1, SIZE) for name, rows in stored["prints"].items()}
            return cls(prints, np.array(stored["variation"], float).reshape(SIZE, SIZE))
        except (LookupError, TypeError, ValueError, AttributeError):
            raise TickerAsrError(f"{folder / VOICES}: is damaged. Copy the model again.") from None

    def write(self, folder: Path) -> None:
        prints = {name: rows.astype(float).round(3).tolist() for name, rows in self.prints.items()}
        write_json(folder / VOICES, {"prints": prints, "variation": self.variation.round(3).tolist()})

    def names_for(self, found: Diarised, *, are_distinct: bool) -> list[str]:
        """Of each voice. Unless they `are_distinct`, two may be the same person."""
        whitener = whitening(self.variation)
        matches = sorted(
            (float((((rows - voice) @ whitener) ** 2).sum(axis=1).min()), at, name)
            for at, voice in enumerate(found.voices)
            for name, rows in self.prints.items()
            if found.seconds[at] >= _FEWEST_SECONDS
        )
        names: dict[int, str] = {}
        for distance, at, name in matches:
            if distance < _NEAR and not (are_distinct and name in names.values()):
                names.setdefault(at, name)
        unnamed = [at for at in range(max(found.speakers, default=0) + 1) if at not in names]
        names |= {at: f"Speaker {number}" for number, at in enumerate(unnamed, 1)}
        return [names[at] for at in sorted(names)]
