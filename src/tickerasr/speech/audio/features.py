"""A data directory's sound, and its features as Kaldi archives."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.archive import write_matrices
from tickerasr.kaldi.formats.datadir import DataDir, Utterance, is_command
from tickerasr.media.audio import read_audio, wav_length
from tickerasr.progress import say, warn_about
from tickerasr.speech.audio.mfcc import MfccOptions, cmvn_stats, mfcc
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step

_JOB_SECONDS = 7200

Extractor = Callable[[Utterance, np.ndarray], np.ndarray]


def sound_files(data: DataDir) -> list[Path]:
    return [Path(data.recordings[name]) for name in data.by_recording() if name in data.recordings]


def sounds(data: DataDir, rate: int) -> Iterator[tuple[Utterance, np.ndarray]]:
    """Each utterance with its samples. A recording that needs converting is decoded only once."""
    for name, utterances in data.by_recording().items():
        if is_command(data.recordings[name]):
            raise TickerAsrError(f"wav.scp: {name} is a command. Run utils/import_data.py --allow-pipes true first.")
        path = Path(data.recordings[name])
        channels = set() if wav_length(path, rate) else {utterance.channel for utterance in utterances}
        decoded = {channel: read_audio(path, rate, channel=channel) for channel in channels}
        for utterance in utterances:
            if not decoded:
                yield utterance, read_audio(path, rate, utterance.start, utterance.end)
            else:
                whole = decoded[utterance.channel]
                yield utterance, whole[round(utterance.start * rate) : utterance.end and round(utterance.end * rate)]


def make_mfcc(folder: Path, jobs: Jobs, options: MfccOptions | None = None) -> None:
    """Add features and each speaker's CMVN statistics to a data directory."""
    data = DataDir.read(folder, need=("wav.scp",))
    options = options or MfccOptions.load()
    inputs = [*(folder / name for name in ("wav.scp", "segments", "utt2spk")), *sound_files(data)]
    step = Step(folder, inputs, options, part="mfcc", method="make_mfcc")
    if step.is_current():
        return
    with step.building() as draft:
        done = compute_features(data, options, draft, folder, jobs)
        done.write_features(draft)
        options.write(draft / "mfcc.conf")
    warn_about(sorted({u.id for u in data} - {u.id for u in done}), "utterances are too short to have features")
    say(f"{folder}: {sum(utterance.num_frames for utterance in done)} frames")


def compute_features(
    data: DataDir, options: MfccOptions, draft: Path, final: Path, jobs: Jobs, extract: Extractor | None = None
) -> DataDir:
    """Write archives under `draft`, and return the data with their places once `draft` has become `final`.

    An utterance too short to have a frame is left out.
    """
    turns = int(data.duration / (_JOB_SECONDS * jobs.nj)) + 1
    parts = data.split(turns * jobs.nj)
    work = [(part, options, extract, draft / "data" / f"mfcc.{n}.ark", final) for n, part in enumerate(parts, 1)]
    utterances: list[Utterance] = []
    totals: dict[str, np.ndarray] = {}
    for done, stats in jobs.run(_compute, work, draft / "log" / "mfcc", "features"):
        utterances += done
        totals |= {speaker: totals.get(speaker, 0) + each for speaker, each in stats.items()}
    if not utterances:
        raise TickerAsrError(f"{final}: none of its utterances has any sound. Check wav.scp and segments.")
    offsets = write_matrices(draft / "data" / "cmvn.ark", sorted(totals.items()))
    cmvn = {speaker: f"{final.absolute() / 'data' / 'cmvn.ark'}:{offset}" for speaker, offset in offsets.items()}
    return DataDir(sorted(utterances, key=lambda utterance: utterance.id), data.recordings, cmvn)


def _compute(
    data: DataDir, options: MfccOptions, extract: Extractor | None, path: Path, final: Path
) -> tuple[list[Utterance], dict[str, np.ndarray]]:
    done: list[Utterance] = []
    stats: dict[str, np.ndarray] = {}

    def matrices() -> Iterator[tuple[str, np.ndarray]]:
        for utterance, samples in sounds(data, options.sample_frequency):
            features = extract(utterance, samples) if extract else mfcc(samples, options)
            if len(features):
                done.append(replace(utterance, num_frames=len(features)))
                stats[utterance.speaker] = stats.get(utterance.speaker, 0) + cmvn_stats(features)
                yield utterance.id, features

    offsets = write_matrices(path, matrices())
    return [replace(u, features=f"{final.absolute() / 'data' / path.name}:{offsets[u.id]}") for u in done], stats
