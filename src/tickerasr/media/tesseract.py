"""Tesseract, the one program that set-up can't install."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.languages.published.tesseract_models import SCRIPT_MODELS, other_alphabet
from tickerasr.progress import warn

ONE_LINE = 7  # this and the next are Tesseract's page segmentation modes
SPARSE = 11


class FoundWord(NamedTuple):
    """A word that Tesseract found, in pixels."""

    text: str
    confidence: float  # 0 to 100
    left: int
    top: int
    right: int
    bottom: int


@cache
def installed_models() -> frozenset[str]:
    if not shutil.which("tesseract"):
        return frozenset()
    listing = subprocess.run(["tesseract", "--list-langs"], capture_output=True, text=True, timeout=60)
    return frozenset(listing.stdout.split("\n")[1:])


def package_of(model: str) -> str:
    """On Debian and Ubuntu."""
    script = next((code for code, name in SCRIPT_MODELS.items() if name == model), "")
    return "tesseract-ocr-" + (f"script-{script}" if script else model).lower().replace("_", "-")


def check_tesseract(language: str) -> None:
    """`language` is Tesseract's name for it, such as tur, or several with + between."""
    for model in language.split("+"):
        if not shutil.which("tesseract"):
            raise TickerAsrError(
                f"Tesseract is not installed. On Debian or Ubuntu, install tesseract-ocr and {package_of(model)}."
            )
        if model not in installed_models():
            raise TickerAsrError(
                f"Tesseract lacks the language {model}. On Debian or Ubuntu, install {package_of(model)}."
            )


def models_of_all_scripts(language: str) -> str:
    """With the model of the language's other alphabet, such as srp_latn beside srp."""
    other = other_alphabet(language)
    if other and other not in installed_models() and language in installed_models():
        warn(
            f"Tesseract can read only one of this language's two alphabets. Install {package_of(other)} for the other."
        )
    return f"{language}+{other}" if other in installed_models() - {""} else language


def recognise_pictures(pictures: Sequence[np.ndarray], language: str, mode: int = ONE_LINE) -> list[str]:
    """The text of each grey picture, from one run of Tesseract on one core."""
    pages = _run(pictures, language, mode).split("\f")
    return [page.strip() for page in (pages + [""] * len(pictures))[: len(pictures)]]


def find_words(pictures: Sequence[np.ndarray], language: str, mode: int) -> list[list[FoundWord]]:
    """The words of each picture, whose text must be dark on light."""
    found: list[list[FoundWord]] = [[] for _ in pictures]
    options = "-c", "tessedit_create_tsv=1", "-c", "tessedit_do_invert=0", "--dpi", "200"
    for row in (line.split("\t") for line in _run(pictures, language, mode, *options).split("\n")):
        if len(row) == 12 and row[0] == "5" and row[11].strip():  # level 5 is a word
            left, top, width, height = map(int, row[6:10])
            found[int(row[1]) - 1].append(
                FoundWord(row[11].strip(), float(row[10]), left, top, left + width, top + height)
            )
    return found


def _run(pictures: Sequence[np.ndarray], language: str, mode: int, *options: str) -> str:
    check_tesseract(language)
    if not pictures:
        return ""
    with tempfile.TemporaryDirectory() as name:
        paths = [Path(name) / f"{number}.png" for number in range(len(pictures))]
        for path, picture in zip(paths, pictures, strict=True):
            cv2.imwrite(str(path), picture)
        (Path(name) / "list").write_text("".join(f"{path}\n" for path in paths))
        command = ["tesseract", f"{name}/list", "stdout", "-l", language, "--psm", str(mode), *options]
        try:
            environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
            done = subprocess.run(
                command, capture_output=True, timeout=60 + 20 * len(paths), check=True, env=environment
            )
        except subprocess.SubprocessError as error:
            raise TickerAsrError(f"Tesseract failed ({error}). Check that it works by itself.") from None
    return done.stdout.decode(errors="replace")
