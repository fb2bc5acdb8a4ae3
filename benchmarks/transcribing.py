#!/usr/bin/env python3
"""The time and memory of `tickerasr transcribe` on the start of a recording, which is looped if it is shorter.

It runs on one core and on two, with start-up counted. With --whisper, faster-whisper has one core, and its quickest
search. For a model over Whisper, the encoder's eight-bit products are set beside the quickest that this processor does.

example: benchmarks/transcribing.py --whisper peer/bin/python whisper-small en work/asr/model interview.mp3
"""

import os
import tempfile
import timeit
from pathlib import Path

import numpy as np
import onnx
from measure import measure
from programs import ffmpeg

from tickerasr.cli.script import Parser, run
from tickerasr.media.audio import RATE, read_audio
from tickerasr.runs.report.tables import table
from tickerasr.runtime import open_session
from tickerasr.speech.encoder.runtime import Session
from tickerasr.speech.encoder.spec import SPEC_FILE, EncoderSpec
from tickerasr.speech.encoder.whisper import Whisper

_WINDOW = 15  # seconds
_SIDE = 2048  # of the matrices whose product shows the peak


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "recording")
    parser.add_argument("--whisper", nargs=3, metavar=("PYTHON", "MODEL", "LANG"), help="see whisper_peer.py")
    parser.add_argument("--minutes", type=int, default=20)
    args = parser.parse_args()
    cores = sorted(os.sched_getaffinity(0))
    ours = "tickerasr", "transcribe", "--remember", "false", "--model", args.model
    with tempfile.TemporaryDirectory() as folder:
        clip, long = (Path(folder) / f"{name}.flac" for name in ("clip", "long"))
        for part, seconds in ((clip, 10), (long, 60 * args.minutes)):
            ffmpeg("-stream_loop", -1, "-i", args.recording, "-map", "0:a:0", "-t", seconds, part)
        measure(*ours, clip)  # so that the encoder is in the cache
        runs = {}
        for count in (1, 2):
            os.sched_setaffinity(0, cores[:count])
            runs["tickerasr", count, 60 * args.minutes] = measure(*ours, long)
            runs["tickerasr", count, 10] = measure(*ours, clip)
        os.sched_setaffinity(0, cores[:1])
        if args.whisper:
            python, model, language = args.whisper
            peer = python, Path(__file__).with_name("whisper_peer.py"), "--greedy", "--threads=1"
            runs["faster-whisper", 1, 60 * args.minutes] = measure(*peer, "--language", language, model, long)
        first = next(iter(runs.values()))
        rows = [
            [*key, len(done.output.split()) - 1, done.seconds, done.seconds / first.seconds, done.gigabytes]
            for key, done in runs.items()
        ]
        print(table(["", "cores", "seconds of sound", "words", "seconds", "against the first", "peak GB"], rows))
        if (args.model / SPEC_FILE).exists():
            _share_of_peak(EncoderSpec.read(args.model), read_audio(long, RATE, 0, _WINDOW), Path(folder))


def _share_of_peak(spec: EncoderSpec, samples: np.ndarray, scratch: Path) -> None:
    checkpoint = spec.checkpoint()
    if not isinstance(checkpoint.architecture, Whisper):
        return
    session = Session(checkpoint, spec.layers, 1)
    rows, width = session(samples)[0].shape
    seconds = min(timeit.repeat(lambda: session(samples), number=1, repeat=5))
    reached, peak = 24 * width**2 * rows * max(spec.layers) / seconds, _peak(scratch)
    print(f"The encoder runs at {_WINDOW / seconds:.0f} times real time. Over all of that time, its eight-bit products")
    print(f"come to {reached / 1e9:.0f} billion operations a second, {reached / peak:.0%} of {peak / 1e9:.0f} billion.")


def _peak(scratch: Path) -> float:
    """Operations a second."""
    ones = np.ones((_SIDE, _SIDE), np.uint8)
    ends = [("a", onnx.TensorProto.UINT8), ("c", onnx.TensorProto.INT32)]
    first, last = ([onnx.helper.make_tensor_value_info(*each, ones.shape)] for each in ends)
    node = onnx.helper.make_node("MatMulInteger", ["a", "b"], ["c"])
    graph = onnx.helper.make_graph([node], "peak", first, last, [onnx.numpy_helper.from_array(ones.view(np.int8), "b")])
    model = onnx.helper.make_model(graph, opset_imports=[onnx.helper.make_opsetid("", 17)], ir_version=9)
    onnx.save(model, scratch / "peak.onnx")
    session = open_session(scratch / "peak.onnx")
    return 2 * _SIDE**3 / min(timeit.repeat(lambda: session.run(None, {"a": ones}), number=1, repeat=20))


if __name__ == "__main__":
    run(main)
