#!/usr/bin/env python3
"""Print what a scored decode directory's lattices hold, at the weights that its scoring chose.

ctm         recording, channel, start, duration, word, confidence: the best path, on the recording's clock
posteriors  the same for every word in the lattices, each with its posterior probability
nbest       utterance-rank, cost, words

example: steps/show_lattices.py --format ctm data/test exp/sat/graph exp/sat/decode_test > test.ctm
"""

from tickerasr.audio.mfcc import MfccOptions
from tickerasr.cli.script import Parser, positive, run
from tickerasr.files import read_json
from tickerasr.formats.datadir import DataDir
from tickerasr.formats.lang import Lang
from tickerasr.formats.lattice import read_lattices
from tickerasr.formats.timed import ctm_lines
from tickerasr.lattice.paths import n_best
from tickerasr.lattice.timing import WordTimer, join_subwords
from tickerasr.recognition.acoustic import read_model
from tickerasr.recognition.decode import lattice_paths
from tickerasr.recognition.scoring import weights_of


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "graph", "decode")
    parser.add_argument("--format", choices=("ctm", "posteriors", "nbest"), default="ctm")
    parser.add_argument("--n", type=positive, default=10, help="the length of an n-best list")
    args = parser.parse_args()
    lang = Lang(args.graph)
    weights = weights_of(read_json(args.decode / "result.json"))
    system = read_model(args.decode.absolute().parent)
    timer = WordTimer(system.transitions, lang)
    utterances = {u.id: u for u in DataDir.read(args.data)}
    shift = MfccOptions.of_data(args.data).seconds_per_frame * system.stride
    for key, lattice in (item for path in lattice_paths(args.decode) for item in read_lattices(path)):
        if args.format == "nbest":
            for rank, (cost, words) in enumerate(n_best(lattice, weights, args.n), 1):
                print(f"{key}-{rank} {cost:.3f}", *join_subwords(lang.words[word] for word in words))
            continue
        found = (timer.best_words if args.format == "ctm" else timer.word_posteriors)(lattice, weights)
        for line in ctm_lines(utterances[key].recording, (word.at(utterances[key].start, shift) for word in found)):
            print(line)


if __name__ == "__main__":
    run(main)
