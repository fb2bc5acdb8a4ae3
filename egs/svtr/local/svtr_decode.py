#!/usr/bin/env python3
"""Choose the duration and grammar multipliers on the dev clip, and read the test clip with them.

Writes result.json, with the grid and the character confusions, and dev/, the dev images labelled with their reading.

example: local/svtr_decode.py clips/clean data/clean data/lang exp/graph_6 exp/model exp/model/lm_6
"""

from dataclasses import replace

from tickerasr.cli.script import Parser, compute_of, run
from tickerasr.files import read_json, write_json
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.hmm.system import System, system_files
from tickerasr.kaldi.lattice.wer import count_errors
from tickerasr.progress import say
from tickerasr.runs.report.rates import error_rates
from tickerasr.studies.sliding_text.clips import SvtrOptions
from tickerasr.studies.sliding_text.evaluate import decode_grid, reading_result, words_read
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("clips", "data", "lang", "graph", "model", "out")
    parser.compute()
    args = parser.parse_args()
    options = SvtrOptions.load()
    compute = compute_of(args)
    inputs = [args.data / "dev", args.data / "test", args.graph, *system_files(args.model)]
    step = Step(args.out, inputs, [options.multipliers, options.lattice_beam, compute.choice.name])
    if step.is_current():
        return
    shared = (System.read(args.model), Lang(args.lang.absolute()), args.graph / "HCLG.fst")
    dev = DataDir.read(args.data / "dev")
    truth = [row[0] for row in read_json(args.clips / "dev.json")]
    with step.building() as draft:
        readings = decode_grid(*shared, dev, options, draft / "log", compute)
        rates = {pair: count_errors(truth, words_read(images)).rate for pair, images in readings.items()}
        best = min(rates, key=rates.__getitem__)
        DataDir([replace(image, text=" ".join(readings[best][image.id])) for image in dev]).write(draft / "dev")
        test = decode_grid(*shared, DataDir.read(args.data / "test"), options, draft / "log", compute)[best]
        result = reading_result(args.clips / "test.json", words_read(test))
        on_dev = error_rates({"": truth}, {"": words_read(readings[best])})
        result |= {"dev_wer": on_dev["wer"], "dev_cer": on_dev["cer"], "duration": best[0], "grammar": best[1]}
        write_json(draft / "result.json", result | {"grid": [[*pair, round(rate, 2)] for pair, rate in rates.items()]})
    figures = "WER {dev_wer:.2f} and CER {dev_cer:.2f} on dev, {wer:.2f} and {cer:.2f} on test".format_map(result)
    say(f"{args.out}: {figures}, with multipliers {best}")


if __name__ == "__main__":
    run(main)
