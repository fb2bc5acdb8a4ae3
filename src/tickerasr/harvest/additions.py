"""Harvesting only the recordings that have been added, with the judges that the others were harvested by.

Those have learnt nothing of the new recordings, so their word is as good as that of judges trained anew.
"""

import shutil
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from tickerasr.files import read_json, write_json
from tickerasr.harvest.corpus import Corpus
from tickerasr.harvest.joining import join
from tickerasr.harvest.judges import Judges
from tickerasr.harvest.loose import lines_by_recording, read_segments, texts_by_recording
from tickerasr.harvest.sounds import REPEATS
from tickerasr.kaldi.formats.basis import Basis, GrowthOptions
from tickerasr.kaldi.formats.datadir import DataDir, has_speech
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.progress import tell_once
from tickerasr.work.outputs.folders import remove_step
from tickerasr.work.step import Step, digest, is_whole

_JUDGES = "judges.json"


class LastJudges(NamedTuple):
    folder: Path
    are_sharp: bool = False


@dataclass(frozen=True)
class Additions:
    source: Path  # loose or annotated speech in a work directory's data/
    dictionary: Path
    out: Corpus  # of its harvest
    settings: object  # all else that the harvest depends on
    also: Path | None = None  # more speech that the judges learn from

    def note(self, judges: LastJudges) -> None:
        """Once all has been harvested by these judges."""
        options = GrowthOptions.load()
        if options.max_growth and DataDir.read_if_any(self.out.whole).duration >= 60 * options.min_minutes:
            self._write(self._basis(judges), judges)
        elif self._record.exists():
            remove_step(self._record)

    def go_on(self, harvest: Callable[[Path, LastJudges, Corpus], None], fewest: int = 1) -> bool:
        """False if all is to be harvested anew. `harvest` makes a corpus of the `fewest` utterances or more."""
        if not Basis.read(self._record):
            return False
        name, are_sharp = read_json(self._record / _JUDGES)
        judges = LastJudges(self._record.with_name(name), are_sharp)
        are_whole = all(map(is_whole, filter(None, [judges.folder, *self.out])))
        growth = self._basis(judges).grown_from(self._record) if are_whole else None
        if not growth or not growth.basis.has_grown:
            return False
        added = self.source.with_name(f"{self.source.name}_added")
        new = Corpus(Path(f"{added}_harvest"), self.out.verbatim and Path(f"{added}_verbatim"))
        utterances = [u for u in read_segments(self.source) if u.recording in growth.added]
        if 0 < len(utterances) < fewest:
            return False
        names = {utterance.recording for utterance in utterances}
        if names:
            tell_once(f"{len(names)} recordings have been added, and only those are harvested.")
            self._take(names, added)
            harvest(added, judges, new)
        for folder, more in zip(filter(None, self.out), filter(None, new), strict=True):
            step = Step(folder, [self.source], sorted(growth.basis.recordings), method="join_corpora")
            if not names:
                step.keep()
                continue
            with step.building() as draft:
                join([folder, more], draft, with_accounts=folder == self.out.whole)
        self._write(replace(growth.basis, settings=self._basis(judges).settings), judges)
        return True

    @property
    def _record(self) -> Path:
        return self.source.parent.parent / "exp" / f"{self.source.name}_basis"

    def _basis(self, judges: LastJudges) -> Basis:
        """It has the corpus and the judges as they are, so it holds only while nothing else has changed them."""
        data = DataDir.read(self.source)
        if self.also and has_speech(self.also):
            more = DataDir.read(self.also)
            data = DataDir([*data, *more], data.recordings | more.recordings)
        lexicon = Dictionary.read(self.dictionary).lexicon
        lines_of = lines_by_recording(self.source)
        utterances = data.by_recording()

        def text_of(name: str) -> object:
            lines = lines_of(name)
            words = {word for each in (lines, utterances[name]) for line in each for word in line.words}
            return lines, [lexicon.get(word) for word in sorted(words)]

        files = [*filter(None, self.out), *Judges.files(judges.folder), self.source / "mfcc.conf"]
        return Basis.of(data, [self.settings, *map(digest, files)], text_of)

    def _write(self, basis: Basis, judges: LastJudges) -> None:
        step = Step(self._record, [], basis, method="note_basis")
        if not step.is_current(quietly=True):
            with step.building() as draft:
                basis.write(draft)
                write_json(draft / _JUDGES, [judges.folder.name, judges.are_sharp])

    def _take(self, names: Collection[str], out: Path) -> None:
        """Write those recordings' part of the source."""
        step = Step(out, [self.source], sorted(names), method="take_added")
        if step.is_current():
            return
        segments = read_segments(self.source)
        files = ["mfcc.conf", "sources.json", "left_out", REPEATS]
        with step.building() as draft:
            segments.subset(u for u in segments if u.recording in names).write(draft)
            if (self.source / "reco2texts").exists():
                texts = {name: own for name, own in texts_by_recording(self.source).items() if name in names}
                write_table(draft / "reco2texts", {name: " ".join(own) for name, own in texts.items()})
                documents = {text for own in texts.values() for text in own}
                files += [f"{kind}/{text}.txt" for kind in ("texts", "times", "optional") for text in documents]
            for name in (name for name in files if (self.source / name).exists()):
                (draft / name).parent.mkdir(exist_ok=True)
                shutil.copyfile(self.source / name, draft / name)


def has_gone_on(work: Path) -> bool:
    """Whether the harvest of the loose speech has only been added to."""
    basis = Basis.read(work / "exp" / "loose_basis")
    return bool(basis and basis.has_grown)
