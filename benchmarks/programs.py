"""The programs that several benchmarks run."""

import json
import os
import statistics
from pathlib import Path
from typing import Any

from imageio_ffmpeg import get_ffmpeg_exe
from measure import Measured, measure


def keep_to_one_core() -> None:
    """Every program that is started afterwards inherits it."""
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def ffmpeg(*arguments: object) -> Measured:
    return measure(get_ffmpeg_exe(), "-y", *arguments)


def decoding_seconds(video: Path) -> float:
    return ffmpeg("-i", video, "-f", "null", "-").seconds


def read(video: Path, lang: str, *options: str) -> Measured:
    return measure("tickerasr", "read", video, "--lang", lang, "--format", "json", *options)


def stories_in(done: Measured) -> list[dict[str, Any]]:
    return list(json.loads(done.output)["stories"])


def words_in(done: Measured) -> list[str]:
    return [word for story in stories_in(done) for word in story["text"].split()]


def read_beside_ffmpeg(video: Path, lang: str, *options: str) -> tuple[Measured, float]:
    """The median of three readings, and of ffmpeg's seconds. They take turns, since a machine's speed drifts."""
    read(video, lang, *options)  # so that the seed is cached
    pairs = [(read(video, lang, *options), decoding_seconds(video)) for _ in range(3)]
    return sorted(done for done, _ in pairs)[1], statistics.median(seconds for _, seconds in pairs)
