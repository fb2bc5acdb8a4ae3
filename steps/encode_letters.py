#!/usr/bin/env python3
"""Keep what the ENCODER makes of each of the RECORDINGS that holds one of the LETTERS, for steps/train_letters.py.

example: steps/encode_letters.py --channel telephone exp/encoder data/letters data/all exp/telephone_encoded
"""

from tickerasr.audio.features import sound_files, sounds
from tickerasr.cli.script import Parser, run
from tickerasr.encoder.spec import EncoderSpec
from tickerasr.formats.arrays import write_arrays
from tickerasr.formats.datadir import DataDir, core_files
from tickerasr.jobs.step import Step
from tickerasr.media.audio import RATE
from tickerasr.progress import track
from tickerasr.spelling.encoded import ROWS_FILE, encoded
from tickerasr.spelling.features import CHANNELS
from tickerasr.studies.spelling import with_letters


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("encoder", "letters", "recordings", "out")
    parser.add_argument("--channel", choices=CHANNELS, default="wide")
    args = parser.parse_args()
    spec = EncoderSpec.read(args.encoder)
    recordings = with_letters(DataDir.read(args.recordings, need=("text", "wav.scp")), DataDir.read(args.letters))
    names = [whole.id for whole in recordings]
    step = Step(args.out, [*core_files(args.recordings), *sound_files(recordings)], [spec.key, args.channel, names])
    if step.is_current():
        return
    with step.building() as draft:
        heard = encoded(spec, args.channel, ((whole.id, samples) for whole, samples in sounds(recordings, RATE)))
        write_arrays(draft / ROWS_FILE, dict(track(heard, "encoding", len(names))))
        spec.write(draft)


if __name__ == "__main__":
    run(main)
