"""Puts the recipes and their scripts into the wheel. All else is in setup.cfg."""

import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class WithRecipes(build_py):
    def run(self) -> None:
        super().run()
        target = Path(self.build_lib) / "tickerasr" / "recipes"
        shutil.rmtree(target, ignore_errors=True)
        target.mkdir()
        for name in Path("src/tickerasr/cli/recipe_files.txt").read_text().split():
            if Path(name).is_dir():
                shutil.copytree(name, target / name, ignore=shutil.ignore_patterns("__pycache__"))
            else:
                shutil.copy(name, target / name)


setup(cmdclass={"build_py": WithRecipes})
