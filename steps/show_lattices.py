#!/usr/bin/env python3
"""Print what a scored decode directory's lattices hold, at the weights that its scoring chose.

ctm         recording, channel, start, duration, word, confidence: the best path, on the recording's clock
posteriors  the same for every word in the lattices, each with its posterior probability
nbest       utterance-rank, cost, words

example: steps/show_lattices.py --format ctm data/test exp/sat/graph exp/sat/decode_test > test.ctm
"""

from tickerasr.cli.script import Parser, positive, run
from tickerasr.files import read_json
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import read_lattices
from tickerasr.kaldi.lattice.paths import n_best
from tickerasr.kaldi.lattice.timing import WordTimer, join_subwords
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.recognition.acoustic import read_model
from tickerasr.speech.recognition.decode import lattice_paths
from tickerasr.speech.recognition.scoring import weights_of
from tickerasr.timed.words import ctm_lines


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
