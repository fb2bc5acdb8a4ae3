"""Stock pykaldi, as the peer of benchmarks/decoding.py and training.py. It runs under pykaldi's Python 3.7."""

import json
import sys
import time
from typing import Any, Dict

import numpy as np
from kaldi import decoder, gmm
from kaldi.alignment import GmmAligner
from kaldi.asr import GmmLatticeFasterRecognizer
from kaldi.gmm import am
from kaldi.matrix import Matrix


def decode(task: Dict[str, Any], features: Dict[str, Any]) -> Dict[str, Any]:
    options = decoder.LatticeFasterDecoderOptions()
    options.beam = task["beam"]
    options.lattice_beam = task["lattice_beam"]
    options.max_active = task["max_active"]
    recogniser = GmmLatticeFasterRecognizer.from_files(
        task["model"], task["graph"], task["words"], decoder_opts=options, acoustic_scale=task["acoustic_scale"]
    )
    started = time.perf_counter()
    texts = {key: recogniser.decode(frames)["text"].split() for key, frames in features.items()}
    return {"seconds": time.perf_counter() - started, "texts": texts}


def train(task: Dict[str, Any], features: Dict[str, Any]) -> Dict[str, Any]:
    """One pass of alignment and accumulation. pykaldi's accumulator takes a frame a call."""
    aligner = GmmAligner.from_files(
        task["model"], task["tree"], task["lexicon"], task["words"], task["disambig"], beam=10.0, self_loop_scale=0.1
    )
    started = time.perf_counter()
    accumulator = am.AccumAmDiagGmm()
    accumulator.init(aligner.acoustic_model, gmm.GmmUpdateFlags.ALL)
    for key, frames in features.items():
        try:
            tids = aligner.align(frames, task["texts"][key])["alignment"]
        except RuntimeError:
            continue
        for frame, tid in zip(frames, tids):
            accumulator.accumulate_for_gmm(
                aligner.acoustic_model, frame, aligner.transition_model.transition_id_to_pdf(tid), 1.0
            )
    return {"seconds": time.perf_counter() - started}


if __name__ == "__main__":
    with open(sys.argv[2]) as _stream:
        _features = {key: Matrix(frames) for key, frames in np.load(sys.argv[3]).items()}
        print(json.dumps({"decode": decode, "train": train}[sys.argv[1]](json.load(_stream), _features)))
