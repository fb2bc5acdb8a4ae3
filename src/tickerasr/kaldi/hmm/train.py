"""The training loop: for monophones, trees, projections and speaker adaptation, on pixels or on sound."""

import operator
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_json, write_lines
from tickerasr.kaldi.engine.client import Stats
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.model import Model, Transitions
from tickerasr.kaldi.formats.tables import write_symbols
from tickerasr.kaldi.formats.tree import Tree
from tickerasr.kaldi.hmm import gaussians, passes, transforms
from tickerasr.kaldi.hmm.alignment import FlatStart
from tickerasr.kaldi.hmm.frontend import Frontend
from tickerasr.kaldi.hmm.schedule import Clustering, Projection, SatOptions, Schedule
from tickerasr.kaldi.hmm.shard import make_shards
from tickerasr.kaldi.hmm.system import System
from tickerasr.kaldi.hmm.tree_building import TreeStats, automatic_questions, build_tree
from tickerasr.progress import track

T = TypeVar("T")


def train(
    data: DataDir,
    lang: Lang,
    schedule: Schedule,
    folder: Path,
    compute: Compute,
    start: System | None = None,
    frontend: Frontend | None = None,
) -> System:
    """Train a system into `folder`, from an earlier system's alignments or from a flat start.

    The features are those of `frontend`, else the earlier system's, else deltas, unless the schedule projects.
    """
    trainer = _Trainer(data, lang, schedule, folder, compute)
    system = trainer.first_alignments(start or FlatStart(lang))
    system = trainer.initialise(system, frontend or system.frontend)
    system = trainer.iterate(system)
    system.write(folder)
    write_symbols(folder / "phones.txt", lang.phones)
    return system


