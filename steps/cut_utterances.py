#!/usr/bin/env python3
"""Align long stories, cut them into short utterances at pauses, and drop those that don't fit their text.

What is dropped, and why, is listed in OUT/dropped.

example: steps/cut_utterances.py data/stories data/lang exp/mono data/harvested
"""

from tickerasr.cli.script import Parser, compute_of, run, settings_of
from tickerasr.errors import TickerAsrError
from tickerasr.harvest.cutting import CutOptions, cut_shard, judge
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.kaldi.hmm.shard import make_shards
from tickerasr.kaldi.hmm.system import System, system_files
from tickerasr.progress import say
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "lang", "model", "out")
    parser.compute()
    parser.settings(CutOptions)
    args = parser.parse_args()
    options = settings_of(args, CutOptions)
    compute = compute_of(args)
    step = Step(args.out, [args.data, args.lang, *system_files(args.model)], [options, compute.choice.name])
    if step.is_current():
        return
    data = DataDir.read(args.data, need=("text", "feats.scp"))
    shift = MfccOptions.of_data(args.data).seconds_per_frame
    shared = System.read(args.model), Lang(args.lang.absolute()), options, shift, compute
    with step.building() as draft:
        work = [(shard, *shared) for shard in make_shards(data, draft / "log", compute.jobs.nj)]
        parts = compute.jobs.run(cut_shard, work, draft / "log" / "cut", "cutting")
        cuts = judge(
            [cut for part, _ in parts for cut in part], [value for _, part in parts for value in part], options
        )
        kept = data.subset(cut.utterance for cut in cuts if not cut.problem)
        if not len(kept):
            raise TickerAsrError(f"{args.data}: nothing fits its text. First of all, {cuts[0].problem}.")
        kept.write(draft)
        write_table(draft / "dropped", {c.utterance.id: c.utterance.described(c.problem) for c in cuts if c.problem})
    say(f"{args.out}: {kept.summary()}; {len(cuts) - len(kept)} more were dropped, see {args.out / 'dropped'}")


if __name__ == "__main__":
    run(main)
