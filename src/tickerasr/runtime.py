"""ONNX Runtime, for the pretrained networks and for ours."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

PROCESSOR = "CPUExecutionProvider"
_ONLY_ERRORS = 3


def open_session(graph: Path, threads: int = 1, providers: Sequence[str] = (PROCESSOR,)) -> Any:
    import onnxruntime

    onnxruntime.disable_telemetry_events()  # for a program that loaded the runtime before it imported tickerasr
    if "CUDAExecutionProvider" in providers:
        onnxruntime.preload_dlls()  # those that pip has installed are on no search path
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = threads
    options.log_severity_level = _ONLY_ERRORS
    options.enable_mem_pattern = False  # it would keep a plan for every length of input
    options.add_session_config_entry("session.intra_op.allow_spinning", "0")  # other work needs the cores meanwhile
    return onnxruntime.InferenceSession(graph, options, list(providers))
