#!/usr/bin/env python3
"""Copy a Kaldi data directory into a run, with its sound as mono WAV and its text as spoken words.

The source is never changed. What can't be used is listed in OUT/dropped.

example: utils/import_data.py --lang tr ~/corpus/test work/data/test
"""

import os
from functools import partial
from pathlib import Path

from tickerasr.cli.script import Parser, boolean, jobs_of, language_of, run
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.datadir import DataDir, core_files, is_command
from tickerasr.kaldi.formats.lexicon import read_lexicon
from tickerasr.kaldi.formats.subsets import not_during
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.languages.normalise import normaliser
from tickerasr.media.options import sound_signature
from tickerasr.progress import say, warn_about
from tickerasr.speech.audio.features import sound_files
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.recognition.corpus import import_data, located
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("source", "out")
    parser.language()
    parser.add_argument("--allow-pipes", type=boolean, default=False, help="true runs the commands in wav.scp")
    parser.add_argument("--not-during", type=Path, metavar="DATA", help="leave out what overlaps these utterances")
    parser.add_argument("--lexicon", type=Path, help="leave the words of this lexicon as they are")
    parser.jobs()
    args = parser.parse_args()
    language = language_of(args)
    base = Path(os.environ.get("TICKERASR_BASE", "."))
    rate = MfccOptions.load().sample_frequency
    data = located(DataDir.read(args.source, need=("wav.scp", "text")), args.source, base)
    name = next((key for key, entry in data.recordings.items() if is_command(entry)), None)
    if name and not args.allow_pipes:
        raise TickerAsrError(
            f"{args.source / 'wav.scp'}: {name} is a command. If you trust it, add --allow-pipes true."
        )
    inputs = [*core_files(args.source), *sound_files(data), language.path, args.lexicon]
    settings = [rate, args.encoding, sound_signature()]
    step = Step(args.out, [*inputs, args.not_during and args.not_during / "segments"], settings)
    if step.is_current():
        return
    if args.not_during:
        data = not_during(data, DataDir.read(args.not_during))
    with step.building() as draft:
        known = read_lexicon(args.lexicon, language.fold) if args.lexicon else {}
        data, dropped = import_data(
            data,
            partial(normaliser(language).words_keeping, known),
            rate,
            base,
            draft,
            args.out,
            jobs_of(args),
            language,
        )
        if not len(data):
            raise TickerAsrError(f"{args.source}: none of its sound can be used. First of all, {min(dropped.values())}")
        data.write(draft)
        write_table(draft / "dropped", dropped)
    warn_about(dropped, "utterances left out", args.out / "dropped")
    say(f"{args.out}: {data.summary()}")


if __name__ == "__main__":
    run(main)
