"""Harvesting data/loose round by round. docs/harvesting.md explains the method."""

import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, NoReturn

from tickerasr.harvest import growth
from tickerasr.harvest.judges import Judges
from tickerasr.progress import warn
from tickerasr.runs.work import Work, has_speech
from tickerasr.work.outputs.folders import remove_step


class Hearers(NamedTuple):
    models: Path  # judges, or one model
    dictionary: Path  # with their phones


@dataclass(frozen=True)
class Rounds:
    """The first starts from the pairs in data/paired, or is heard by the `seed` model."""

    work: Work
    dictionary: Path  # the judges' phones
    min_growth: float
    seed: Hearers | None = None
    encoder: Path | None = None  # for the judges to hear through
    also: Path | None = None  # transcribed speech that they all learn from
    judge_options: Sequence[str] = ()  # more for steps/train_judges.py
    hearing_options: Sequence[str] = ()  # and for steps/decode_biased.py

    @property
    def _first_own(self) -> int:
        return 2 if self.seed else 1

    def matched(self, number: int) -> Path:
        return self.work.data / f"matched{number}"

    def hearers(self, number: int) -> Hearers:
        return self.seed if self.seed and number == 1 else Hearers(self.work.exp / f"judges{number}", self.dictionary)

    def match(self, number: int) -> bool:
        """Train judges on the last round's matches, let them hear everything, and say whether they found any text."""
        work = self.work
        teacher = self.matched(number - 1) if number > 1 else work.data / "paired"
        if number >= self._first_own:
            earlier = ["--from", self.hearers(number - 1).models] if number > self._first_own else []
            options = [*earlier, *(self._encode() if self._hears_encoder(number) else ())]
            if number > 1 and growth.needs_first_pairs(teacher, work.data / "paired"):
                options += ["--first-pairs", work.data / "paired"]
            if not has_speech(teacher) or not self._train(teacher, self.hearers(number).models, options):
                return False
        else:
            self._encode()  # the seed model may have the same encoder
        models, dictionary = self.hearers(number)
        heard = work.exp / f"heard{number}"
        passages, claims = (["--passages", teacher], ["--earlier", teacher]) if number > 1 else ([], [])
        shared = work.data / "loose", dictionary
        work.in_language("steps/decode_biased.py", *passages, *self.hearing_options, *shared, models, heard)
        work.in_language("steps/select_matches.py", *claims, *shared, heard, self.matched(number))
        return has_speech(self.matched(number))

    def growing(self, most: int) -> Iterator[int]:
        """Run rounds until the matches stop growing, and yield each that found any."""
        for number in range(1, most + 1):
            if not self.match(number):
                return
            yield number
            if number == self._first_own and growth.is_complete(self.matched(number), self.min_growth):
                return
            if number > self._first_own and not self._grew(number - 1, number):
                return

    def best(self, numbers: Sequence[int]) -> int:
        """The round whose judges are to confirm the harvest."""
        if not numbers:
            self.refuse()
        best = numbers[0]
        for number in numbers[1:]:
            # Better judges may select fewer minutes, because they imagine less. So it is the matched words that tell.
            if number <= self._first_own or not self._grew(number, best, "text_matched"):
                best = number
        # The seed model may have been trained on these very recordings, so it confirms only if no judge can.
        if self.seed and (best == 1 or growth.grew(self.matched(best), self.matched(1), 1.0)):
            warn(
                "there is too little speech to train judges on, so the seed model confirms the harvest. "
                "That proves nothing if it was trained on these recordings."
            )
            return 1
        return best

    def confirm(self, number: int, out: Path, options: Sequence[object] = ()) -> bool:
        """Write the corpus that a round's judges confirm, and say whether it has anything."""
        models = self.hearers(number).models
        learnt_loosely = number >= self._first_own and growth.is_loose(self.matched(number))
        if learnt_loosely and Judges.read(models).models[0].evidence.needs_sharpening:
            # What they confirm teaches better judges.
            confirmed = self.work.data / f"confirmed{number}"
            sharp = self.work.exp / f"sharp{number}"
            training = "--sharp", "--from", models
            if self._confirm_with(number, models, confirmed, ()) and self._train(confirmed, sharp, training):
                return self._confirm_with(number, sharp, out, [*options, "--sharp"])
        return self._confirm_with(number, models, out, options)

    def refuse(self) -> NoReturn:
        """End the run. A corpus that an earlier run left would pass for this one's, so it is moved aside."""
        for corpus in filter(has_speech, (self.work.data / "train", self.work.data / "harvested")):
            aside = self.work.folder / "outdated" / corpus.name
            aside.parent.mkdir(exist_ok=True)
            remove_step(aside)
            while os.path.lexists(aside):  # it has somebody's files
                aside = aside.with_name(f"{aside.name}+")
            corpus.rename(aside)
            warn(f"{corpus} was from an earlier run, and is now {aside}.")
        self.work.run("utils/refuse_harvest.py", self.work.data / "loose")
        sys.exit(1)

    def _hears_encoder(self, number: int) -> bool:
        """The first pairs are too rough to be worth a network's time."""
        return bool(self.encoder) and number > 1

    def _encode(self) -> list[str]:
        return self.work.encode(self.encoder, self.work.data / "loose", self.also)

    def _grew(self, before: int, after: int, figure: str = "minutes") -> bool:
        return growth.grew(self.matched(before), self.matched(after), self.min_growth, figure)

    def _train(self, teacher: Path, out: Path, options: Sequence[object]) -> bool:
        folders = self.work.data / "loose", teacher, self.dictionary, out
        also = ["--also", self.also] if self.also else []
        self.work.in_language("steps/train_judges.py", *options, *also, *self.judge_options, *folders)
        return (out / "0").is_dir()

    def _confirm_with(self, number: int, models: Path, out: Path, options: Sequence[object]) -> bool:
        folders = self.work.data / "loose", self.hearers(number).dictionary, models, self.matched(number), out
        self.work.in_language("steps/confirm_matches.py", *options, *folders)
        return has_speech(out)
