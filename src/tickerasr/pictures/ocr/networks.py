"""PaddleOCR's pretrained networks, from the files of RapidOCR's package. They are under Apache-2.0."""

import importlib.util
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from tickerasr.errors import WorkerError
from tickerasr.runtime import open_session
from tickerasr.work.jobs.allotment import allowed_cores

DETECTOR = "PP-OCRv6_det_small.onnx"
RECOGNISER = "PP-OCRv6_rec_small.onnx"
_MOST_THREADS = 2


def network_file(name: str) -> Path:
    """The package isn't imported, which would take longer than looking at a short video does."""
    spec = importlib.util.find_spec("rapidocr")
    path = Path(spec.origin).parent / "models" / name if spec and spec.origin else None
    if path is None or not path.is_file():
        raise WorkerError(
            f"The pretrained model {name} is missing. In a checkout, run tools/setup.sh --all. "
            "Elsewhere: pip install 'rapidocr==3.10.*'"
        )
    return path


@cache
def session_of(name: str) -> Any:
    return open_session(network_file(name), min(allowed_cores(), _MOST_THREADS))


@cache
def recognised_characters() -> list[str]:
    """By the recogniser's output. The first is CTC's blank."""
    return ["", *session_of(RECOGNISER).get_modelmeta().custom_metadata_map["character"].splitlines(), " "]


def run_network(name: str, picture: np.ndarray) -> np.ndarray:
    """`picture` is [row, column, blue green or red]."""
    planes = picture.transpose(2, 0, 1)[None] / np.float32(127.5) - 1
    return np.asarray(session_of(name).run(None, {"x": planes})[0][0])
