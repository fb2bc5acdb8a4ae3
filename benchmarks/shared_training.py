#!/usr/bin/env python3
"""The errors and CPU time of a network that is trained in one Slurm job, and in several. Needs tools/local_slurm.sh.

RUN is a finished work directory of the main job, over an encoder. The CPU time is the whole machine's, with Slurm's
own, so leave it otherwise idle.

example: benchmarks/shared_training.py --jobs 1 4 work/panel/kichwa/normal work/shared
"""

import os
from pathlib import Path

from bulletin_sets import ROOT
from measure import measure

from tickerasr.cli.script import Parser, compute_of, run
from tickerasr.files import read_json, write_json, write_lines
from tickerasr.runs.report.tables import table
from tickerasr.speech.recognition.evaluation import Evaluator, Trial
from tickerasr.speech.recognition.lang_dir import open_lms


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("run", "work")
    parser.add_argument("--jobs", type=int, nargs="+", default=[1, 4])
    parser.compute()
    args = parser.parse_args()
    data, work = args.run.absolute() / "data", args.work.absolute()
    write_lines(work / "conf" / "slurm.conf", ["--network-options=--cpus-per-task=1"])
    confs = {"TICKERASR_CONF": f"{ROOT / 'conf'}\n{work / 'conf'}"}
    rows = []
    for count in args.jobs:
        model, record = work / f"jobs{count}", work / f"jobs{count}.json"
        if not record.exists():
            inputs = data / "train", data / "lang", data.parent / "exp" / "tri"
            options = "--encoded", "--cmd", "slurm", "--nj", max(args.jobs), "--num-jobs", count
            before = _busy_seconds()
            script = ROOT / "steps" / "train_nnet.py"
            done = measure(ROOT / "tools" / "local_slurm.sh", script, *options, *inputs, model, env=confs)
            write_json(record, [_busy_seconds() - before, done.seconds])
        trial = Trial(model, open_lms(data)[0])
        Evaluator(data / "dev", data / "test", compute_of(args)).evaluate([trial])
        results = [read_json(trial.decoded(part) / "result.json") for part in ("dev", "test")]
        figures = [each[name] for each in results for name in ("wer", "cer")]
        rows.append([count, *read_json(record), *figures, results[1]["interval"]])
    print(
        table(["jobs", "CPU seconds", "seconds", "dev WER %", "CER %", "test WER %", "CER %", "WER's interval"], rows)
    )


def _busy_seconds() -> float:
    user, nice, system = map(int, Path("/proc/stat").read_text().split()[1:4])
    return (user + nice + system) / os.sysconf("SC_CLK_TCK")


if __name__ == "__main__":
    run(main)
