#!/usr/bin/env python3
"""Render news bulletins, with synthetic voices or with the real speech of a corpus, under a ticker.

OUT has videos/ and test/, a data directory of held-out speech. The truth is in shown/<video>.txt and in truth/, where
`shared` has each sentence's words that are both shown and said.

example: local/render_bulletins.py --lang tr work/rendered
"""

from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, language_of, run, settings_of
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.progress import say
from tickerasr.speech.audio.features import sound_files
from tickerasr.studies.demonstration.channel import Channel
from tickerasr.studies.demonstration.running_order import BulletinOptions
from tickerasr.studies.demonstration.speech import DemoOptions, synthetic_test_set
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.add_argument("--speech", type=Path, help="a folder with the data directories train and test")
    parser.files("--music", "music to play under the speech (default: a made-up tune)")
    parser.jobs()
    parser.settings(DemoOptions)
    parser.settings(BulletinOptions)
    args = parser.parse_args()
    language = language_of(args)
    sizes = settings_of(args, DemoOptions)
    options = settings_of(args, BulletinOptions)
    inputs = [language.path, *args.music]
    if args.speech:
        train = DataDir.read(args.speech / "train", need=("text", "wav.scp"))
        test = DataDir.read(args.speech / "test", need=("text", "wav.scp"))
        inputs += [*core_files(args.speech / "train"), *core_files(args.speech / "test"), *sound_files(train)]
    step = Step(args.out, inputs, [options, None if args.speech else sizes])
    if step.is_current():
        return
    with step.building() as draft:
        channel = Channel(language, options, [path.absolute() for path in args.music], draft, args.out)
        if args.speech:
            truth = channel.from_corpus(train, jobs_of(args))
            test.write(draft / "test")
        else:
            truth = channel.synthetic(sizes, jobs_of(args))
            synthetic_test_set(truth, language, sizes, draft, args.out)
    say(f"{args.out}: {len(truth.recordings)} videos with {truth.summary()}")


if __name__ == "__main__":
    run(main)
