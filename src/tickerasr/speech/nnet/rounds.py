"""Training in rounds. In each, several jobs learn from batches of their own, and their networks are averaged.

That is Kaldi's way (Povey, Zhang and Khudanpur 2015), and needs nothing of the jobs but a shared disk.
"""

import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, write_json
from tickerasr.kaldi.formats.arrays import read_arrays, write_arrays
from tickerasr.progress import advance, expect, metered, say, warn
from tickerasr.speech.nnet.batches import Batches, Examples
from tickerasr.speech.nnet.options import LEAST_SHARE, NnetOptions
from tickerasr.speech.nnet.tdnn import Weights
from tickerasr.speech.nnet.units import Units
from tickerasr.work.jobs.allotment import allowed_cores, cores
from tickerasr.work.jobs.runner import Jobs

if TYPE_CHECKING:
    from tickerasr.speech.nnet.fitting import Fitter

_ROUND_UPDATES = 200  # of one job. A kill loses that at most
_FEWEST_AVERAGINGS = 5
_LOCAL_THREADS = 4  # of a job. More hardly make it quicker
_MOST_HEAT = 4.0  # times the rate. It grows as the root of the jobs, since their mean moves less far than each


@dataclass(frozen=True, eq=False)
class Course:
    """All that a round of training depends on."""

    folder: Path
    examples: Examples
    units: Units
    options: NnetOptions
    num_updates: int
    seed: int

    @property
    def first_weights(self) -> Path:
        return self.folder / "first.npz"

    def checkpoint(self, update: int, job: int | None = None) -> Path:
        return self.folder / (f"round{update}.npz" if job is None else f"round{update}.{job}.npz")


def most_jobs(course: Course, jobs: Jobs) -> int:
    room = {"slurm": jobs.nj, "local": min(jobs.nj, cores()) // _LOCAL_THREADS, "inline": 1}[jobs.cmd]
    return course.options.num_jobs or max(min(room, course.num_updates // LEAST_SHARE), 1)


def next_round(done: int, total: int, before: int, most: int) -> list[range]:
    """Each job's batches. The jobs double from one, as networks that are far from trained drift apart."""
    each = max(min(total // most // _FEWEST_AVERAGINGS, _ROUND_UPDATES), 1) if most > 1 else _ROUND_UPDATES
    count = min(max(2 * before, 1), most, total - done)
    left = total - done
    size = max(left // max(round(left / (count * each)), 1), count)
    return [range(done + job, done + size, count) for job in range(count)]


def run_rounds(course: Course, weights: Weights, log: Path, jobs: Jobs) -> tuple[Weights, list[dict[str, Any]]]:
    """The trained weights, and the figures of each round. It goes on from the last that the course's folder has."""
    record = course.folder / "rounds.json"
    history = read_json(record) if record.exists() else []
    last: dict[str, Any] = history[-1] if history else {"step": 0, "jobs": 0, "device": "cpu"}
    if history:
        say(f"going on from step {last['step']}")
    write_arrays(course.first_weights, weights)
    jobs.release()  # the processes of earlier jobs would only hold memory
    is_own_step = jobs.cmd != "inline"
    if is_own_step:
        expect(course.num_updates - last["step"])
    with metered("training steps", course.num_updates - last["step"]) as step:
        while (done := last["step"]) < course.num_updates:
            shares_a_gpu = jobs.cmd == "local" and last["device"] != "cpu"
            most = 1 if shares_a_gpu else most_jobs(course, jobs)
            last = _round(course, next_round(done, course.num_updates, last["jobs"], most), log, jobs)
            history.append(last)
            write_json(record, history)
            course.checkpoint(done).unlink(missing_ok=True)
            step(last["step"] - done)
            if is_own_step:
                advance(last["step"] - done)
            if not done and last["device"] == "cpu" and shutil.which("nvidia-smi"):
                warn("JAX sees no GPU, so the processor trains the network. docs/encoder.md says how to use the GPU.")
    trained = read_arrays(course.checkpoint(course.num_updates)).values()
    return dict(zip(sorted(weights), trained, strict=False)), history


def _round(course: Course, shares: Sequence[range], log: Path, jobs: Jobs) -> dict[str, Any]:
    first, end = shares[0].start, shares[0].stop
    threads = {"slurm": 0, "local": max(min(jobs.nj, cores()) // len(shares), 1), "inline": allowed_cores()}[jobs.cmd]
    paths = [course.checkpoint(end, job) for job in range(len(shares))]
    work = [
        (course, first, share, path, threads, jobs.cmd == "slurm") for share, path in zip(shares, paths, strict=True)
    ]
    each = jobs.whole().run(_train, work, log / "train")
    figures = {name: round(float(np.mean([own[name] for own in each])), 4) for name in ("mmi", "cross_entropy")}
    if not np.isfinite(figures["mmi"]):
        shutil.rmtree(course.folder)
        raise TickerAsrError("Training the network diverged. Lower --learning-rate in nnet.conf.")
    average(paths, course.checkpoint(end))
    say(f"step {end} of {course.num_updates}: MMI {figures['mmi']:.3f}, cross-entropy {figures['cross_entropy']:.2f}")
    return {"step": end, "jobs": len(shares), "device": each[0]["device"], **figures}


def average(paths: Sequence[Path], out: Path) -> None:
    """The optimiser's moments too. One checkpoint is read at a time, and they are then removed."""
    sums = read_arrays(paths[0])
    numbers = [name for name, values in sums.items() if values.dtype.kind == "f"]
    for path in paths[1:]:
        own = read_arrays(path)
        sums |= {name: sums[name] + own[name] for name in numbers}
    write_arrays(out, sums | {name: sums[name] / len(paths) for name in numbers})
    for path in paths:
        path.unlink()


_fitters: dict[Path, "Fitter"] = {}  # a process that serves the next round too has then nothing to compile


def _train(course: Course, first: int, numbers: range, out: Path, threads: int, is_apart: bool) -> dict[str, Any]:
    """A job, which goes on from update `first`. With no `threads` it takes every core that it has been given.

    If it `is_apart`, each round has new processes.
    """
    os.environ["NPROC"] = str(threads or cores())
    from tickerasr.speech.nnet import fitting, objective  # which start JAX

    options = course.options
    descent = fitting.Descent(course.num_updates, options.learning_rate, options.weight_decay)
    if is_apart:
        fitting.keep_compiled(course.folder / "compiled")
    if course.folder not in _fitters or not first:
        weights = read_arrays(course.first_weights)
        _fitters.clear()
        _fitters[course.folder] = fitting.Fitter(partial(objective.loss, course.units), weights, descent)
    fitter = _fitters[course.folder]
    if first:
        fitter.load(course.checkpoint(first))
    batches = Batches(course.examples, options.batch_size, (options.layers, options.width), options.dropout)
    offset = course.seed * course.num_updates
    heat = min(numbers.step**0.5, _MOST_HEAT)
    figures = [fitter.update(batches(offset + at), heat * descent.rate_at(at)) for at in numbers]
    fitter.save(out)
    if numbers.stop == course.num_updates:
        _fitters.clear()
    return {
        "device": fitting.device(),
        **{name: float(np.mean([each[name] for each in figures])) for name in figures[0]},
    }
