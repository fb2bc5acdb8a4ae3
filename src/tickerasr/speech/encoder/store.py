"""Recordings that have been encoded: a file each, named after the sound's content, so that none is encoded twice.

A file is bare rows of 16-bit floats. A data directory's encoded/ has the encoder, the width, and each recording's file.
"""

import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, replacing, write_lines
from tickerasr.kaldi.formats.datadir import DataDir, is_command
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.media.audio import RATE, audio_blocks, wav_length
from tickerasr.media.probe import probe
from tickerasr.progress import advance, expect, say, warn
from tickerasr.speech.audio.features import sound_files
from tickerasr.speech.encoder.encoding import ROW_SAMPLES, ROW_TYPE, SECONDS_PER_ROW, Encoder
from tickerasr.speech.encoder.spec import SPEC_FILE, EncoderSpec
from tickerasr.work.jobs.allotment import cores
from tickerasr.work.jobs.lots import in_lots
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.outputs.moved import relocated
from tickerasr.work.step import Step, shared_sha256

ENCODED = "encoded"  # within a data directory
ENCODED_AGAIN = "encoded_second"  # likewise, for a second encoder
_JOB_SECONDS = {"local": 600.0, "slurm": 3600.0}  # of sound. A local job is only a step of the progress bar


@dataclass(frozen=True)
class Encodings:
    encoder: EncoderSpec
    width: int
    files: dict[str, str]  # by recording

    def rows(self, recording: str, start: float, seconds: float) -> np.ndarray:
        """At least one, if the recording has any."""
        size = self.width * ROW_TYPE.itemsize
        last = Path(self.files[recording]).stat().st_size // size - 1
        first = max(min(round(start / SECONDS_PER_ROW), last), 0)
        count = max(round(seconds / SECONDS_PER_ROW), 1)
        values = np.fromfile(self.files[recording], ROW_TYPE, count * self.width, offset=first * size)
        return values.reshape(-1, self.width)

    def write(self, folder: Path) -> None:
        self.encoder.write(folder)
        write_lines(folder / "width", [str(self.width)])
        write_table(folder / "encoded.scp", self.files)

    @classmethod
    def read(cls, folder: Path) -> Self:
        files = relocated(read_table(folder / "encoded.scp"), folder)
        return cls(EncoderSpec.read(folder), int(next(read_lines(folder / "width"))), files)

    @classmethod
    def of_data(cls, data: Path, listing: str = ENCODED) -> Self | None:
        """None unless all its recordings have been encoded."""
        if not (data / listing / SPEC_FILE).exists():
            return None
        found = cls.read(data / listing)
        for name, sound in relocated(read_table(data / "wav.scp"), data).items():
            if name not in found.files or not has_all_rows(Path(found.files[name]), Path(sound), found.width):
                return None
        return found

    @classmethod
    def needed_of(cls, data: Path, listing: str = ENCODED) -> Self:
        found = cls.of_data(data, listing)
        if found:
            return found
        raise TickerAsrError(f"{data}: its recordings have not all been encoded. Run steps/encode.py on it.")


def has_all_rows(file: Path, sound: Path, width: int) -> bool:
    """By the size that was noted. Earlier releases noted none, and then the sound's length tells."""
    if not file.is_file():
        return False
    size = file.stat().st_size
    if _size_note(file).is_file():
        return _size_note(file).read_bytes().strip() == str(size).encode()
    rows, rest = divmod(size, width * ROW_TYPE.itemsize)
    return not rest and rows >= max(wav_length(sound) // ROW_SAMPLES, 1)


def _size_note(file: Path) -> Path:
    return file.with_name(f".{file.stem}.size")


_encoders: dict[EncoderSpec, Encoder] = {}  # a process that serves the next job too has then nothing to load


def encode_files(spec: EncoderSpec, work: Sequence[tuple[Path, Path]], threads: int | None) -> bool:
    """A job, from each sound file to its target. With no `threads` it takes every core. True if a GPU did it."""
    if spec not in _encoders:
        _encoders[spec] = Encoder(spec, threads or cores())
    encoder = _encoders[spec]
    for target, blocks in encoder.streams((target, audio_blocks(sound)) for sound, target in work):
        with replacing(target) as draft, open(draft, "wb") as stream:
            for rows in blocks:
                stream.write(rows.tobytes())
                advance(len(rows) * SECONDS_PER_ROW)
        write_lines(_size_note(target), [str(target.stat().st_size)])
        say(f"wrote {target}")
    return encoder.on_gpu


def encode_data(encoder: Path, folder: Path, store: Path, jobs: Jobs, listing: str = ENCODED) -> None:
    """Encode a data directory's recordings, unless `store` has them already, and list them in its `listing`."""
    spec = EncoderSpec.read(encoder)
    data = DataDir.read(folder, need=("wav.scp",))
    if any(map(is_command, data.recordings.values())) or any(u.channel is not None for u in data):
        raise TickerAsrError(f"{folder}: has commands or channels. Run utils/import_data.py on it first.")
    store = store.absolute() / spec.key
    step = Step(folder / listing, [folder / "wav.scp", *sound_files(data)], [spec.name, store], method="encode")
    if Encodings.of_data(folder, listing) and step.is_current():
        return

    sounds = {name: Path(file).absolute() for name, file in data.recordings.items()}
    targets = {name: store / f"{shared_sha256(sound)[:32]}.f16" for name, sound in sounds.items()}
    width = spec.checkpoint().architecture.width
    missing = {targets[name]: sound for name, sound in sounds.items() if not has_all_rows(targets[name], sound, width)}
    with step.building() as draft:
        if missing:
            _encode(spec, width, missing, jobs, draft / "log" / "encode")
        Encodings(spec, width, {name: str(target) for name, target in targets.items()}).write(draft)


def _encode(spec: EncoderSpec, width: int, sounds: Mapping[Path, Path], jobs: Jobs, log: Path) -> None:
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
