#!/usr/bin/env python3
"""Which encoder, and which of its layers: the same small network on each, scored on the tuning clips.

CORPUS is as for panel.py, and a part of it is trained on with its true transcripts. A candidate is a name, and then the
layers whose mean is taken. The speed is that of one core, up to the highest of those layers.

example: benchmarks/encoders.py que_spa_clean work/encoders openai/whisper-small:8 openai/whisper-small:6,8,10
"""

import itertools
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from bulletin_sets import ROOT
from corpora import Clip, Corpus, as_data, read_corpus
from measure import measure

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_json, write_bytes, write_lines
from tickerasr.kaldi.formats.arrays import read_arrays, write_arrays
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.media.audio import RATE, read_audio
from tickerasr.runs.report.tables import table
from tickerasr.speech.encoder.encoding import ROW_SAMPLES, ROW_TYPE, Encoder, normalised
from tickerasr.speech.encoder.runtime import Session
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.speech.encoder.store import ENCODED, Encodings
from tickerasr.work.jobs.allotment import cores

_WINDOW = 15 * RATE // ROW_SAMPLES  # rows
_CONTEXT = 25  # rows
_SUBWORDS = "--units=sentencepiece", "--num-pieces=100", "--order=5"
_NETWORK = "--width=192", "--layers=3", "--epochs=10", "--frames-per-leaf=600"


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("corpus", "work")
    parser.add_argument("candidates", nargs="+", metavar="NAME:LAYERS")
    args = parser.parse_args()
    work = args.work.absolute()
    corpus = read_corpus(args.corpus)
    parts = _parts(corpus)
    for name, clips in parts.items():
        as_data(clips).write(work / name)
    data = "--train", work / "train", "--dev", work / "dev", "--test", work / "dev", "--lang", corpus.lang
    write_lines(work / "conf" / "lm.conf", _SUBWORDS)
    subwords = "--conf", work / "conf"
    only_training = "--rungs", "sat", "--adaptation", "false", "--beams", "none", "--stop-stage", 3
    measure(ROOT / "run.sh", "--recipe", "asr", *data, *subwords, *only_training, "--work", work)
    rows = []
    named = (each.partition(":") for each in args.candidates)
    specs = [EncoderSpec.of(name, tuple(map(int, layers.split(",")))) for name, _, layers in named]
    for spec in specs:
        layers = sorted({layer for other in specs if other.name == spec.name for layer in other.layers})
        for name, clips in parts.items():
            store(spec, layers, clips, name, work)
        result = trial(work / "exp" / spec.key, work)
        rows.append(
            [spec.name, ", ".join(map(str, spec.layers)), result["wer"], result["cer"], speed(spec, parts["dev"])]
        )
    print(table(["encoder", "layers", "WER %", "CER %", "times real time"], rows))


def _parts(corpus: Corpus) -> dict[str, list[Clip]]:
    if corpus.lang != "qu":
        return {"train": corpus.train[::7], "dev": corpus.tuning[::2]}
    # The tuning speaker is left out of training, and the talk radio starts after 476 clips of reading.
    others = [clip for clip in corpus.train if clip.speaker != corpus.tuning[0].speaker]
    return {"train": others[:476:6] + others[476:510], "dev": corpus.tuning}


def store(spec: EncoderSpec, layers: Sequence[int], clips: Sequence[Clip], part: str, work: Path) -> None:
    """As steps/encode.py would, but an encoder is run only once for all the `layers` of its candidates."""
    kept = {layer: work / "layers" / f"{spec.sha256[:16]}-{layer}-{part}.npz" for layer in layers}
    if not all(path.exists() for path in kept.values()):
        encoded = list(_encoded(Session(spec.checkpoint(), layers, cores()), clips, is_joined=part == "train"))
        for number, path in enumerate(kept.values()):
            write_arrays(path, {f"{at:05d}": each[number] for at, each in enumerate(encoded)})
    chosen = [read_arrays(kept[layer]) for layer in spec.layers]
    files = {name: work / "rows" / part / name for name in DataDir.read(work / "data" / part).recordings}
    for name, path in files.items():
        rows = np.mean([each[name.rpartition("-")[2]] for each in chosen], axis=0, dtype=np.float32)
        write_bytes(path, rows.astype(ROW_TYPE).tobytes())
    Encodings(spec, rows.shape[1], {name: str(path) for name, path in files.items()}).write(
        work / "data" / part / ENCODED
    )
    (work / "data" / part / ENCODED / ".done").touch()  # which keeps it out of the other steps' inputs


def _encoded(session: Session, clips: Sequence[Clip], is_joined: bool) -> Iterator[np.ndarray]:
    """By [layer, row, channel]. Short clips of training are heard together, as in a programme."""
    groups: list[list[np.ndarray]] = []
    for clip in clips:
        samples = read_audio(clip.path, end=30.0)
        samples = samples[: len(samples) // ROW_SAMPLES * ROW_SAMPLES]
        if not (is_joined and groups and sum(map(len, groups[-1])) + len(samples) <= _WINDOW * ROW_SAMPLES):
            groups.append([])
        groups[-1].append(samples)
    for group in groups:
        samples = np.concatenate(group)
        size = len(samples) // ROW_SAMPLES
        count = -(-size // _WINDOW)
        parts = []
        for first, end in itertools.pairwise(size * at // count for at in range(count + 1)):
            start = max(first - _CONTEXT, 0)
            layers = np.array(
                list(map(normalised, session(samples[start * ROW_SAMPLES : (end + _CONTEXT) * ROW_SAMPLES])))
            )
            parts.append(np.pad(layers, ((0, 0), (0, 1), (0, 0)), mode="edge")[:, first - start : end - start])
        ends = np.cumsum([len(each) // ROW_SAMPLES for each in group])
        yield from np.split(np.concatenate(parts, axis=1).astype(ROW_TYPE), ends[:-1], axis=1)


def trial(model: Path, work: Path) -> dict[str, float]:
    steps = ROOT / "steps"
    data = work / "data"
    measure(steps / "train_nnet.py", "--encoded", *_NETWORK, data / "train", data / "lang", work / "exp" / "tri", model)
    measure(steps / "mkgraph.py", data / "lang_main", model, model / "graph")
    measure(steps / "decode.py", model / "graph", data / "dev", model / "decode")
    measure(steps / "score.py", data / "dev", model / "graph", model / "decode")
    return dict(read_json(model / "decode" / "result.json"))


def speed(spec: EncoderSpec, clips: Sequence[Clip]) -> float:
    encoder = Encoder(spec, 1)
    samples = np.concatenate([read_audio(clip.path) for clip in clips])[: 30 * RATE]
    started = time.process_time()
    list(encoder.utterances([("", samples)]))
    return len(samples) / RATE / (time.process_time() - started)


if __name__ == "__main__":
    run(main)
