#!/usr/bin/env python3
"""Print what a scored decode directory's lattices hold, at the weights that its scoring chose.

ctm         recording, channel, start, duration, word, confidence: the best path, on the recording's clock
posteriors  the same for every word in the lattices, each with its posterior probability
nbest       utterance-rank, cost, words

example: steps/show_lattices.py --format ctm data/test exp/sat/graph exp/sat/decode_test > test.ctm
"""

from tickerasr.cli.script import Parser, positive, run
from tickerasr.speech.recognition.timed_output import lattice_ctm, n_best_lines


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "graph", "decode")
    parser.add_argument("--format", choices=("ctm", "posteriors", "nbest"), default="ctm")
    parser.add_argument("--n", type=positive, default=10, help="the length of an n-best list")
    args = parser.parse_args()
    if args.format == "nbest":
        lines = n_best_lines(args.graph, args.decode, args.n)
    else:
        lines = lattice_ctm(args.data, args.graph, args.decode, every_word=args.format == "posteriors")
    for line in lines:
        print(line)


if __name__ == "__main__":
    run(main)
