#!/usr/bin/env python3
"""Print the name of the system that made fewer errors on the development set, and say how sure that is.

Each argument is a scored decode directory within its system's directory. Of equals, the first wins.

example: utils/choose_system.py exp/sat/decode_dev exp/nnet/decode_dev
"""

import numpy as np

from tickerasr.cli.script import Parser, run
from tickerasr.progress import say, warn
from tickerasr.recognition.scoring import errors_by_utterance

_RESAMPLES = 2000
_FEWEST_UTTERANCES = 10  # for resampling them to mean anything
_SURE = 0.95  # of the resampled development sets on which the same system wins


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("first", "second")
    args = parser.parse_args()
    first, second = map(errors_by_utterance, (args.first, args.second))
    gains = np.array([errors - second[key] for key, errors in first.items()])
    winner, loser = (args.second, args.first) if gains.sum() > 0 else (args.first, args.second)
    resampled = np.random.default_rng(0).choice(gains, (_RESAMPLES, len(gains))).sum(axis=1)
    certainty = np.mean(resampled * np.sign(gains.sum()) > 0)
    name, other = (folder.absolute().parent.name for folder in (winner, loser))
    verdict = f"{name} makes {abs(gains.sum())} fewer errors than {other} on the development set"
    if certainty >= _SURE and len(gains) >= _FEWEST_UTTERANCES:
        say(f"{verdict}, so it goes into the model.")
    else:
        warn(f"{verdict}, which has too little speech to tell them apart. {name} goes into the model.")
    print(name)


if __name__ == "__main__":
    run(main)
