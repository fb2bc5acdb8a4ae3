#!/usr/bin/env python3
"""Print the name of the system with the lower sum of WER and CER on the development set, and say how sure that is.

Each argument is a scored decode directory within its system's directory. Of equals, the first wins.

example: utils/choose_system.py exp/sat/decode_dev exp/nnet/decode_dev
"""

from tickerasr.cli.script import Parser, run
from tickerasr.progress import say, warn
from tickerasr.speech.recognition.scoring import badness_by_utterance, chance_of_gain

_FEWEST_UTTERANCES = 10  # for resampling them to mean anything
_SURE = 0.95  # of the resampled development sets on which the same system wins


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("first", "second")
    args = parser.parse_args()
    first, second = map(badness_by_utterance, (args.first, args.second))
    gain = round(sum(first.values()) - sum(second.values()), 6)
    winner, loser = (args.second, args.first) if gain > 0 else (args.first, args.second)
    certainty = chance_of_gain(first, second) if gain > 0 else chance_of_gain(second, first)
    name, other = (folder.absolute().parent.name for folder in (winner, loser))
    verdict = f"{name} has {abs(gain):.1f} points less of WER and CER together than {other} on the development set"
    if certainty >= _SURE and len(first) >= _FEWEST_UTTERANCES:
        say(f"{verdict}, so it goes into the model.")
    else:
        warn(f"{verdict}, which has too little speech to tell them apart. {name} goes into the model.")
    print(name)


if __name__ == "__main__":
    run(main)
