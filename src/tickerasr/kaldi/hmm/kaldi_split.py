"""Leaving alignments in the parts that Kaldi's scripts will look for them in."""

import itertools
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tickerasr.files import read_lines, write_lines
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.hmm.shard import Shard


def kaldi_borders(sizes: Sequence[int], count: int) -> list[int]:
    """Where each of `count` parts starts and ends among speakers with these numbers of utterances.

    As in Kaldi's split_data.sh, the parts start with equally many speakers. Each in turn then offers its last speaker
    to the next part and its first to the one before, until no such move makes two neighbours more even.
    """
    borders = [-(-part * len(sizes) // count) for part in range(count + 1)]
    totals = [0, *itertools.accumulate(sizes)]

    def unevenness(border: int, place: int) -> int:
        return abs(totals[borders[border - 1]] + totals[borders[border + 1]] - 2 * totals[place])

    before: list[int] = []
    while borders != before:
        before = list(borders)
        for part in range(count):
            for border, step in ((part + 1, -1), (part, 1)):
                place = borders[border]
                if 0 < border < count and unevenness(border, place + step) < unevenness(border, place):
                    borders[border] += step
    return borders


def split_as_kaldi(folder: Path, data: DataDir) -> None:
    """Our jobs share out frames and may divide a speaker. Rewrite their ali.N.gz and trans.N for `data`."""
    num_jobs = int(next(read_lines(folder / "num_jobs")))
    shards = [Shard(data, folder, number) for number in range(1, num_jobs + 1)]
    speakers = list(data.by_speaker().values())
    count = min(num_jobs, len(speakers))
    alignments: dict[str, np.ndarray] = {}
    transforms: dict[str, np.ndarray] = {}
    for shard in shards:
        alignments |= shard.read_alignments()
        transforms |= shard.read_transforms()
        shard.alignment_path.unlink()
        shard.transform_path.unlink(missing_ok=True)
    borders = kaldi_borders([len(utterances) for utterances in speakers], count)
    for number, (first, last) in enumerate(itertools.pairwise(borders), 1):
        part = Shard(data.subset(itertools.chain(*speakers[first:last])), folder, number)
        part.write_alignments({u.id: alignments[u.id] for u in part.data if u.id in alignments})
        if transforms:
            part.write_transforms({name: transforms[name] for name in part.data.by_speaker() if name in transforms})
    write_lines(folder / "num_jobs", [str(count)])
