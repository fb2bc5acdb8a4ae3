"""Copying a user's data directory or annotations into a run: the sound converted once, the text as spoken words."""

import os
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.files import reading_options
from tickerasr.kaldi.formats.datadir import DataDir, Utterance, core_files, is_command
from tickerasr.kaldi.formats.ids import in_speaker_order, make_ids
from tickerasr.kaldi.formats.lexicon import read_lexicon
from tickerasr.kaldi.formats.subsets import not_during
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.annotated_folder import is_annotated_folder, read_annotated_folder
from tickerasr.media.audio import audio_blocks, wav_length, write_wav
from tickerasr.media.options import sound_signature
from tickerasr.media.sound import Remarks
from tickerasr.progress import say, warn_about
from tickerasr.speech.audio.features import sound_files
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.synthetic.tiers import tier_that_is_said
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.outputs.scratch import scratch_sound
from tickerasr.work.step import Step

_COMMAND_SECONDS = 3600
_SHORTEST = 0.1  # seconds, as in Kaldi's extract-segments


class _Source(NamedTuple):
    entry: str  # of wav.scp
    channel: int | None
    target: Path


def import_data(
    source: Path,
    out: Path,
    language: Language,
    jobs: Jobs,
    *,
    allow_pipes: bool = False,
    lexicon: Path | None = None,
    apart_from: Path | None = None,
) -> None:
    """The words of a `lexicon` stay as they are. What overlaps the utterances of `apart_from` is left out."""
    base = Path(os.environ.get("TICKERASR_BASE", "."))
    rate = MfccOptions.load().sample_frequency
    if is_annotated_folder(source):
        data, _, _, tables = read_annotated_folder(source, language, tier_that_is_said)
    else:
        data, tables = located(DataDir.read(source, need=("wav.scp", "text")), source, base), core_files(source)
    name = next((key for key, entry in data.recordings.items() if is_command(entry)), None)
    if name and not allow_pipes:
        raise TickerAsrError(f"{source / 'wav.scp'}: {name} is a command. If you trust it, add --allow-pipes true.")
    inputs = [*tables, *sound_files(data), language.path, lexicon, apart_from and apart_from / "segments"]
    step = Step(out, inputs, [rate, reading_options(), sound_signature()], method="import_data")
    if step.is_current():
        return
    if apart_from:
        data = not_during(data, DataDir.read(apart_from))
    to_words = partial(normaliser(language).words_keeping, read_lexicon(lexicon, language.fold) if lexicon else {})
    with step.building() as draft:
        data, dropped = _imported(data, to_words, rate, base, draft, out, jobs, language)
        if not len(data):
            raise TickerAsrError(f"{source}: none of its sound can be used. First of all, {min(dropped.values())}")
        data.write(draft)
        write_table(draft / "dropped", dropped)
    warn_about(dropped, "utterances left out", out / "dropped")
    say(f"{out}: {data.summary()}")


def located(data: DataDir, folder: Path, base: Path) -> DataDir:
    """The data with absolute paths. A relative one may start from `base`, the directory, or a Kaldi recipe's root."""

    def find(entry: str) -> str:
        roots = (base, folder, folder.parent, folder.parent.parent)
        options = [root / name for name in (entry, entry.strip()) for root in roots]
        return entry if is_command(entry) else str(next((p for p in options if p.is_file()), options[0]).absolute())

    return replace(data, recordings={name: find(entry) for name, entry in data.recordings.items()})


def _imported(
    data: DataDir,
    to_words: Callable[[str], list[str]],
    rate: int,
    base: Path,
    draft: Path,
    final: Path,
    jobs: Jobs,
    language: Language,
) -> tuple[DataDir, dict[str, str]]:
    """The data as a run wants it, and the reason for each utterance left out. Commands run in `base`."""
    data = _one_channel_each(data)
    channels = {utterance.recording: utterance.channel for utterance in data}
    names = list(data.by_recording())
    targets = [Path("wav") / f"{name}.wav" for name in make_ids(names)]
    sources = [
        _Source(data.recordings[name], channels[name], draft / target)
        for name, target in zip(names, targets, strict=True)
    ]
    count = min(jobs.nj, len(names))
    parts = jobs.run(
        _convert,
        [(sources[at::count], rate, base, language) for at in range(count)],
        draft / "log" / "convert",
        "converting",
    )
    recordings = {}
    kept = []
    dropped = {}
    for at, (name, utterances) in enumerate(data.by_recording().items()):
        duration, problem, remarks = parts[at % count][at // count]
        remarks.show(data.recordings[name])
        recordings[name] = (
            str(final.absolute() / targets[at]) if (draft / targets[at]).exists() else data.recordings[name]
        )
        for utterance in utterances:
            end = min(utterance.end or duration, duration)
            if problem or end - utterance.start < _SHORTEST:
                dropped[utterance.id] = problem or "it has less than 0.1 s of sound"
                continue
            text = None if utterance.text is None else " ".join(to_words(utterance.text))
            kept.append(replace(utterance, end=round(end, 3), text=text, features=None, num_frames=0, channel=None))
    return DataDir(_speaker_ordered(kept), recordings), dropped


def _one_channel_each(data: DataDir) -> DataDir:
    """Where utterances take several channels of a recording, each channel becomes a recording."""
    recordings = dict(data.recordings)
    utterances = []
    for name, own in data.by_recording().items():
        is_shared = len({utterance.channel for utterance in own}) > 1
        for utterance in own:
            side = f"{name}-channel{utterance.channel}" if is_shared and utterance.channel is not None else name
            recordings[side] = recordings[name]
            utterances.append(replace(utterance, recording=side))
    return DataDir(utterances, recordings)


def _speaker_ordered(utterances: list[Utterance]) -> list[Utterance]:
    ids, speakers = in_speaker_order({utterance.id: utterance.speaker for utterance in utterances})
    renamed = (replace(u, id=ids[u.id], speaker=speakers[u.speaker]) for u in utterances)
    return sorted(renamed, key=lambda utterance: utterance.id)


def _convert(sources: list[_Source], rate: int, base: Path, language: Language) -> list[tuple[float, str, Remarks]]:
    """Each recording's duration, or its problem. A WAV file that is already right stays where it is."""
    results = []
    for entry, channel, target in sources:
        remarks = Remarks()
        try:
            if is_command(entry):
                duration = _run_command(entry.rstrip()[:-1], base, target, rate, channel)
            else:
                duration = wav_length(Path(entry), rate) / rate or write_wav(
                    target, audio_blocks(Path(entry), rate, language, remarks, channel), rate
                )
            results.append((duration, "", remarks))
        except TickerAsrError as error:
            results.append((0.0, str(error), remarks))
    return results


def _run_command(command: str, base: Path, target: Path, rate: int, channel: int | None) -> float:
    with scratch_sound() as sound, open(sound, "wb") as output:
        shell = [shutil.which("bash") or "sh", "-c", command]
        try:
            status = subprocess.run(
                shell, stdin=subprocess.DEVNULL, stdout=output, cwd=base, timeout=_COMMAND_SECONDS
            ).returncode
        except subprocess.TimeoutExpired:
            status = -1
        if status:
            raise TickerAsrError(f"the command `{command.strip()}` failed. Run it by hand to see why.")
        return write_wav(target, audio_blocks(sound, rate, channel=channel), rate)
