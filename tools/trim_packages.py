#!/usr/bin/env python3
"""Trim the packages of a lock file in this environment, and check that they still load. tools/setup.sh runs this.

example: .venv/bin/python tools/trim_packages.py tools/requirements.txt
"""

import argparse
import importlib
import re
import sys
import sysconfig
from pathlib import Path

from tickerasr.kaldi.engine.trim import trim_packages

# By package: what tickerasr imports from those that have compiled code or many modules.
_MODULES = {
    "babel": "babel.core",
    "chardet": "chardet",
    "ffmpeg-python": "ffmpeg",
    "fonttools": "fontTools.ttLib",
    "gflanguages": "gflanguages google.protobuf.text_format",
    "hf-xet": "hf_xet",
    "huggingface-hub": "huggingface_hub.file_download",
    "jax": "jax jax.numpy",
    "kaldi-hmm-gmm": "tickerasr.kaldi.engine.portable_backend",
    "kaldi-native-fbank": "kaldi_native_fbank",
    "kaldialign": "kaldialign",
    "langcodes": "langcodes",
    "matplotlib": "matplotlib.figure matplotlib.backends.backend_agg",
    "numpy": "numpy numpy.fft numpy.random",
    "onnx": "onnx",
    "onnxruntime": "onnxruntime",
    "opencv-python-headless": "cv2",
    "optax": "optax",
    "pillow": "PIL.ImageDraw PIL.ImageFont",
    "pypdfium2": "pypdfium2",
    "pysubs2": "pysubs2",
    "python-bidi": "bidi",
    "rapidfuzz": "rapidfuzz",
    "rapidocr": "rapidocr.main",
    "regex": "regex",
    "safetensors": "safetensors",
    "scipy": "scipy.cluster.hierarchy scipy.ndimage scipy.optimize scipy.signal scipy.sparse scipy.stats",
    "sentencepiece": "sentencepiece",
    "threadpoolctl": "threadpoolctl",
    "tqdm": "tqdm",
    "ufal-kenlm": "kenlm",
    "uharfbuzz": "uharfbuzz",
    "unicode-rbnf": "unicode_rbnf",
    "wordfreq": "wordfreq",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("lock", type=Path)
    names = re.findall(r"^([\w.-]+)==", parser.parse_args().lock.read_text(), re.MULTILINE)
    trim_packages(Path(sysconfig.get_path("platlib")), names)
    # pip compiled nothing, as most modules are never imported. These are, by hundreds of processes in a run.
    sys.dont_write_bytecode = False
    for name in names:
        for module in _MODULES.get(name, "").split():
            importlib.import_module(module)


if __name__ == "__main__":
    main()
