"""Recordings that have been encoded: a file each, named after the sound's content, so that none is encoded twice.

A file is bare rows of 16-bit floats. A data directory's encoded/ has the encoder, the width, and each recording's file.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, replacing, write_lines
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.media.audio import audio_blocks, wav_length
from tickerasr.progress import advance, say
from tickerasr.speech.encoder.encoding import ROW_SAMPLES, ROW_TYPE, SECONDS_PER_ROW, Encoder
from tickerasr.speech.encoder.spec import SPEC_FILE, EncoderSpec
from tickerasr.work.jobs.runner import cores
from tickerasr.work.outputs.moved import relocated

ENCODED = "encoded"  # within a data directory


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
    def of_data(cls, data: Path) -> Self | None:
        """None unless all its recordings have been encoded."""
        if not (data / ENCODED / SPEC_FILE).exists():
            return None
        found = cls.read(data / ENCODED)
        for name, sound in relocated(read_table(data / "wav.scp"), data).items():
            if name not in found.files or not has_all_rows(Path(found.files[name]), Path(sound), found.width):
                return None
        return found

    @classmethod
    def needed_of(cls, data: Path) -> Self:
        found = cls.of_data(data)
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
