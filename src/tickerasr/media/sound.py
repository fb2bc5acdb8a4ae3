"""Decoding one sound track to mono, with every sample at the time at which a player plays it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import ffmpeg
import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.languages.language import Language
from tickerasr.media.clock import Clock, timed_source, with_all_streams
from tickerasr.media.length import check_length, duration_in
from tickerasr.media.polarity import TURNED_MIX, Mixer
from tickerasr.media.probe import MediaInfo, Programme, Stream, probe
from tickerasr.media.process import Decoding
from tickerasr.media.tracks import candidates, choice_notes
from tickerasr.progress import say, warn

# ffmpeg's threads share the log, so a message may lack its prefix, or share a line with another.
_FRAME = re.compile(r"n:\d+ pts:(\S+) pts_time:.*? nb_samples:(\d+) ")
_FAILURES = ("Error submitting packet to decoder", "Decoding error", "Error while decoding")
_UNPROBED = (".wav", ".flac", ".sph")  # probing costs as much as decoding a short file, and these have one track
_UNTIMED = ("aac", "loas")  # ffmpeg makes up their timestamps, and wrongly once the rate has changed
_LENGTH_GUESSED = (*_UNTIMED, "mp3", "ac3", "eac3", "dts", "amr")  # from the first bit rate
_READ = 1 << 16  # samples
_START_SLACK = 0.001  # seconds by which the sound may start early or late and be left so
_SLACK = 0.1  # and by which it may be off later: timestamps are often rounded
_MOST_OVERLAP = 2.0  # seconds left out, in all, without a warning
_MOST_FAILURES = 40  # packets, or about a second; a recording often starts or is joined in the middle of one
_EARLY_END = 10.0  # seconds by which the sound may fall short of the file's length


@dataclass
class Remarks:
    """What there is to say about a recording's sound. A job hands them back, since what it prints goes to its log."""

    notes: list[str] = field(default_factory=list)  # what was chosen or mended
    warnings: list[str] = field(default_factory=list)  # what is lost or in doubt

    def show(self, path: Path | str) -> None:
        for note in self.notes:
            say(f"{path}: {note}")
        for warning in self.warnings:
            warn(f"{path}: {warning}")


def sound_blocks(
    path: Path, rate: int, language: Language | None, channel: int | None, remarks: Remarks
) -> Iterator[np.ndarray]:
    """The track that --audio-track names, or else the one for `language`. At its end, `remarks` are added to.

    It comes as 16-bit samples, a second or so at a time. A late start and any gaps are filled with silence.
    `channel` takes one of its channels in place of their mix. A mono track is taken to be that channel already.
    """
    if path.suffix.lower() in _UNPROBED and channel is None:
        tracks = [Stream(0, is_picture=False)]
        info = MediaInfo(path, Programme(0, tracks), [])
    else:
        info = probe(path)
        tracks = candidates(info, language)
    for track in tracks:
        if channel is not None and 1 < track.num_channels <= channel:
            raise TickerAsrError(
                f"{path}: has {track.num_channels} channels, which count from 0, so none is {channel}. "
                "Correct the segments file."
            )
        decoder = _TrackDecoder(info, track, rate, channel if track.num_channels > 1 else None)
        mixer = Mixer()
        yield from mixer.mix(regrouped(decoder.samples(), rate))
        if decoder.length or not track.blank:
            remarks.notes += info.notes + choice_notes(info, track) + decoder.clock.notes()
            remarks.notes += ["one of its channels is inverted, and was turned back."] if mixer.turned else []
            remarks.warnings += [f"{problem}. Check how the file plays." for problem in decoder.problems()]
            return
    remedy = "Choose another with --audio-track." if len(info.tracks) > len(tracks) else ""
    raise TickerAsrError(f"{path}: its sound track is empty. {remedy or 'Give a recording with sound.'}")


