"""What a step's output was made from, recording by recording, so that it can go on when recordings have been added."""

import hashlib
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Self

from tickerasr.files import read_json, write_json
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.hmm.prepare_lang import LangOptions
from tickerasr.settings import Settings
from tickerasr.work.outputs.folders import HALF_WRITTEN
from tickerasr.work.step import digest, is_whole, shared_sha256

_FILE = "basis.json"


@dataclass(frozen=True)
class GrowthOptions(Settings):
    conf = "growth"
    max_growth: float = 0.0
    min_minutes: float = 40.0


@dataclass(frozen=True)
class Basis:
    """An empty one, as there is while going on is off, is never written and never goes on."""

    settings: str  # a digest of all that the recordings share
    recordings: dict[str, str]  # a digest of each
    seconds: float  # when the output was last made anew
    origin: str  # which tells that making from any other
    has_grown: bool = False

    @classmethod
    def of(cls, data: DataDir, settings: object, more: Callable[[str], object] = str) -> Self:
        """`more` gives what else a recording has, beside its sound and its utterances."""
        if not GrowthOptions.load().max_growth:
            return cls("", {}, 0.0, "")
        recordings = {}
        for name, own in data.by_recording().items():
            sound = Path(data.recordings.get(name, ""))
            said = sorted((u.start, u.duration, u.speaker, u.text, u.weight) for u in own)
            recordings[name] = _digest([sound.is_file() and shared_sha256(sound), said, more(name)])
        return cls(_digest(settings), recordings, data.duration, _digest([settings, sorted(recordings.items())]))

    @classmethod
    def read(cls, folder: Path) -> Self | None:
        is_there = (folder / _FILE).is_file() and not (folder / HALF_WRITTEN).exists() and is_whole(folder)
        return cls(**read_json(folder / _FILE)) if is_there else None

    def write(self, folder: Path) -> None:
        if self.recordings:
            write_json(folder / _FILE, asdict(self))

    def grown_from(self, folder: Path) -> "Growth | None":
        """None if the step in `folder` is to go as any step does, which is anew unless it is up to date."""
        options = GrowthOptions.load()
        old = Basis.read(folder) if self.recordings else None
        if not old or old.settings != self.settings or not old.recordings.items() <= self.recordings.items():
            return None
        added = self.recordings.keys() - old.recordings.keys()
        is_in_reach = old.seconds >= 60 * options.min_minutes and self.seconds <= old.seconds * (1 + options.max_growth)
        grown = replace(old, recordings=self.recordings, has_grown=old.has_grown or bool(added))
        return Growth(added, grown) if is_in_reach else None


@dataclass(frozen=True)
class Growth:
    added: set[str]  # the recordings. With none, what was made stays as it is
    basis: Basis  # once they are in

    @property
    def marks(self) -> list[str]:
        """For a step's settings, which then tell what has gone on from what was made anew."""
        return ["grown"] if self.basis.has_grown else []


def training_basis(data: DataDir, lang: Path, settings: list[object]) -> Basis:
    """For a model, to which the words of other recordings make no difference."""
    own, utterances = Lang(lang), data.by_recording()

    def sounds_of(name: str) -> object:
        words = sorted({word for utterance in utterances[name] for word in utterance.words})
        return [own.pronunciations.get(own.word_ids.get(word, -1)) for word in words]

    files = [lang / name for name in ("topo", "phones/sets.txt", "phones/extra_questions.int", "phones/roots.int")]
    return Basis.of(data, [*map(digest, files), LangOptions.load(), *settings], sounds_of)


def origin_of(folder: Path | None) -> str:
    basis = Basis.read(folder) if folder else None
    return basis.origin if basis else ""


def _digest(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:20]
