#!/usr/bin/env python3
"""Correct a harvest by the answers that `tickerasr review` saved in WORK, and make their test set.

OUT is HARVEST with the corrections, less the unusable clips and all that it shares with TEST. Its review.json lists
the changes. TEST has the clips that were typed out from all of the speech. It has no utt2spk if there are none.

example: local/apply_review.py --lang tr work work/data/unreviewed work/data/harvested work/data/reviewed
"""

import shutil
from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.errors import TickerAsrError
from tickerasr.harvest.review.answers import Sounds, answers_path, language_key, latest, read_history
from tickerasr.harvest.review.changes import changes_between, write_accounts, write_result
from tickerasr.harvest.review.corrections import apart_from, at_kept_copies, corrected, true_test_set
from tickerasr.harvest.review.overlaps import standing
from tickerasr.harvest.sounds import read_repeats
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.languages.normalise import normaliser
from tickerasr.progress import tell, warn
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work", "harvest", "out", "test")
    parser.language()
    explained = "a part of HARVEST, and where to write the same part of OUT"
    parser.add_argument("--part", type=Path, nargs=2, default=[], metavar=("DATA", "OUT"), help=explained)
    args = parser.parse_args()
    language = language_of(args)
    listings = [args.work / "data" / name for name in ("loose", "no_text")]
    inputs = [args.harvest, answers_path(args.work), language.path, *(each / "wav.scp" for each in listings)]
    steps = [Step(out, [*inputs, *args.part[:1]]) for out in (args.out, args.test, *args.part[1:])]
    if all(step.is_current() for step in steps):
        return

    before = DataDir.read(args.harvest, need=("text",))
    parts = [*map(_read, listings), before]
    in_use = {name: Path(sound) for part in parts for name, sound in part.recordings.items()}
    history = read_history(answers_path(args.work))
    located = Sounds({**Sounds.of(args.work).paths, **in_use}).located(history, language_key(language))
    usable = [each for each in at_kept_copies(located, read_repeats(args.harvest)) if each.clip.recording in in_use]
    used = {answer.sound for answer in usable}
    if unused := sum(answer.sound not in used for answer in latest(history)):
        warn(f"{unused} answers of the review are about other sound or in another language. They are kept, unused.")
    to_words = normaliser(language).words
    answers = standing(usable, to_words)
    test = true_test_set(answers, in_use, to_words)
    after = apart_from(test, corrected(before, answers, to_words), in_use)
    if not len(after):
        raise TickerAsrError(f"{answers_path(args.work)}: leaves nothing of the harvest to train on. Add recordings.")

    changes = changes_between(before, after, answers, latest(located), to_words)
    with steps[0].building() as draft:
        write(before, after, args.harvest, draft)
        write_accounts(before, after, changes, args.harvest, draft)
    with steps[1].building() as draft:
        if len(test):
            test.write(draft)
    for step in steps[2:]:
        part = _read(args.part[0])
        ids = {utterance.id for utterance in part}
        with step.building() as draft:
            write(part, after.subset(u for u in after if u.id in ids), args.part[0], draft)
    tell(f"The review is applied. {changes}")


def _read(folder: Path) -> DataDir:
    return DataDir.read(folder) if (folder / "utt2spk").exists() else DataDir([])


def write(before: DataDir, after: DataDir, source: Path, out: Path) -> None:
    """With the other files that the harvest has beside Kaldi's."""
    kaldis = {"spk2utt", *(path.name for path in core_files(source))}
    for path in source.glob("[!.]*"):
        if path.is_file() and path.name not in kaldis:
            shutil.copyfile(path, out / path.name)
    if len(after):
        after.write(out)
    write_result(before, after, source, out)


if __name__ == "__main__":
    run(main)
