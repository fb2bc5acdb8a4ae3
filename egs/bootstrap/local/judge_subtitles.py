#!/usr/bin/env python3
"""Decide which of the pictures that waited for their subtitles must be searched after all, and print how many.

They are those in which MATCHED, from steps/select_matches.py, has too little of the speech of LOOSE.
With no MATCHED, nothing was heard. egs/bootstrap/local/stitch_tickers.py then searches them.

example: local/judge_subtitles.py --matched data/matched2 data/loose exp/strips
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_lines
from tickerasr.harvest.loose import read_segments, read_sources
from tickerasr.harvest.pictures import WAITING, want_pictures
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.progress import some_names, tell

_ENOUGH = 0.55  # of a recording's speech


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("loose", "strips")
    parser.add_argument("--matched", type=Path, metavar="DATA")
    args = parser.parse_args()
    matched = DataDir.read(args.matched).by_recording() if args.matched else {}
    waiting = set(read_lines(args.strips / WAITING))
    wanting = [
        name
        for name, segments in read_segments(args.loose).by_recording().items()
        if name in waiting
        and sum(u.duration for u in matched.get(name, [])) < _ENOUGH * sum(segment.duration for segment in segments)
    ]
    if wanting:
        want_pictures(args.strips, wanting)
        files = read_sources(args.loose)
        names = some_names([files[name] for name in wanting])
        tell(f"Much of the speech was not found in its subtitles, so the picture is searched too: {names}.")
    print(len(wanting))


if __name__ == "__main__":
    run(main)
