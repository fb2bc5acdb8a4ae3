"""Running an encoder with ONNX Runtime: in eight bits on a processor, and as it is on a GPU."""

import hashlib
import itertools
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import cache_folder, replacing, write_bytes
from tickerasr.runtime import PROCESSOR, open_session
from tickerasr.speech.encoder.checkpoint import Checkpoint
from tickerasr.speech.encoder.tensors import open_tensors
from tickerasr.versions import VERSIONS

_GPUS = ("CUDAExecutionProvider", "MIGraphXExecutionProvider")


def gpu_provider() -> str:
    """The runtime's name for a GPU that it can use, if any."""
    import onnxruntime

    return next((name for name in _GPUS if name in onnxruntime.get_available_providers()), "")


class Session:
    """`layers` count from 1. Those above the highest are never run."""

    def __init__(self, checkpoint: Checkpoint, layers: Sequence[int], threads: int, exact: bool = False) -> None:
        self._architecture = checkpoint.architecture
        gpu = gpu_provider()
        if gpu:
            self._session = _open(checkpoint, layers, False, [gpu, PROCESSOR], threads)
        # A runtime that is built for a GPU falls back on the processor where it finds none.
        self.on_gpu = bool(gpu) and gpu in self._session.get_providers()
        if not self.on_gpu:
            self._session = _open(checkpoint, layers, not exact, [PROCESSOR], threads)

    def __call__(self, samples: np.ndarray) -> list[np.ndarray]:
        """Each layer's output for up to 30 s of sound, a row every 20 ms."""
        name = self._session.get_inputs()[0].name
        return list(self._session.run(None, {name: self._architecture.frames(samples)}))


def _open(checkpoint: Checkpoint, layers: Sequence[int], quantised: bool, providers: list[str], threads: int) -> Any:
    from onnxruntime.capi.onnxruntime_pybind11_state import (
        Fail,
        InvalidArgument,
        InvalidGraph,
        InvalidProtobuf,
        RuntimeException,
    )

    version = VERSIONS["encoder_graph"]
    key = hashlib.sha256(repr((checkpoint.sha256, tuple(layers), quantised, version)).encode()).hexdigest()
    path = cache_folder() / "encoders" / f"{key[:24]}.onnx"
    if path.is_file():
        try:
            return open_session(path, threads, providers)
        except (Fail, InvalidArgument, InvalidGraph, InvalidProtobuf, RuntimeException):
            pass  # damaged, so it is made again
    try:
        _convert(checkpoint, layers, quantised, path)
    except (OSError, TickerAsrError):  # without a cache, starting only takes longer
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            _convert(checkpoint, layers, quantised, Path(folder, path.name))
            return open_session(Path(folder, path.name), threads, providers)
    return open_session(path, threads, providers)


def _convert(checkpoint: Checkpoint, layers: Sequence[int], quantised: bool, path: Path) -> None:
    from tickerasr.speech.encoder.graph import INPUT, Graph  # whose onnx also teaches numpy bfloat16

    weights = path.with_suffix(".weights")
    with open_tensors(checkpoint) as tensors, replacing(weights) as draft, open(draft, "wb") as stream:
        graph = Graph(tensors.get, tensors.has, quantised, stream, weights.name)
        outputs = list(itertools.islice(checkpoint.architecture.layers(graph, INPUT), max(layers)))
    write_bytes(path, graph.serialised([outputs[layer - 1] for layer in layers]))
