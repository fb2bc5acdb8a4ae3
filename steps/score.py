#!/usr/bin/env python3
"""Score a decode directory's lattices, adding wer_*, cer_*, scoring_kaldi/ and result.json to it.

Without --weights-from, DATA is the development set and the LM weight and insertion penalty are chosen on it.

example: steps/score.py --weights-from exp/tri/decode_dev data/test exp/tri/graph exp/tri/decode_test
"""

from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, run, settings_of
from tickerasr.files import read_json, read_lines
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.progress import say
from tickerasr.speech.recognition.decode import lattice_paths
from tickerasr.speech.recognition.scoring import ScoreOptions, score, weights_of
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "graph", "decode")
    parser.add_argument(
        "--weights-from", type=Path, metavar="DECODE", help="the scored decode directory of a development set"
    )
    parser.jobs()
    parser.settings(ScoreOptions)
    args = parser.parse_args()
    options = settings_of(args, ScoreOptions)
    weights = args.weights_from and weights_of(read_json(args.weights_from / "result.json"))
    inputs = [args.data / "text", args.data / "utt2spk", args.graph / "words.txt", *lattice_paths(args.decode)]
    step = Step(args.decode, inputs, [options, weights], part="score")
    if not step.is_current(quietly=True):
        with step.building() as draft:
            data = DataDir.read(args.data, need=("text",))
            score(data, args.decode, Lang(args.graph.absolute()), options, weights, draft, jobs_of(args))
    figures, _, name = next(read_lines(args.decode / "scoring_kaldi" / "best_wer")).rpartition(" ")
    cer = read_json(args.decode / "result.json")["cer"]
    say(f"{figures} %CER {cer:.2f} {args.decode / name}")


if __name__ == "__main__":
    run(main)
