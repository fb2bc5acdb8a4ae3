#!/usr/bin/env python3
"""Run a pretrained encoder over a data directory's recordings, and list the results in DATA/encoded.

The results go into STORE, which any number of data directories may share. What it has already is not encoded again.
With whisper-small an hour takes 276 MB. ENCODER is what utils/choose_encoder.py wrote, or a model that has an encoder.

example: steps/encode.py exp/encoder data/train encoded
"""

import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import sha256
from tickerasr.kaldi.formats.datadir import DataDir, is_command
from tickerasr.media.audio import RATE, wav_length
from tickerasr.media.probe import probe
from tickerasr.progress import expect, say, warn
from tickerasr.speech.audio.features import sound_files
from tickerasr.speech.encoder.encoding import ROW_TYPE, SECONDS_PER_ROW
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.speech.encoder.store import ENCODED, Encodings, encode_files, has_all_rows
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step

_JOB_SECONDS = {"local": 600.0, "slurm": 3600.0}  # of sound. A local job is only a step of the progress bar


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("encoder", "data", "store")
    parser.jobs()
    args = parser.parse_args()
    spec = EncoderSpec.read(args.encoder)
    data = DataDir.read(args.data, need=("wav.scp",))
    if any(map(is_command, data.recordings.values())) or any(u.channel is not None for u in data):
        raise TickerAsrError(f"{args.data}: has commands or channels. Run utils/import_data.py on it first.")
    store = args.store.absolute() / spec.key
    step = Step(args.data / ENCODED, [args.data / "wav.scp", *sound_files(data)], [spec.name, store])
    if Encodings.of_data(args.data) and step.is_current():
        return

    sounds = {name: Path(file).absolute() for name, file in data.recordings.items()}
    targets = {name: store / f"{sha256(sound)[:32]}.f16" for name, sound in sounds.items()}
    width = spec.checkpoint().architecture.width
    missing = {targets[name]: sound for name, sound in sounds.items() if not has_all_rows(targets[name], sound, width)}
    with step.building() as draft:
        if missing:
            encode(spec, width, missing, jobs_of(args), draft / "log" / "encode")
        Encodings(spec, width, {name: str(target) for name, target in targets.items()}).write(draft)


def encode(spec: EncoderSpec, width: int, sounds: Mapping[Path, Path], jobs: Jobs, log: Path) -> None:
    """`sounds` go by the files that they are to become."""
    seconds = {target: wav_length(sound) / RATE or probe(sound).duration or 0.0 for target, sound in sounds.items()}
    store = next(iter(sounds)).parent
    store.mkdir(parents=True, exist_ok=True)
    size = sum(seconds.values()) / SECONDS_PER_ROW * width * ROW_TYPE.itemsize
    if size > shutil.disk_usage(store).free:
        raise TickerAsrError(f"{store}: has no room for {size / 1e9:.1f} GB. Free some, or give --encoder none.")
    say(f"encoding {sum(seconds.values()) / 60:.1f} minutes with {spec.name}, into {size / 1e6:.0f} MB")
    expect(sum(seconds.values()))
    # Here one job at a time has all the cores. On a cluster each has those of its own node.
    is_local = jobs.cmd == "local"
    lots = in_lots(seconds, _JOB_SECONDS[jobs.cmd])
    work = [(spec, [(sounds[target], target) for target in lot], jobs.nj if is_local else None) for lot in lots]
    on_gpu = Jobs(1 if is_local else jobs.nj, jobs.cmd).whole().run(encode_files, work, log, "encoding")
    if not any(on_gpu) and shutil.which("nvidia-smi"):
        warn("the encoder ran on the processor, though there is a GPU. docs/encoder.md says how to use that.")


def in_lots(seconds: Mapping[Path, float], size: float) -> Iterator[list[Path]]:
    lot: list[Path] = []
    total = 0.0
    for path, length in seconds.items():
        lot.append(path)
        total += length
        if total >= size:
            yield lot
            lot = []
            total = 0.0
    if lot:
        yield lot


if __name__ == "__main__":
    run(main)
