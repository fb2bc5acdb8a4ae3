#!/usr/bin/env python3
"""Train the acoustic network on a GMM system's alignments. It is decoded with as any other model is.

A run that is killed goes on from its last round. With less speech than --min-minutes, OUT gets no model.
With --encoded it hears what steps/encode.py made of DATA, and else it learns from scratch.

example: steps/train_nnet.py data/train data/lang exp/sat exp/nnet
"""

from tickerasr.cli.script import Parser, compute_of, run, settings_of
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_json
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.tables import write_symbols
from tickerasr.kaldi.hmm.system import System, system_files
from tickerasr.progress import say
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.store import ENCODED, Encodings
from tickerasr.speech.nnet.options import NnetOptions
from tickerasr.speech.nnet.train import train_network
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "lang", "model", "out")
    parser.add_argument("--encoded", action="store_true", help="train over the encoder in DATA/encoded")
    parser.compute()
    parser.settings(NnetOptions)
    args = parser.parse_args()
    options = settings_of(args, NnetOptions)
    compute = compute_of(args)
    encodings = Encodings.needed_of(args.data) if args.encoded else None
    inputs = [args.data, args.lang, *system_files(args.model), encodings and args.data / ENCODED]
    step = Step(args.out, inputs, [options, compute.choice.name])
    if step.is_current():
        return

    data = DataDir.read(args.data, need=("text", "wav.scp", "feats.scp"))
    mfcc = MfccOptions.of_data(args.data)
    minutes = sum(utterance.num_frames for utterance in data) * mfcc.seconds_per_frame / 60
    if minutes < options.min_minutes:
        with step.building():
            say(f"{args.out}: no network, as {minutes:.1f} minutes of speech are under --min-minutes in nnet.conf.")
        return
    lang = Lang(args.lang.absolute())
    system = System.read(args.model)
    if system.transitions.topology.to_bytes() != lang.topology.to_bytes():
        raise TickerAsrError(f"{args.lang}: its phones or topology aren't those of {args.model}. Use its lang.")
    with step.resumable() as scratch, step.building() as draft:
        history = train_network(data, lang, system, mfcc, options, scratch, draft, compute, encodings)
        write_json(draft / "history.json", history)
        write_symbols(draft / "phones.txt", lang.phones)
        mfcc.write(draft / "mfcc.conf")


if __name__ == "__main__":
    run(main)