def regrouped(blocks: Iterable[np.ndarray], size: int) -> Iterator[np.ndarray]:
    """The same samples in arrays of `size`, and what is left in a last one."""
    waiting: list[np.ndarray] = []
    count = 0
    for block in blocks:
        waiting.append(block)
        count += len(block)
        if count >= size:
            joined = np.concatenate(waiting)
            whole = count - count % size
            yield from np.split(joined[:whole], whole // size)
            waiting = [joined[whole:]]
            count -= whole
    if count:
        yield np.concatenate(waiting)


class _TrackDecoder:
    """ffmpeg gives the samples, and in its log the timestamp of each frame of them. They are placed here.

    Its own filter for that starts afresh at every change of layout or rate, and holds a whole gap in memory.
    """

    def __init__(self, info: MediaInfo, track: Stream, rate: int, channel: int | None) -> None:
        self.clock = Clock(info, track)
        self.length = 0  # samples placed so far
        self._info = info
        self._track = track
        self._rate = rate
        self._channel = channel
        self._gaps = 0  # samples of silence put in after the start
        self._overlap = 0  # samples left out
        self._catching_up = False  # with an overlap longer than the last frame
        self._failures = 0
        self._complaint = ""
        self._status = 0
        self._stated = 0.0  # the seconds that ffmpeg gives for a file that was not probed

    def samples(self) -> Iterator[np.ndarray]:
        """Arrays with a column for the usual mix and one for the turned."""
        with Decoding(self._info.path, self._graph(), self._on_line, watch=_FRAME, chatty=True) as run:
            run.widen_pipe()
            yield from self._placed(run)
            self._status = run.finish()
        self._complaint = run.complaint
        if self._status and not self.length and not self._track.blank:
            raise run.undecodable()

    def problems(self) -> list[str]:
        found = self.clock.problems()
        end = self.length / self._rate
        if self._info.container not in _LENGTH_GUESSED and end < self.clock.duration - _EARLY_END:
            found.append(f"its sound stops at {end:.0f} s of {self.clock.duration:.0f} s")
        elif self._status:
            found.append(f"ffmpeg failed after {end:.0f} s of its sound ({self._complaint or 'it gave no reason'})")
        elif self._failures > _MOST_FAILURES or (self._failures and self._gaps > self._rate):
            found.append("part of its sound is damaged, and could not be decoded")
        if self._overlap > _MOST_OVERLAP * self._rate:
            found.append(f"{self._overlap / self._rate:.0f} s of its sound overlap earlier sound, and were left out")
        return found

    def _graph(self) -> Any:
        stream = timed_source(self._info)
        track = stream[str(self._track.index) if self._info.container else "a:0"]
        if self._channel is not None:
            track = track.filter("pan", f"mono|c0<c{self._channel}")
        copies = track.filter_multi_output("asplit")
        mixes = [
            each.filter("aresample", self._rate).filter("aformat", sample_fmts="s16", channel_layouts="mono")
            for each in (copies[0], copies[1].filter("pan", TURNED_MIX))
        ]
        output = ffmpeg.filter(mixes, "amerge").filter("ashowinfo").output("pipe:", format="s16le", flush_packets=0)
        return with_all_streams(output, stream, self._info)

    def _on_line(self, line: str) -> None:
        if not self._info.container:
            self._stated = self._stated or duration_in(line)
        self._failures += any(failure in line for failure in _FAILURES)
        self.clock.see_log(line)

    def _placed(self, run: Decoding) -> Iterator[np.ndarray]:
        """Samples are read before their frames are waited for, because ffmpeg announces a frame before it writes it."""
        covered = 0  # how far into the block the frames so far reach
        given = 0  # how much of the block has been given or left out
        while len(block := _read_block(run)):
            while covered < len(block):
                match = run.next_match()
                if match is None:
                    raise TickerAsrError(
                        f"{self._info.path}: ffmpeg gave sound without its times. Use the ffmpeg that set-up installs."
                    )
                if not self.length and not self._info.container:
                    check_length(self._info.path, self._stated)
                count = int(match[2])
                shift = self._shift(match[1], count)
                if shift:
                    yield block[given:covered]
                    yield from _silence(shift)
                    given = covered + max(-shift, 0)
                covered += count
            yield block[given:]
            covered -= len(block)
            given = max(given - len(block), 0)

    def _shift(self, stamp: str, count: int) -> int:
        """Place a frame. Returns the samples of silence to put before it or, if negative, to cut from its start."""
        shift = 0
        if stamp != "NOPTS" and self._info.container not in _UNTIMED:
            time = self.clock.time(int(stamp) / self._rate, count / self._rate)
            shift = round(time * self._rate) - self.length
        slack = _START_SLACK if self._catching_up or not self.length else _SLACK
        if abs(shift) <= slack * self._rate:
            shift = 0
        self._catching_up = shift < -count
        shift = max(shift, -count)
        self._gaps += max(shift, 0) if self.length else 0
        self._overlap += max(-shift, 0)
        self.length += shift + count
        return shift


def _read_block(run: Decoding) -> np.ndarray:
    block = np.empty((_READ, 2), "<i2")
    return block[: run.read_into(block.data.cast("B")) // block[0].nbytes]


def _silence(count: int) -> Iterator[np.ndarray]:
    for start in range(0, count, _READ):
        yield np.zeros((min(_READ, count - start), 2), np.int16)
