"""Where work runs and on which engine: the one argument that every heavy routine takes."""

from dataclasses import dataclass

from tickerasr.kaldi.engine.client import Engine, shared_engine
from tickerasr.kaldi.engine.install import EngineChoice
from tickerasr.work.jobs.runner import Jobs


@dataclass(frozen=True)
class Compute:
    jobs: Jobs
    choice: EngineChoice

    @property
    def engine(self) -> Engine:
        """The worker of the process that asks."""
        return shared_engine(self.choice)
