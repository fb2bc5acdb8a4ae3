#!/usr/bin/env python3
"""Join data directories into one. Weights make some count for more in training.

example: utils/combine_data.py --weights 1,2 data/dictation data/news data/train
"""

from dataclasses import replace
from pathlib import Path

from tickerasr.cli.script import Parser, run, weight_list
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.datadir import DataDir, Utterance, core_files
from tickerasr.kaldi.formats.subsets import not_during
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("sources", nargs="+", type=Path)
    parser.paths("out")
    parser.add_argument("--weights", type=weight_list, help="one for each source")
    parser.add_argument("--not-during", type=Path, metavar="DATA", help="leave out what overlaps these utterances")
    args = parser.parse_args()
    weights = args.weights or [1.0] * len(args.sources)
    if len(weights) != len(args.sources):
        parser.error("--weights needs a number for each source")
    step = Step(
        args.out,
        [path for source in filter(None, [*args.sources, args.not_during]) for path in core_files(source)],
        weights,
    )
    if step.is_current():
        return
    utterances: dict[str, Utterance] = {}
    recordings: dict[str, str] = {}
    for source, weight in zip(args.sources, weights, strict=True):
        data = DataDir.read(source)
        clashes = [u.id for u in data if u.id in utterances]
        clashes += [name for name, entry in data.recordings.items() if recordings.get(name, entry) != entry]
        if clashes:
            raise TickerAsrError(f"{source}: {clashes[0]} is in an earlier directory too. Give one of them other ids.")
        utterances |= {u.id: replace(u, weight=u.weight * weight, features=None) for u in data}
        recordings |= data.recordings
    with step.building() as draft:
        data = DataDir(list(utterances.values()), recordings)
        (not_during(data, DataDir.read(args.not_during)) if args.not_during else data).write(draft)


if __name__ == "__main__":
    run(main)
