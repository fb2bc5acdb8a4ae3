"""The rungs of the training ladder. A rung is only its settings: one loop in `train` serves them all."""

from dataclasses import dataclass

from tickerasr.settings import Settings, setting


@dataclass(frozen=True)
class Schedule(Settings):
    num_iters: int = setting(25, 1)
    max_iter_inc: int = setting(18, 1)
    realign_iters: tuple[int, ...] = (6, 12, 20)
    num_gaussians: int = setting(10000, 1)
    frames_per_gaussian: float = setting(50.0, 1)
    power: float = setting(0.25, 0, 1)
    perturbation: float = 0.1
    min_variance: float = setting(0.001, 1e-9)
    beam: float = setting(10.0, 1)
    retry_beam: float = setting(40.0, 1)
    boost_silence: float = setting(1.0, 0.01)


@dataclass(frozen=True)
class MonoOptions(Schedule):
    conf = "mono"
    num_iters: int = setting(30, 1)
    max_iter_inc: int = setting(22, 1)
    realign_iters: tuple[int, ...] = (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 17, 20, 24, 28)
    num_gaussians: int = setting(1000, 1)


@dataclass(frozen=True)
class Clustering(Schedule):
    """A rung that grows a tree."""

    context_width: int = setting(3, 1, 5)
    num_leaves: int = setting(2000, 1)
    frames_per_leaf: float = setting(250.0, 1)
    automatic_questions: bool = True


@dataclass(frozen=True)
class Projection(Schedule):
    """A rung that splices frames and projects them."""

    splice: int = setting(3, 0, 20)
    dim: int = setting(40, 1)
    mllt_iters: tuple[int, ...] = (2, 4, 6, 12)


@dataclass(frozen=True)
class TriOptions(Clustering):
    conf = "tri"


@dataclass(frozen=True)
class LdaMlltOptions(Projection, Clustering):
    conf = "lda_mllt"


@dataclass(frozen=True)
class SatOptions(Clustering):
    conf = "sat"
    power: float = setting(0.2, 0, 1)
    fmllr_iters: tuple[int, ...] = (2, 4, 6, 12)


RUNGS: dict[str, type[Schedule]] = {rung.conf: rung for rung in (MonoOptions, TriOptions, LdaMlltOptions, SatOptions)}
