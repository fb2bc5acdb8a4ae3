#!/usr/bin/env python3
"""Render news bulletins, with synthetic voices or with the real speech of a corpus, under a ticker.

OUT has videos/ and test/, a data directory of held-out speech. The truth is in shown/<video>.txt and truth/.

example: local/render_bulletins.py --lang tr work/rendered
"""

from pathlib import Path

from tickerasr.audio.features import sound_files
from tickerasr.cli.script import Parser, jobs_of, language_of, run, settings_of
from tickerasr.formats.datadir import DataDir, core_files
from tickerasr.jobs.step import Step
from tickerasr.progress import say
from tickerasr.simulate.demonstration import DemoOptions, bulletins_from_corpus, synthetic_bulletins


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.add_argument("--speech", type=Path, help="a folder with the data directories train and test")
    parser.jobs()
    parser.settings(DemoOptions)
    args = parser.parse_args()
    language, options = language_of(args), settings_of(args, DemoOptions)
    train, test = (
        DataDir.read(args.speech / part, need=("text", "wav.scp")) if args.speech else None
        for part in ("train", "test")
    )
    inputs = (
        [*core_files(args.speech / "train"), *core_files(args.speech / "test"), *sound_files(train)] if train else []
    )
    step = Step(args.out, [language.path, *inputs], None if train else options)
    if step.is_current():
        return
    with step.building() as draft:
        if train and test:
            truth = bulletins_from_corpus(train, language, draft, args.out, jobs_of(args))
            test.write(draft / "test")
        else:
            truth = synthetic_bulletins(language, options, draft, args.out, jobs_of(args))
    say(f"{args.out}: {len(truth.recordings)} videos with {truth.summary()}")


if __name__ == "__main__":
    run(main)
