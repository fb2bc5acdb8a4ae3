"""Before the main job: what its folder holds, and how much time and disk it will take."""

import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, write_json
from tickerasr.languages.language import Language
from tickerasr.languages.wordlists import packaged_frequencies
from tickerasr.media.recordings import recordings_in
from tickerasr.progress import as_duration, tell
from tickerasr.runs.costs import Job, disk_bytes, plan
from tickerasr.runs.effort import Effort
from tickerasr.runs.inventory import Item, bytes_in, described, take_inventory
from tickerasr.runs.speeds import Speeds, measure_speeds
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.work.jobs.allotment import cores
from tickerasr.work.jobs.runner import Jobs

_WORTH_TRIALS = 0.25  # hours; less is soon done, however fast the machine is
_TRIED_VIDEOS = 3
_WORD_LIST = 50_000  # words of text that make as large a graph
_BYTES_A_WORD = 7


class Request(NamedTuple):
    """What the run was asked for."""

    language: Language
    texts: Sequence[Path]
    encoder: EncoderSpec | None
    stages: range
    searches_all: bool  # pictures, even those that have subtitles
    jobs: Jobs
    effort: Effort


def forecast(videos: Path, work: Path, request: Request, check_disk: bool) -> None:
    """Write forecast.json. Repeats are not yet known, so a folder that has many needs less than it says."""
    try:
        paths = recordings_in(videos, work / "exp" / "strips").paths
    except TickerAsrError:  # stage 1 says why, and a later one may need no recordings
        write_json(work / "forecast.json", {"phases": []})
        return
    items = take_inventory(paths, work / ".inventory.json", min(request.jobs.nj, cores()))
    tell(described(list(items.values())))
    pictures = [
        item
        for name, item in items.items()
        if item.header.is_video
        and (request.searches_all or not item.has_subtitles)
        and not (work / "exp" / "text" / "captions" / name).exists()
    ]
    job = _job(items, pictures, work, request)
    speeds = _speeds(job, pictures, work, request.encoder)
    plans = {each: [p for p in plan(job._replace(effort=each), speeds) if p.stage in request.stages] for each in Effort}
    times = {each: sum(phase.seconds for phase in own if phase.is_likely) for each, own in plans.items()}
    phases, seconds = plans[request.effort], times[request.effort]
    needed = max(disk_bytes(job, request.stages.stop - 1) - bytes_in(work), 0)
    figures = {"seconds": round(seconds), "bytes": round(needed), "job": job._asdict(), "speeds": speeds._asdict()}
    write_json(work / "forecast.json", figures | {"phases": [phase._asdict() for phase in phases]})
    free = shutil.disk_usage(work).free
    if check_disk and needed > free:
        raise TickerAsrError(
            f"{work}: the run needs about {needed / 1e9:.1f} GB, but the disk has {free / 1e9:.1f} GB free. "
            "Free some, or choose another --work. If much of the sound is repeats, --check-disk false goes on."
        )
    where = "Slurm jobs, without their waiting" if request.jobs.cmd == "slurm" else "of this machine's cores"
    bound = "at most" if (work / "data" / "loose").exists() else "about"
    disk = f"{max(needed / 1e9, 0.1):.1f} GB of disk ({free / 1e9:.0f} GB are free)"
    tell(f"Forecast: {bound} {as_duration(seconds)} on {job.jobs} {where}, and {disk}.")
    if len(set(times.values())) > 1:
        tell(f"With --effort {', '.join(f'{each}: {as_duration(time)}' for each, time in times.items())}.")


def _job(items: Mapping[str, Item], pictures: list[Item], work: Path, request: Request) -> Job:
    def hours(some: list[Item]) -> float:
        return sum(item.header.seconds for item in some) / 3600

    with_text = [item for item in items.values() if item.header.is_video or item.has_subtitles]
    new = [item for name, item in items.items() if not (work / "audio" / name).exists()]
    text_words = sum(path.stat().st_size for path in request.texts if path.is_file()) / _BYTES_A_WORD
    return Job(
        hours=hours(with_text),
        untranscribed_hours=max(hours(list(items.values())) - hours(with_text), 0),
        files=len(items),
        new_hours=hours(new),
        new_files=len(new),
        picture_hours=hours(pictures),
        lm_words=text_words + (_WORD_LIST if packaged_frequencies(request.language, 1) else 0),
        encoder_width=request.encoder.checkpoint().architecture.width if request.encoder else 0,
        jobs=request.jobs.nj if request.jobs.cmd == "slurm" else min(request.jobs.nj, cores()),
        effort=request.effort,
        annotated_hours=hours([item for item in with_text if item.is_annotated]),
    )


def _speeds(job: Job, pictures: list[Item], work: Path, encoder: EncoderSpec | None) -> Speeds:
    """Trials take seconds, so a run that has no new recordings goes by the last one's."""
    last = read_json(work / "forecast.json") if (work / "forecast.json").is_file() else {}
    if not job.new_files and "speeds" in last:
        return Speeds(**last["speeds"])
    if job.hours < _WORTH_TRIALS:
        return Speeds()
    return measure_speeds(encoder, [item.path for item in pictures[:: len(pictures) // _TRIED_VIDEOS + 1]])
