#!/usr/bin/env python3
"""The speed and errors of `tickerasr transcribe` beside PocketSphinx, each on one core. English only.

Utterances of DATA are joined into one recording in which the speaker keeps changing. PocketSphinx, with its own
models, is told where each one starts, and we are not. Times include starting and loading. The last row takes each
utterance of under 5 s as a recording by itself. Install the peer first: python -m pip install pocketsphinx==5.1.1

example: benchmarks/recognising.py work/asr/model work/asr/data/test
"""

import random
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pocketsphinx
from measure import measure
from programs import keep_to_one_core

from tickerasr.cli.script import Parser, run
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.subsets import spread
from tickerasr.kaldi.lattice.wer import total_errors
from tickerasr.media.audio import RATE, write_wav
from tickerasr.runs.report.tables import table
from tickerasr.speech.audio.features import sounds
from tickerasr.work.jobs.child import ONE_THREAD

_SECONDS = 360.0
_QUERY_SECONDS = 5.0


def pocketsphinx_words(utterances: Sequence[np.ndarray]) -> list[str]:
    decoder = pocketsphinx.Decoder(samprate=RATE, loglevel="FATAL")
    words: list[str] = []
    for samples in utterances:
        decoder.start_utt()
        decoder.process_raw(samples.astype("<i2").tobytes(), full_utt=True)
        decoder.end_utt()
        words += decoder.hyp().hypstr.split() if decoder.hyp() else []
    return words


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "data")
    args = parser.parse_args()
    keep_to_one_core()
    data = DataDir.read(args.data, need=("text", "wav.scp"))
    said = list(sounds(data.subset(spread(data.utterances, _SECONDS)), RATE))
    random.Random(0).shuffle(said)
    reference = {"all": [word for utterance, _ in said for word in utterance.words]}
    seconds = sum(len(samples) for _, samples in said) / RATE

    started = time.perf_counter()
    errors = total_errors(reference, {"all": pocketsphinx_words([samples for _, samples in said])})
    peer = time.perf_counter() - started
    rows: list[list[object]] = [["PocketSphinx", errors.words, errors.rate, peer / seconds, 1.0, None]]
    command = "tickerasr", "transcribe", "--model", args.model
    with tempfile.TemporaryDirectory() as folder:
        write_wav(Path(folder, "all.wav"), (samples for _, samples in said))
        for engine in ("pykaldi", "portable"):
            done = measure(*command, "--engine", engine, Path(folder, "all.wav"), env=ONE_THREAD)
            errors = total_errors(reference, {"all": done.output.split()[1:]})
            rows.append(
                [engine, errors.words, errors.rate, done.seconds / seconds, peer / done.seconds, done.gigabytes]
            )
        queries = data.subset(utterance for utterance in data if utterance.duration < _QUERY_SECONDS)
        paths = [Path(folder, f"{number}.wav") for number in range(len(queries))]
        wanted = {}
        for path, (utterance, samples) in zip(paths, sounds(queries, RATE), strict=True):
            write_wav(path, [samples])
            wanted[path.stem] = utterance.words
        lines = measure(*command, *paths, env=ONE_THREAD).output.splitlines() if paths else []
        errors = total_errors(wanted, {key: words for key, *words in map(str.split, lines)})
        rows.append(["short queries", errors.words, errors.rate, None, None, None])
    print(table(["system", "words", "WER %", "real-time factor", "times as fast", "peak GB"], rows))


if __name__ == "__main__":
    run(main)
