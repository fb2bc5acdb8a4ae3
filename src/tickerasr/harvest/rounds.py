"""Harvesting data/loose round by round. docs/harvesting.md explains the method."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NoReturn, Self

from tickerasr.errors import TickerAsrError
from tickerasr.harvest import growth
from tickerasr.harvest.additions import Additions, LastJudges
from tickerasr.harvest.by_times import pair_by_times
from tickerasr.harvest.corpus import Corpus, confirm_matches, report_harvest
from tickerasr.harvest.cutting import CutOptions
from tickerasr.harvest.hearing import Hearers, hear_loose
from tickerasr.harvest.joining import join_corpora
from tickerasr.harvest.judge_training import Lessons, train_judges
from tickerasr.harvest.judges import Judges
from tickerasr.harvest.loose import read_sources, warn_unspoken
from tickerasr.harvest.matching import select_matches
from tickerasr.harvest.review.answers import answers_path
from tickerasr.harvest.review.applying import apply_review
from tickerasr.harvest.selection import SpotOptions
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir, core_files, has_speech
from tickerasr.languages.language import Language
from tickerasr.progress import warn
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.speech.encoder.store import encode_data
from tickerasr.speech.recognition.decoder import DecodeOptions, NetworkSearch
from tickerasr.versions import VERSIONS
from tickerasr.work.outputs.folders import remove_step
from tickerasr.work.step import digest

_NOTHING_SPOKEN = """no recording matches its text, so there is no corpus to train on.
  - Watch or listen for a minute. Most tickers show headlines that nobody reads out. Subtitles may be a translation.
  - Check --lang, and --audio-track if there are several sound tracks.
  - Compare {loose}/texts with the screen or the document.
  - If the text is spoken, give more of it: ten minutes is usually enough. Or start from a model of any language, with
    --seed-model. With scripts for text, use --recipe loose_text."""
_NO_ANNOTATION_FITS = (
    "no annotation fits its sound, so there is no corpus to train on. See what is taken from one file with "
    "`tickerasr read RECORDING --lang CODE --kind subtitles --format srt`, and choose other tiers with --tier."
)
_METHODS = ("train_judges", "decode_biased", "select_matches", "confirm_matches")
_FEW_MINUTES = 4.0  # matched, with which the rounds have not got going
_POOR_SHARE = 0.25  # of the subtitled speech, likewise


@dataclass(frozen=True)
class Rounds:
    """The first starts from the pairs in data/paired, or is heard by the `seed` model."""

    work: Path
    dictionary: Path  # the judges' phones
    language: Language
    compute: Compute
    seed: Hearers | None = None
    encoder: Path | None = None  # for the judges to hear through
    also: Path | None = None  # transcribed speech that they all learn from
    pairs: str = "paired"
    first: int = 1  # the number of the first round

    def harvest_best(self, checked: Path | None = None) -> None:
        """Confirm the best round into data/harvested, as a listener's answers leave it.

        The annotations that have been `checked` go there too, and then there need be no other text.
        """
        data = self.work / "data"
        corpus = Corpus(data / "harvested", data / "verbatim")
        confirmed = Corpus(data / "unreviewed", data / "unreviewed_verbatim") if self._is_reviewed else corpus
        if checked and has_speech(checked):
            loose = Corpus(data / "confirmed", data / "confirmed_verbatim")
            has_more = has_speech(self._loose) and self._confirm_best(loose)
            if has_speech(self._loose) and not has_more:
                warn_unspoken(self._loose, read_sources(self._loose))
            join_corpora(checked, loose if has_more else None, confirmed)
        elif not has_speech(self._loose) or not self._confirm_best(confirmed):
            self._refuse()
        if self._is_reviewed:
            apply_review(self.work, self.language, confirmed, corpus)

    def _confirm_best(self, out: Corpus) -> bool:
        if not self.seed and self._additions(out).go_on(self._harvest_added):
            report_harvest(self._loose, out.whole)
            return True
        rounds, best = self, self._best_of_all()
        if again := self._by_times(self._minutes(best)):
            rounds, best = max((rounds, best), (again, again._best_of_all()), key=lambda each: self._minutes(each[1]))
        return best is not None and rounds._confirm(best, out)

    def _additions(self, out: Corpus) -> Additions:
        options = SpotOptions.load(), CutOptions.load(), DecodeOptions.load(), NetworkSearch.load()
        encoder = self.encoder and EncoderSpec.read(self.encoder).key
        files = [self.language.path, *core_files(self.work / "data" / "paired")]
        shared = options, encoder, *map(digest, files), self.compute.choice.name, *map(VERSIONS.get, _METHODS)
        return Additions(self._loose, self.dictionary, out, shared, self.also)

    def _harvest_added(self, added: Path, judges: LastJudges, out: Corpus) -> None:
        hearers = Hearers(judges.folder, self.dictionary)
        heard, matched = self.work / "exp" / "heard_added", self.work / "data" / "matched_added"
        if self.encoder:
            encode_data(self.encoder, added, self.work / "encoded", self.compute.jobs)
        hear_loose(added, hearers, self.language, heard, self.compute)
        select_matches(added, self.dictionary, heard, self.language, matched)
        confirm_matches(added, matched, hearers, self.language, out, self.compute, judges.are_sharp)

    def harvest_each(self, most: int) -> list[int]:
        """Confirm each round into data/harvestN, and return those that have speech. A review makes harvestN_checked."""
        numbers = []
        for number in self._growing(most):
            corpus = Corpus(self.work / "data" / f"harvest{number}")
            if not self._confirm(number, corpus):
                break
            numbers.append(number)
            if self._is_reviewed:
                apply_review(self.work, self.language, corpus, Corpus(Path(f"{corpus.whole}_checked")))
        return numbers or self._refuse()

    def _by_times(self, minutes: float) -> Self | None:
        """Another start, if the rounds have matched only so many minutes of much whose text has times."""
        if self.seed or minutes >= _FEW_MINUTES:
            return None
        again = replace(self, pairs="timed", first=growth.MOST_ROUNDS + 1)
        pair_by_times(self._loose, again._paired, self._paired)
        return again if minutes < _POOR_SHARE * DataDir.read_if_any(again._paired).duration / 60 else None

    def _minutes(self, number: int | None) -> float:
        return growth.minutes(self._matched(number)) if number else 0.0

    def _growing(self, most: int) -> Iterator[int]:
        """Run rounds until another would add little, and yield each that found any text."""
        for number in range(self.first, self.first + most):
            if not self._match(number):
                return
            yield number
            if self._is_last(number):
                return

    def _is_last(self, number: int) -> bool:
        min_growth = SpotOptions.load().min_growth
        before, after = self._matched(number - 1), self._matched(number)
        if number > self._first_own:
            return not growth.grew(before, after, min_growth) or growth.teaches_nothing_new(before, after)
        return number == self._first_own and growth.is_complete(after, min_growth)

    def _match(self, number: int) -> bool:
        """Train judges on the last round's matches, let them hear everything, and say whether they found any text."""
        earlier = self._matched(number - 1) if number > self.first else None
        hearers = self._hearers(number)
        if number < self._first_own:
            self._encode()  # the seed model may have the same encoder
        elif not self._train(self._lessons(number, earlier), hearers.models):
            return False
        heard = self.work / "exp" / f"heard{number}"
        hear_loose(self._loose, hearers, self.language, heard, self.compute, earlier)
        select_matches(self._loose, hearers.dictionary, heard, self.language, self._matched(number), earlier)
        return has_speech(self._matched(number))

    def _lessons(self, number: int, earlier: Path | None) -> Lessons:
        paired = self._paired
        if not earlier:  # the first pairs are too rough to be worth a network's time
            return Lessons(paired, also=self.also)
        self._encode()
        return Lessons(
            earlier,
            earlier=self._hearers(number - 1).models if number > self._first_own else None,
            first_pairs=paired if growth.needs_first_pairs(earlier, paired) else None,
            also=self.also,
            encoded=self.encoder is not None,
        )

    def _best_of_all(self) -> int | None:
        """Run the rounds, and return that whose judges are to confirm the harvest."""
        numbers = list(self._growing(growth.MOST_ROUNDS))
        if not numbers:
            return None
        min_growth = SpotOptions.load().min_growth
        best = numbers[0]
        for number in numbers[1:]:
            # Better judges may select fewer minutes, because they imagine less. So it is the matched words that tell.
            is_worse = growth.grew(self._matched(number), self._matched(best), min_growth, "text_matched")
            if number <= self._first_own or not is_worse:
                best = number
        # The seed model may have been trained on these very recordings, so it confirms only if no judge can.
        if self.seed and (best == 1 or growth.grew(self._matched(best), self._matched(1), 1.0)):
            warn(
                "there is too little speech to train judges on, so the seed model confirms the harvest. "
                "That proves nothing if it was trained on these recordings."
            )
            return 1
        return best

    def _confirm(self, number: int, out: Corpus) -> bool:
        """Write the corpus that a round's judges confirm, and say whether it has anything."""
        hearers = self._hearers(number)
        matched = self._matched(number)
        is_sharp = False
        is_loose = number >= self._first_own and growth.is_loose(matched)
        if is_loose and Judges.read(hearers.models).models[0].evidence.needs_sharpening:
            # What they confirm teaches better judges.
            confirmed = self.work / "data" / f"confirmed{number}"
            sharp = self.work / "exp" / f"sharp{number}"
            confirm_matches(self._loose, matched, hearers, self.language, Corpus(confirmed), self.compute)
            is_sharp = self._train(Lessons(confirmed, earlier=hearers.models, also=self.also, sharp=True), sharp)
            if is_sharp:
                hearers = hearers._replace(models=sharp)
        confirm_matches(self._loose, matched, hearers, self.language, out, self.compute, is_sharp)
        report_harvest(self._loose, out.whole)
        if out.verbatim and not self.seed:
            self._additions(out).note(LastJudges(hearers.models, is_sharp))
        return has_speech(out.whole)

    def _refuse(self) -> NoReturn:
        """A corpus that an earlier run left would pass for this one's, so it is moved aside."""
        for corpus in filter(has_speech, (self.work / "data" / "train", self.work / "data" / "harvested")):
            aside = self.work / "outdated" / corpus.name
            aside.parent.mkdir(exist_ok=True)
            remove_step(aside)
            while os.path.lexists(aside):  # it has somebody's files
                aside = aside.with_name(f"{aside.name}+")
            corpus.rename(aside)
            warn(f"{corpus} was from an earlier run, and is now {aside}.")
        if not has_speech(self._loose):
            raise TickerAsrError(_NO_ANNOTATION_FITS)
        warn_unspoken(self._loose, read_sources(self._loose))
        raise TickerAsrError(_NOTHING_SPOKEN.format(loose=self._loose))

    def _train(self, lessons: Lessons, out: Path) -> bool:
        if not has_speech(lessons.harvest):
            return False
        train_judges(self._loose, lessons, self.dictionary, self.language, out, self.compute)
        return (out / "0").is_dir()

    def _encode(self) -> None:
        if self.encoder:
            for data in filter(None, (self._loose, self.also)):
                encode_data(self.encoder, data, self.work / "encoded", self.compute.jobs)

    def _hearers(self, number: int) -> Hearers:
        if self.seed and number == 1:
            return self.seed
        general_lm = self.seed.general_lm if self.seed else None
        return Hearers(self.work / "exp" / f"judges{number}", self.dictionary, general_lm)

    def _matched(self, number: int) -> Path:
        return self.work / "data" / f"matched{number}"

    @property
    def _loose(self) -> Path:
        return self.work / "data" / "loose"

    @property
    def _paired(self) -> Path:
        return self.work / "data" / self.pairs

    @property
    def _first_own(self) -> int:
        return 2 if self.seed else self.first

    @property
    def _is_reviewed(self) -> bool:
        return answers_path(self.work).is_file() and answers_path(self.work).stat().st_size > 0
