"""Puts the recipes, their scripts and the speech detector into the wheel. All else is in setup.cfg."""

import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class WithData(build_py):
    def run(self) -> None:
        super().run()
        self._add_recipes()
        self._add_detector()

    def _add_recipes(self) -> None:
        target = Path(self.build_lib) / "tickerasr" / "recipes"
        shutil.rmtree(target, ignore_errors=True)
        target.mkdir()
        for name in Path("src/tickerasr/cli/recipe_files.txt").read_text().split():
            if Path(name).is_dir():
                shutil.copytree(name, target / name, ignore=shutil.ignore_patterns("__pycache__"))
            else:
                shutil.copy(name, target / name)

    def _add_detector(self) -> None:
        """Silero's package can't be a dependency: it asks for PyTorch, which brings CUDA."""
        (locked,) = re.findall("^silero-vad==.*", Path("tools/requirements-transcribe.txt").read_text(), re.MULTILINE)
        wanted = {"silero_vad_16k_sequence.onnx": "silero_vad_16k_sequence.onnx", "LICENSE": "silero_vad.LICENSE"}
        with tempfile.TemporaryDirectory() as folder:
            options = "--quiet", "--no-deps", "--only-binary", ":all:", "--dest", folder
            subprocess.run([sys.executable, "-m", "pip", "download", *options, locked], check=True)
            with zipfile.ZipFile(next(Path(folder).iterdir())) as wheel:
                members = {Path(member).name: member for member in wheel.namelist()}
                for name, target in wanted.items():
                    Path(self.build_lib, "tickerasr", "speech", "audio", target).write_bytes(wheel.read(members[name]))


setup(cmdclass={"build_py": WithData})
