#!/usr/bin/env python3
"""Compare what WORK has read and harvested from its rendered bulletins with their truth, and Som's pairing too.

Writes a result.json in each of exp/harvest's ticker (case and punctuation count), verbatim, harvested and durations.

example: local/score_harvest.py --lang tr work
"""

from tickerasr.cli.script import Parser, jobs_of, language_of, run
from tickerasr.harvest.by_durations import pair_stories
from tickerasr.studies.demonstration.scoring import score_harvest


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.language()
    parser.jobs()
    args = parser.parse_args()
    data = args.work / "data"
    language = language_of(args)
    pair_stories(data / "spoken", args.work / "audio", language, data / "durations", jobs_of(args))
    harvests = {name: data / name for name in ("verbatim", "harvested", "durations")}
    score_harvest(args.work / "rendered", data / "read", harvests, language, args.work / "exp" / "harvest")


if __name__ == "__main__":
    run(main)
