#!/usr/bin/env python3
"""Keep what the ENCODER makes of each of the RECORDINGS that holds one of the LETTERS, for local/train_letters.py.

Letters that were recorded one to a file are also encoded in sequences.

example: local/encode_letters.py --channel telephone exp/encoder data/letters data/all exp/telephone_encoded
"""

from tickerasr.cli.script import Parser, run
from tickerasr.kaldi.formats.arrays import write_arrays
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.media.audio import RATE
from tickerasr.progress import track
from tickerasr.speech.audio.features import sound_files, sounds
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.speech.spelling.encoded import ROWS_FILE, encoded
from tickerasr.speech.spelling.features import CHANNELS
from tickerasr.studies.spoken_letters.folds import with_letters
from tickerasr.studies.spoken_letters.joining import encoded_in_sequences
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("encoder", "letters", "recordings", "out")
    parser.add_argument("--channel", choices=CHANNELS, default="wide")
    args = parser.parse_args()
    spec = EncoderSpec.read(args.encoder)
    cuts = DataDir.read(args.letters)
    recordings = with_letters(DataDir.read(args.recordings, need=("text", "wav.scp")), cuts)
    names = [whole.id for whole in recordings]
    inputs = [*core_files(args.letters), *core_files(args.recordings), *sound_files(recordings)]
    step = Step(args.out, inputs, [spec.key, args.channel, names])
    if step.is_current():
        return
    with step.building() as draft:
        heard = encoded(spec, args.channel, ((whole.id, samples) for whole, samples in sounds(recordings, RATE)))
        rows = dict(track(heard, "encoding", len(names)))
        single = {whole.recording for whole in recordings if len(whole.words) == 1}
        rows.update(encoded_in_sequences(spec, args.channel, cuts.subset(u for u in cuts if u.recording in single)))
        write_arrays(draft / ROWS_FILE, rows)
        spec.write(draft)


if __name__ == "__main__":
    run(main)
