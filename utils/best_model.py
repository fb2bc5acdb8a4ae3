#!/usr/bin/env python3
"""Print the name whose scored decode directory has the lowest WER. Of equals, the last wins.

example: utils/best_model.py 'exp/{}/decode_dev' tri sat
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_json
from tickerasr.speech.recognition.scoring import chance_of_gain, errors_by_utterance

_SURE = 0.95  # of the resampled development sets


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("decode", help="the decode directory, whose last {} stands for a name")
    parser.add_argument("names", nargs="+")
    parser.add_argument("--prefer-last", action="store_true", help="another wins only by more than chance would give")
    args = parser.parse_args()
    before, _, after = args.decode.rpartition("{}")
    folders = {name: Path(before + name + after) for name in args.names}
    best = min(reversed(args.names), key=lambda name: read_json(folders[name] / "result.json")["wer"])
    last = args.names[-1]
    if args.prefer_last and chance_of_gain(*(errors_by_utterance(folders[name]) for name in (last, best))) < _SURE:
        best = last
    print(best)


if __name__ == "__main__":
    run(main)
