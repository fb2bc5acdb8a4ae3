"""Correcting a harvest by the answers that a listener has saved, and making their test set."""

import shutil
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.harvest.corpus import Corpus
from tickerasr.harvest.review.answers import Sounds, answers_path, language_key, latest, read_history
from tickerasr.harvest.review.changes import changes_between, write_accounts, write_result
from tickerasr.harvest.review.corrections import apart_from, at_kept_copies, corrected, true_test_set
from tickerasr.harvest.review.overlaps import standing
from tickerasr.harvest.sounds import read_repeats
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.progress import tell, warn
from tickerasr.work.step import Step


def apply_review(work: Path, language: Language, harvest: Corpus, out: Corpus) -> None:
    """`out` has the corrections, and lacks the unusable clips and all that it shares with the listener's test set.

    That is data/reviewed: the clips that were typed out from all of the speech. It has no utt2spk if there are none.
    """
    listings = [work / "data" / name for name in ("loose", "annotated", "no_text")]
    inputs = [harvest.whole, answers_path(work), language.path, *(each / "wav.scp" for each in listings)]
    folders = out.whole, work / "data" / "reviewed", out.verbatim
    steps = [Step(folder, [*inputs, harvest.verbatim], method="apply_review") for folder in folders if folder]
    if all(step.is_current() for step in steps):
        return

    before = DataDir.read(harvest.whole, need=("text",))
    parts = [*map(DataDir.read_if_any, listings), before]
    in_use = {name: Path(sound) for part in parts for name, sound in part.recordings.items()}
    history = read_history(answers_path(work))
    located = Sounds({**Sounds.of(work).paths, **in_use}).located(history, language_key(language))
    usable = [each for each in at_kept_copies(located, read_repeats(harvest.whole)) if each.clip.recording in in_use]
    used = {answer.sound for answer in usable}
    if unused := sum(answer.sound not in used for answer in latest(history)):
        warn(f"{unused} answers of the review are about other sound or in another language. They are kept, unused.")
    to_words = normaliser(language).words
    answers = standing(usable, to_words)
    test = true_test_set(answers, in_use, to_words)
    after = apart_from(test, corrected(before, answers, to_words), in_use)
    if not len(after):
        raise TickerAsrError(f"{answers_path(work)}: leaves nothing of the harvest to train on. Add recordings.")

    changes = changes_between(before, after, answers, latest(located), to_words)
    with steps[0].building() as draft:
        _write(before, after, harvest.whole, draft)
        write_accounts(before, after, changes, harvest.whole, draft)
    with steps[1].building() as draft:
        if len(test):
            test.write(draft)
    if harvest.verbatim and out.verbatim:
        part = DataDir.read_if_any(harvest.verbatim)
        ids = {utterance.id for utterance in part}
        with steps[2].building() as draft:
            _write(part, after.subset(u for u in after if u.id in ids), harvest.verbatim, draft)
    tell(f"The review is applied. {changes}")


def _write(before: DataDir, after: DataDir, source: Path, out: Path) -> None:
    """With the other files that the harvest has beside Kaldi's."""
    kaldis = {"spk2utt", *(path.name for path in core_files(source))}
    for path in source.glob("[!.]*"):
        if path.is_file() and path.name not in kaldis:
            shutil.copyfile(path, out / path.name)
    if len(after):
        after.write(out)
    write_result(before, after, source, out)
