"""Tesseract, the one program that set-up can't install."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np

from tickerasr.errors import TickerAsrError

ONE_LINE = 7  # Tesseract's page segmentation mode


def check_tesseract(language: str) -> None:
    """`language` is Tesseract's name for it, such as tur."""
    if not shutil.which("tesseract"):
        raise TickerAsrError(
            f"Tesseract is not installed. On Debian or Ubuntu, install tesseract-ocr and tesseract-ocr-{language}."
        )
    listing = subprocess.run(["tesseract", "--list-langs"], capture_output=True, text=True, timeout=60)
    if language not in listing.stdout.split():
        raise TickerAsrError(
            f"Tesseract lacks the language {language}. On Debian or Ubuntu, install tesseract-ocr-{language}."
        )


def recognise_pictures(pictures: Sequence[np.ndarray], language: str, mode: int = ONE_LINE) -> list[str]:
    """The text of each grey picture, from one run of Tesseract on one core."""
    check_tesseract(language)
    with tempfile.TemporaryDirectory() as name:
        paths = [Path(name) / f"{number}.png" for number in range(len(pictures))]
        for path, picture in zip(paths, pictures, strict=True):
            cv2.imwrite(str(path), picture)
        (Path(name) / "list").write_text("".join(f"{path}\n" for path in paths))
        command = ["tesseract", f"{name}/list", "stdout", "-l", language, "--psm", str(mode)]
        try:
            environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
            done = subprocess.run(
                command, capture_output=True, timeout=60 + 20 * len(paths), check=True, env=environment
            )
        except subprocess.SubprocessError as error:
            raise TickerAsrError(f"Tesseract failed ({error}). Check that it works by itself.") from None
    pages = done.stdout.decode(errors="replace").split("\f")
    return [page.strip() for page in (pages + [""] * len(paths))[: len(paths)]]
