#!/usr/bin/env python3
"""Correct a harvest by the answers that `tickerasr review` saved in WORK, and make their test set.

OUT is HARVEST with the corrections, less the unusable clips and all that it shares with TEST.
TEST has the clips that were typed out from all of the speech. It has no utt2spk if there are none.

example: local/apply_review.py --lang tr work work/data/unreviewed work/data/harvested work/data/reviewed
"""

import shutil
from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, write_json
from tickerasr.formats.datadir import DataDir
from tickerasr.formats.tables import read_table
from tickerasr.harvest.sounds import REPEATS, read_repeats
from tickerasr.jobs.step import Step
from tickerasr.progress import say, warn
from tickerasr.review.answers import answers_path, located, read_answers, sounds_of
from tickerasr.review.corrections import at_kept_copies, corrected, true_test_set
from tickerasr.text.normalise import normaliser

_COPIED = ("dropped", "unmatched", "sources.json", "timeline.json", REPEATS)


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work", "harvest", "out", "test")
    parser.language()
    args = parser.parse_args()
    language = language_of(args)
    listings = [args.work / "data" / name / "wav.scp" for name in ("loose", "no_text")]
    inputs = [args.harvest, answers_path(args.work), language.path, *listings]
    steps = [Step(out, inputs) for out in (args.out, args.test)]
    if all(step.is_current() for step in steps):
        return
    in_use = {name: Path(sound) for path in listings if path.exists() for name, sound in read_table(path).items()}
    given = read_answers(answers_path(args.work))
    answers = at_kept_copies(located(given, sounds_of(args.work) | in_use), read_repeats(args.harvest))
    unused = len(given) - sum(answer.clip.recording in in_use for answer in answers)
    if unused:
        warn(f"{unused} answers of the review are about sound that this run doesn't have. They are kept.")
    to_words = normaliser(language).words
    test = true_test_set(answers, in_use, to_words)
    harvest = corrected(DataDir.read(args.harvest, need=("text",)), answers, in_use, to_words, test)
    if not len(harvest):
        raise TickerAsrError(f"{answers_path(args.work)}: leaves nothing of the harvest to train on. Add recordings.")
    with steps[0].building() as draft:
        harvest.write(draft)
        for name in (name for name in _COPIED if (args.harvest / name).exists()):
            shutil.copyfile(args.harvest / name, draft / name)
        result = read_json(args.harvest / "result.json")
        minutes = sum(utterance.duration for utterance in harvest) / 60
        share = result["yield"] * minutes / max(result["minutes"], 0.01)
        write_json(draft / "result.json", result | {"minutes": round(minutes, 2), "yield": round(share, 2)})
    with steps[1].building() as draft:
        if len(test):
            test.write(draft)
    say(f"{args.out}: {harvest.summary()}, after {len(answers)} answers. {args.test}: {test.summary()}")


if __name__ == "__main__":
    run(main)
