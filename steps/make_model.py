#!/usr/bin/env python3
"""Gather a recogniser into one movable directory, with the weights that a development set chose.

example: steps/make_model.py --lang tr data/lang_test exp/tri/graph exp/tri/decode_dev model
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.files import read_json
from tickerasr.hmm.system import system_files
from tickerasr.jobs.step import Step
from tickerasr.progress import say
from tickerasr.recognition.bundle import write_bundle
from tickerasr.recognition.scoring import weights_of


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("lang_dir", "graph", "decode", "out")
    parser.language()
    args = parser.parse_args()
    language, system = language_of(args), args.decode.absolute().parent
    weights, confs = (
        weights_of(read_json(args.decode / "result.json")),
        (system / "mfcc.conf", args.decode / "decode.conf"),
    )
    step = Step(args.out, [args.lang_dir, args.graph, *system_files(system), *confs, language.path], weights)
    if step.is_current():
        return
    with step.building(logged=False) as draft:
        write_bundle(system, args.graph, args.lang_dir, *confs, language, weights, draft)
    say(
        f"{args.out}: the {system.name} system, with LM weight {weights.lm:g} and insertion penalty {weights.penalty:g}"
    )


if __name__ == "__main__":
    run(main)
