"""Running an encoder with ONNX Runtime: in eight bits on a processor, and as it is on a GPU."""

import hashlib
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import cache_folder, write_bytes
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
    from onnxruntime.capi.onnxruntime_pybind11_state import Fail, InvalidArgument, InvalidGraph, InvalidProtobuf

    version = VERSIONS["encoder_graph"]
    key = hashlib.sha256(repr((checkpoint.sha256, tuple(layers), quantised, version)).encode()).hexdigest()
    path = cache_folder() / "encoders" / f"{key[:24]}.onnx"
    if path.is_file():
        try:
            return open_session(path, threads, providers)
        except (Fail, InvalidArgument, InvalidGraph, InvalidProtobuf):
            pass  # damaged, so it is made again
    graph = _converted(checkpoint, layers, quantised)
    try:
        write_bytes(path, graph)
    except (OSError, TickerAsrError):  # without a cache, starting only takes longer
        return open_session(graph, threads, providers)
    del graph
    return open_session(path, threads, providers)


def _converted(checkpoint: Checkpoint, layers: Sequence[int], quantised: bool) -> bytes:
    from tickerasr.speech.encoder.graph import INPUT, Graph  # whose onnx also teaches numpy bfloat16

    with open_tensors(checkpoint) as tensors:
        graph = Graph(tensors.get, tensors.has, quantised)
        outputs = list(itertools.islice(checkpoint.architecture.layers(graph, INPUT), max(layers)))
    return graph.serialised([outputs[layer - 1] for layer in layers])
