#!/usr/bin/env python3
"""Transcribe files with faster-whisper in int8, as `tickerasr transcribe` prints them. It needs nothing of tickerasr.

    pip install faster-whisper transformers torch
    ct2-transformers-converter --model openai/whisper-small --copy_files tokenizer.json --output_dir whisper-small

example: benchmarks/whisper_peer.py --threads 1 whisper-small interview.mp3
"""

import argparse
from pathlib import Path

from faster_whisper import WhisperModel


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("model", help="a folder in CTranslate2's format")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--threads", type=int, default=0, help="default: as many as faster-whisper takes")
    parser.add_argument("--language", default="auto", help="default: the one that Whisper hears")
    parser.add_argument("--greedy", action="store_true", help="its quickest search: one hypothesis, and no second try")
    args = parser.parse_args()
    model = WhisperModel(args.model, "cpu", compute_type="int8", cpu_threads=args.threads)
    search = {"beam_size": 1, "temperature": 0.0} if args.greedy else {}
    language = None if args.language == "auto" else args.language
    for path in args.files:
        segments, _ = model.transcribe(str(path), language, **search)
        print(path.stem, *" ".join(segment.text for segment in segments).split(), flush=True)


if __name__ == "__main__":
    main()
