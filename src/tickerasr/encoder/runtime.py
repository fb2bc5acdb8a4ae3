"""Running an encoder with ONNX Runtime: in eight bits on a processor, and as it is on a GPU."""

import hashlib
import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from tickerasr.encoder.checkpoint import WEIGHTS, Checkpoint
from tickerasr.errors import TickerAsrError
from tickerasr.files import cache_folder, write_bytes

_GRAPHS = 1  # the version of those in the cache
_GPUS = ("CUDAExecutionProvider", "MIGraphXExecutionProvider")
_PROCESSOR = "CPUExecutionProvider"
_ONLY_ERRORS = 3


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
            self._session = _open(checkpoint, layers, False, [gpu, _PROCESSOR], threads)
        # A runtime that is built for a GPU falls back on the processor where it finds none.
        self.on_gpu = bool(gpu) and gpu in self._session.get_providers()
        if not self.on_gpu:
            self._session = _open(checkpoint, layers, not exact, [_PROCESSOR], threads)

    def __call__(self, samples: np.ndarray) -> list[np.ndarray]:
        """Each layer's output for up to 30 s of sound, a row every 20 ms."""
        name = self._session.get_inputs()[0].name
        return list(self._session.run(None, {name: self._architecture.frames(samples)}))


def _open(checkpoint: Checkpoint, layers: Sequence[int], quantised: bool, providers: list[str], threads: int) -> Any:
    import onnxruntime
    from onnxruntime.capi.onnxruntime_pybind11_state import Fail, InvalidProtobuf

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = threads
    options.log_severity_level = _ONLY_ERRORS
    options.enable_mem_pattern = False  # it would keep a plan for every length of input
    options.add_session_config_entry("session.intra_op.allow_spinning", "0")  # the search needs the cores meanwhile
    key = hashlib.sha256(repr((checkpoint.sha256, tuple(layers), quantised, _GRAPHS)).encode()).hexdigest()
    path = cache_folder() / "encoders" / f"{key[:24]}.onnx"
    if path.is_file():
        try:
            return onnxruntime.InferenceSession(path, options, providers)
        except (Fail, InvalidProtobuf):
            pass  # damaged, so it is made again
    graph = _converted(checkpoint, layers, quantised)
    try:
        write_bytes(path, graph)
    except (OSError, TickerAsrError):  # without a cache, starting only takes longer
        return onnxruntime.InferenceSession(graph, options, providers)
    del graph
    return onnxruntime.InferenceSession(path, options, providers)


def _converted(checkpoint: Checkpoint, layers: Sequence[int], quantised: bool) -> bytes:
    import safetensors

    from tickerasr.encoder.graph import INPUT, Graph  # whose onnx also teaches numpy bfloat16

    architecture = checkpoint.architecture
    path: Path = checkpoint.folder / WEIGHTS
    try:
        with safetensors.safe_open(path, "np") as tensors:
            names = set(tensors.keys())
            prefix = next((each for each in architecture.prefixes if any(n.startswith(each) for n in names)), "")
            graph = Graph(
                lambda name: tensors.get_tensor(prefix + name).astype(np.float32),
                lambda name: prefix + name in names,
                quantised,
            )
            outputs = list(itertools.islice(architecture.layers(graph, INPUT), max(layers)))
    except safetensors.SafetensorError as error:
        raise TickerAsrError(f"{path}: is damaged ({error}). Delete it, and download it again.") from None
    return graph.serialised([outputs[layer - 1] for layer in layers])
