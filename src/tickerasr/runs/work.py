"""A work directory, and the scripts that fill it."""

import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Work:
    folder: Path
    lang: str  # as --lang takes it
    root: Path  # of the recipes
    _running: set[subprocess.Popen] = field(default_factory=set, repr=False)

    @property
    def data(self) -> Path:
        return self.folder / "data"

    @property
    def exp(self) -> Path:
        return self.folder / "exp"

    def run(self, script: str, *arguments: object) -> str:
        """What it prints. If it fails it has said why, and this process ends with its status."""
        command = [sys.executable, str(self.root / script), *map(str, arguments)]
        # The descriptor of the work directory's lock is passed on.
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, close_fds=False) as process:
            self._running.add(process)
            try:
                output = process.communicate()[0]
            except BaseException:
                process.terminate()  # which lets it cancel its jobs
                raise
            finally:
                self._running.discard(process)
        if process.returncode:
            sys.exit(process.returncode if process.returncode > 0 else 128 - process.returncode)
        return output.strip()

    def in_language(self, script: str, *arguments: object) -> str:
        return self.run(script, "--lang", self.lang, *arguments)

    def encode(self, encoder: Path | None, *folders: Path | None) -> list[str]:
        """Encode these data directories if there is an encoder, and return the option that has a trainer hear it."""
        if not encoder:
            return []
        for data in filter(None, folders):
            self.run("steps/encode.py", encoder, data, self.folder / "encoded")
        return ["--encoded"]

    def side_by_side(self, action: Callable[[T], object], items: Sequence[T], lanes: int) -> None:
        """For scripts that take one core and much memory."""
        pool = ThreadPoolExecutor(lanes)
        try:
            list(pool.map(action, items))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            for process in list(self._running):
                process.terminate()


def has_speech(data: Path) -> bool:
    return (data / "utt2spk").is_file() and (data / "utt2spk").stat().st_size > 0
