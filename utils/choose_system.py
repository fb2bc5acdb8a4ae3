#!/usr/bin/env python3
"""Print the name of the system that made fewer errors on the development set, and say how sure that is.

Each argument is a scored decode directory within its system's directory. Of equals, the first wins.

example: utils/choose_system.py exp/sat/decode_dev exp/nnet/decode_dev
"""

from tickerasr.cli.script import Parser, run
from tickerasr.progress import say, warn
from tickerasr.recognition.scoring import chance_of_gain, errors_by_utterance

_FEWEST_UTTERANCES = 10  # for resampling them to mean anything
_SURE = 0.95  # of the resampled development sets on which the same system wins


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("first", "second")
    args = parser.parse_args()
    first, second = map(errors_by_utterance, (args.first, args.second))
    gain = sum(first.values()) - sum(second.values())
    winner, loser = (args.second, args.first) if gain > 0 else (args.first, args.second)
    certainty = chance_of_gain(first, second) if gain > 0 else chance_of_gain(second, first)
    name, other = (folder.absolute().parent.name for folder in (winner, loser))
    verdict = f"{name} makes {abs(gain)} fewer errors than {other} on the development set"
    if certainty >= _SURE and len(first) >= _FEWEST_UTTERANCES:
        say(f"{verdict}, so it goes into the model.")
    else:
        warn(f"{verdict}, which has too little speech to tell them apart. {name} goes into the model.")
    print(name)


if __name__ == "__main__":
    run(main)
