"""Measuring a recogniser: the development set chooses its weights, and the test set is scored with those."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.progress import say
from tickerasr.speech.recognition.acoustic import read_model
from tickerasr.speech.recognition.decode import decode, rescore, search_for
from tickerasr.speech.recognition.graph import make_graph_dir
from tickerasr.speech.recognition.lang_dir import Lm
from tickerasr.speech.recognition.scoring import ScoreOptions, score_lattices
from tickerasr.work.side_by_side import build_side_by_side
from tickerasr.work.step import Step


@dataclass(frozen=True)
class Trial:
    """An acoustic model with an LM. As in Kaldi, its graph and its lattices lie in the model's directory."""

    model: Path
    lm: Lm
    mllr: str = ""  # in place of the setting in conf/decode.conf
    name: str = ""  # of its decode directories, in place of the LM's

    @property
    def first_pass(self) -> "Trial":
        return replace(self, lm=Lm(self.lm.lang))

    @property
    def graph(self) -> Path:
        return self.model / f"graph_{self.lm.name}"

    def decoded(self, part: str) -> Path:
        rescored = "_rescored" if self.lm.rescoring else ""
        return self.model / f"decode_{self.name or self.lm.name}{rescored}_{part}"


@dataclass(frozen=True)
class Evaluator:
    dev: Path
    test: Path | None
    compute: Compute

    def tune(self, trials: Iterable[Trial]) -> dict[Trial, Path]:
        """Returns each one's scored lattices of the development set."""
        trials = list(trials)
        make_graphs({trial.graph: (trial.model, trial.lm.lang) for trial in trials}, self.compute)
        return {trial: self._score(trial, self.dev, "dev") for trial in trials}

    def evaluate(self, trials: Iterable[Trial]) -> dict[Trial, Path]:
        """Tune, and return the scored lattices of the test set. With none, the development set stands in."""
        tuned = self.tune(trials)
        return {trial: self._score(trial, self.test, "test") for trial in tuned} if self.test else tuned

    def _score(self, trial: Trial, data: Path, part: str) -> Path:
        if trial.lm.rescoring:
            self._score(trial.first_pass, data, part)
        out = hear(trial, data, part, self.compute)
        tuned = None if part == "dev" else trial.decoded("dev")
        score_lattices(data, trial.graph, out, tuned, ScoreOptions.load(), self.compute.jobs)
        return out


def hear(trial: Trial, data: Path, part: str, compute: Compute) -> Path:
    """Returns the directory of its lattices, which are rescored if the LM is meant to be."""
    out = trial.decoded(part)
    if trial.lm.rescoring:
        rescore(hear(trial.first_pass, data, part, compute), trial.lm.lang, trial.lm.rescoring, out, compute.jobs)
    else:
        search = search_for(trial.model)
        decode(trial.graph, data, out, replace(search, mllr=trial.mllr or search.mllr), compute)
    return out


def make_graphs(graphs: Mapping[Path, tuple[Path, Path]], compute: Compute) -> None:
    """Each graph directory comes with its model and its lang."""
    steps = {}
    for out, (model, lang) in graphs.items():
        step = Step(out, [lang, model / "tree", model / "final.mdl"], compute.choice.name, method="mkgraph")
        steps[step] = model.absolute(), lang.absolute(), compute
    for step in build_side_by_side(_compose, steps, compute.jobs, "composing the graph"):
        say(f"{step.out}: HCLG.fst has {(step.out / 'HCLG.fst').stat().st_size / 1e6:.1f} MB")


def _compose(out: Path, model: Path, lang: Path, compute: Compute) -> None:
    make_graph_dir(read_model(model), Lang(lang), out, compute)
