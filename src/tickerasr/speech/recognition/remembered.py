"""Transcripts in the user's cache, so that no recording is heard twice.

Each is enciphered under a digest of its recording, which is kept nowhere. So it is of no use without that recording.
"""

import hashlib
import json
import zlib
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import cache_folder, write_bytes
from tickerasr.speech.recognition.transcribe import Transcript
from tickerasr.timed.words import Word

_NAME = "\0"  # stands for the recording's, in a message


class Remembered:
    def __init__(self, recording: Path, signature: str) -> None:
        """The `signature` has all else that the transcript depends on."""
        self._named = f"{recording}:"
        with open(recording, "rb") as stream:
            self._key = hashlib.file_digest(stream, lambda: hashlib.sha256(signature.encode())).digest()
        name = hashlib.sha256(b"name" + self._key).hexdigest()
        self._file = cache_folder() / "heard" / name[:2] / name[2:32]

    def recall(self) -> tuple[Transcript, list[str]] | None:
        """With what was told while it was heard."""
        try:
            segments, duration, messages = json.loads(zlib.decompress(self._ciphered(self._file.read_bytes())))
        except (OSError, zlib.error):
            return None
        words = tuple(tuple(Word(*fields) for fields in segment) for segment in segments)
        return Transcript(words, duration), [message.replace(_NAME, self._named) for message in messages]

    def keep(self, transcript: Transcript, messages: list[str]) -> None:
        segments = [list(map(astuple, segment)) for segment in transcript.segments]
        record = [segments, transcript.duration, [message.replace(self._named, _NAME) for message in messages]]
        with suppress(OSError, TickerAsrError):  # without a cache, it is only heard again
            write_bytes(self._file, self._ciphered(zlib.compress(json.dumps(record).encode())))

    def _ciphered(self, data: bytes) -> bytes:
        """Either way."""
        stream = hashlib.shake_256(self._key).digest(len(data))
        return bytes((np.frombuffer(data, np.uint8) ^ np.frombuffer(stream, np.uint8)).data)