class _Trainer:
    def __init__(self, data: DataDir, lang: Lang, schedule: Schedule, folder: Path, compute: Compute) -> None:
        self.lang = lang
        self.schedule = schedule
        self.folder = folder
        self.compute = compute
        self.shards = make_shards(data, folder, compute.jobs.nj)
        self.num_utterances = len(data)
        self.num_aligned = 0

    def each(self, name: str, function: Callable[..., T], *arguments: Any) -> Iterator[T]:
        work = [(shard, *arguments) for shard in self.shards]
        return self.compute.jobs.stream(function, work, self.folder / "log" / name)

    def first_alignments(self, start: System | FlatStart) -> System:
        """Align the data, and return the system whose transition ids the alignments use."""
        if isinstance(start, System):
            if start.transitions.topology.to_bytes() != self.lang.topology.to_bytes():
                raise TickerAsrError(
                    f"{self.lang.folder}: its phones or topology aren't the first model's. Use its lang."
                )
            self.align(start, "init")
            return start
        tree = Tree.monophone(self.lang.topology, self.lang.lists("sets"))
        model = Model(Transitions.untrained(self.lang.topology, tree), gaussians.unit_gaussians(tree.num_pdfs, 1))
        system = System(model, tree, Frontend(), np.zeros(tree.num_pdfs))
        self.check(sum(self.each("segment", passes.segment, system, start)))
        return system

    def align(self, system: System, name: str) -> None:
        silence = passes.silence_pdfs(system.transitions, self.lang)
        boosted = system.with_gmms(gaussians.boosted(system.gmms, silence, self.schedule.boost_silence))
        beams = (self.schedule.beam, self.schedule.retry_beam)
        self.check(sum(self.each(f"align.{name}", passes.align, boosted, self.lang, beams, self.compute)))

    def check(self, num_aligned: int) -> None:
        self.num_aligned = num_aligned
        if not num_aligned:
            raise TickerAsrError(
                f"None of the {self.num_utterances} utterances could be aligned with its text. "
                "Check that the text belongs to the audio, and that the lexicon covers its script."
            )

    def accumulate(self, system: System, name: str, unadapted: bool = False) -> Stats:
        return reduce(operator.add, self.each(f"acc.{name}", passes.accumulate, system, unadapted))

    def initialise(self, source: System, frontend: Frontend) -> System:
        """Choose the features and the tree, and give each pdf one Gaussian."""
        schedule = self.schedule
        lang = self.lang
        old = source.transitions
        if isinstance(schedule, SatOptions):
            list(self.each("fmllr.init", passes.update_transforms, source, lang))
        else:
            for shard in self.shards:
                shard.transform_path.unlink(missing_ok=True)
        if isinstance(schedule, Projection):
            # Where no speaker mean is removed, blank is a class like any other and the projection centres the data.
            pixels = not frontend.normalise
            frontend = Frontend(frontend.normalise, False, schedule.splice)
            scatter = reduce(
                transforms.LdaStats.merged, self.each("lda", passes.gather_lda, old, frontend, lang, pixels)
            )
            frontend = replace(frontend, matrix=transforms.estimate_lda(scatter, schedule.dim, centred=pixels))
        if isinstance(schedule, Clustering):
            tree = self.grow_tree(schedule, old, frontend)
        else:
            tree = Tree.monophone(lang.topology, lang.lists("sets"))
        new = Transitions.untrained(lang.topology, tree)
        if tree != source.tree:
            list(self.each("convert", passes.convert, old, new, tree))
        dim = frontend(next(self.shards[0].stored())[1]).shape[1]
        system = System(Model(new, gaussians.unit_gaussians(tree.num_pdfs, dim)), tree, frontend, np.zeros(0))
        return system.with_gmms(gaussians.single_gaussians(self.accumulate(system, "0"), schedule.min_variance))

    def grow_tree(self, schedule: Clustering, transitions: Transitions, frontend: Frontend) -> Tree:
        lang = self.lang
        width = schedule.context_width
        stats = reduce(TreeStats.merged, self.each("tree", passes.gather_tree, transitions, frontend, lang, width))
        sets = lang.lists("sets")
        asked = automatic_questions(stats, width // 2, sets) if schedule.automatic_questions else map(frozenset, sets)
        questions = list(dict.fromkeys([*asked, *map(frozenset, lang.lists("extra_questions"))]))
        affordable = max(int(stats.moments[:, 0].sum() / schedule.frames_per_leaf), 4 * len(sets))
        return build_tree(stats, sets, questions, min(schedule.num_leaves, affordable))

    def iterate(self, system: System) -> System:
        schedule = self.schedule
        rng = np.random.default_rng(0)
        history = []
        for number in track(range(1, schedule.num_iters + 1), "training pass", schedule.num_iters):
            if number in schedule.realign_iters:
                self.align(system, str(number))
            if isinstance(schedule, Projection) and number in schedule.mllt_iters:
                system = self.rotate(system, number)
            if isinstance(schedule, SatOptions) and number in schedule.fmllr_iters:
                list(self.each(f"fmllr.{number}", passes.update_transforms, system, self.lang))
            stats = self.accumulate(system, str(number))
            frames = float(stats.occupancies.sum())
            pdfs = system.gmms.num_pdfs
            most = min(schedule.num_gaussians, frames / schedule.frames_per_gaussian)
            target = pdfs + (most - pdfs) * min(number / schedule.max_iter_inc, 1)
            model = self.update(system, stats, int(target) if number < schedule.num_iters else 0)
            model = replace(model, gmms=gaussians.separate_twins(model.gmms, schedule.perturbation, rng))
            system = replace(system, model=model, occupancies=np.bincount(system.gmms.owners, stats.occupancies))
            likelihood = round(stats.log_likelihood / frames, 3)
            history.append(
                {"log_likelihood": likelihood, "gaussians": len(model.gmms.weights), "aligned": self.num_aligned}
            )
        if isinstance(schedule, SatOptions):
            system = replace(
                system, unadapted=self.update(system, self.accumulate(system, "unadapted", True), 0, keep=True)
            )
        write_json(self.folder / "history.json", history)
        aligned = {key for shard in self.shards for key in shard.read_alignments()}
        write_lines(self.folder / "unaligned", (u.id for s in self.shards for u in s.data if u.id not in aligned))
        return system

    def update(self, system: System, stats: Stats, num_gaussians: int, *, keep: bool = False) -> Model:
        schedule = self.schedule
        return self.compute.engine.update(
            system.model, stats, num_gaussians, schedule.power, schedule.min_variance, keep
        )

    def rotate(self, system: System, number: int) -> System:
        """One MLLT update of the projection and the means."""
        counts, scatters = zip(*self.each(f"mllt.{number}", passes.gather_mllt, system, self.lang), strict=True)
        rotation = transforms.estimate_mllt(sum(counts), np.sum(scatters, axis=0))
        system = replace(system, frontend=replace(system.frontend, matrix=rotation @ system.frontend.matrix))
        return system.with_gmms(replace(system.gmms, means=system.gmms.means @ rotation.T))
