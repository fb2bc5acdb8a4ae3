"""Where the recipes are: inside an installed package, or around a checkout's."""

from pathlib import Path

INSTALLED = Path(__file__).parents[1] / "recipes"
ROOT = INSTALLED if INSTALLED.is_dir() else Path(__file__).parents[3]
FILES = Path(__file__).with_name("recipe_files.txt").read_text().split()
