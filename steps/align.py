#!/usr/bin/env python3
"""Align a data directory with its transcripts. Writes ali.N.gz beside a copy of the model, as Kaldi does, and a ctm.

example: steps/align.py data/train data/lang exp/sat exp/sat_ali
"""

from tickerasr.cli.script import Parser, compute_of, run
from tickerasr.files import write_lines
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.tables import write_symbols
from tickerasr.kaldi.hmm import passes
from tickerasr.kaldi.hmm.kaldi_split import split_as_kaldi
from tickerasr.kaldi.hmm.shard import make_shards
from tickerasr.kaldi.hmm.system import System, system_files
from tickerasr.kaldi.lattice.timing import WordTimer
from tickerasr.progress import say
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.timed.words import ctm_lines
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "lang", "model", "out")
    parser.add_argument("--beam", type=float, default=10.0)
    parser.add_argument("--retry-beam", type=float, default=40.0)
    parser.compute()
    args = parser.parse_args()
    compute = compute_of(args)
    beams = (args.beam, args.retry_beam)
    step = Step(args.out, [args.data, args.lang, *system_files(args.model)], [beams, compute.choice.name])
    if step.is_current():
        return
    data = DataDir.read(args.data, need=("text", "feats.scp"))
    system = System.read(args.model)
    lang = Lang(args.lang.absolute())
    timer = WordTimer(system.transitions, lang)
    shift = MfccOptions.of_data(args.data).seconds_per_frame
    with step.building() as draft:
        shards = make_shards(data, draft, compute.jobs.nj)
        done = compute.jobs.run(
            passes.align, [(shard, system, lang, beams, compute) for shard in shards], draft / "log" / "align"
        )
        lines: list[str] = []
        for shard in shards:
            alignments = shard.read_alignments()
            for u in (utterance for utterance in shard.data if utterance.id in alignments):
                lines += ctm_lines(
                    u.recording, (word.at(u.start, shift) for word in timer.forced(u.words, alignments[u.id]))
                )
        split_as_kaldi(draft, data)
        write_lines(draft / "ctm", lines)
        system.write(draft)
        write_symbols(draft / "phones.txt", lang.phones)
    say(f"{args.out}: {sum(done)} of {len(data)} utterances aligned")


if __name__ == "__main__":
    run(main)
