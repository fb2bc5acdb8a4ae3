"""Two acoustic models that share the listening, so that no speech is judged by a model that was trained on it.

The segments of each recording go to two folds in turn, which gives both folds every speaker. The judge of a fold is
trained only on what was harvested from the other. A model that has learnt a wrong pair would pass that very pair.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.speech.recognition.acoustic import AcousticModel, model_files, read_model

FOLDS = (0, 1)


def by_fold(segments: DataDir) -> list[DataDir]:
    groups = segments.by_recording().values()
    # Starting each recording with the other fold shares out those that have a single segment.
    turns = [(number + at, segment) for number, group in enumerate(groups) for at, segment in enumerate(group)]
    return [segments.subset(segment for turn, segment in turns if turn % len(FOLDS) == fold) for fold in FOLDS]


@dataclass(frozen=True)
class Judges:
    models: list[AcousticModel]  # by fold

    @classmethod
    def read(cls, folder: Path) -> Self:
        """From a directory of judges, or from one model, which then hears everything."""
        return cls([read_model(path, running_mean=path != folder) for path in judge_folders(folder)])

    @staticmethod
    def files(folder: Path) -> list[Path]:
        return [path for each in judge_folders(folder) for path in model_files(each)]

    def shares(self, segments: DataDir) -> list[tuple[AcousticModel, DataDir]]:
        """Each judge with the segments that it may hear."""
        return list(zip(self.models, by_fold(segments) if len(self.models) > 1 else [segments], strict=True))


def judge_folders(folder: Path) -> list[Path]:
    return [folder / str(fold) for fold in FOLDS] if (folder / "0").is_dir() else [folder]
