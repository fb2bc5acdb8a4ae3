#!/usr/bin/env python3
"""Say what VIDEOS holds, and how much time and disk the main job will take. Stop if the disk can't hold it.

It writes WORK/forecast.json. Repeats are not yet known, so a folder that has many needs less than this says.

example: local/forecast.py --lang tr --encoder work/exp/encoder ~/bulletins work
"""

import argparse
import shutil
from collections.abc import Mapping
from pathlib import Path

from tickerasr.cli.script import Parser, boolean, language_of, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_json
from tickerasr.languages.wordlists import packaged_frequencies
from tickerasr.media.recordings import recordings_in
from tickerasr.progress import as_duration, tell
from tickerasr.runs.forecast import Job, disk_bytes, plan
from tickerasr.runs.inventory import Item, bytes_in, described, take_inventory
from tickerasr.runs.speeds import Speeds, measure_speeds
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.work.jobs.runner import cores

_WORTH_TRIALS = 0.25  # hours; less is soon done, however fast the machine is
_TRIED_VIDEOS = 3
_WORD_LIST = 50_000  # words of text that make as large a graph
_BYTES_A_WORD = 7


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("videos", "work")
    parser.language()
    parser.files("--text", "for the language models")
    parser.add_argument("--encoder", type=Path, metavar="DIR", help="from utils/choose_encoder.py")
    parser.add_argument("--stages", type=int, nargs=2, default=(0, 99), metavar=("FIRST", "LAST"))
    parser.add_argument("--search-pictures", choices=("auto", "always"), default="auto")
    parser.add_argument("--check-disk", type=boolean, default=True, metavar="true|false")
    parser.jobs()
    args = parser.parse_args()
    try:
        paths = recordings_in(args.videos, args.work / "exp" / "strips").paths
    except TickerAsrError:  # stage 1 says why, and a later one may need no recordings
        write_json(args.work / "forecast.json", {"phases": []})
        return
    items = take_inventory(paths, args.work / ".inventory.json", min(args.nj, cores()))
    tell(described(list(items.values())))

    encoder = args.encoder and EncoderSpec.read(args.encoder)
    pictures = pictures_to_search(items, args)
    job = job_of(items, pictures, encoder, args)
    tried = [item.path for item in pictures[:: len(pictures) // _TRIED_VIDEOS + 1]]
    speeds = measure_speeds(encoder, tried) if job.hours >= _WORTH_TRIALS else Speeds()
    first, last = args.stages
    phases = [phase for phase in plan(job, speeds) if first <= phase.stage <= last]
    seconds = sum(phase.seconds for phase in phases if phase.is_likely)
    needed = max(disk_bytes(job, last) - bytes_in(args.work), 0)
    figures = {"seconds": round(seconds), "bytes": round(needed), "job": job._asdict(), "speeds": speeds._asdict()}
    write_json(args.work / "forecast.json", figures | {"phases": [phase._asdict() for phase in phases]})

    free = shutil.disk_usage(args.work).free
    if args.check_disk and needed > free:
        raise TickerAsrError(
            f"{args.work}: the run needs about {needed / 1e9:.1f} GB, but the disk has {free / 1e9:.1f} GB free. "
            "Free some, or choose another --work. If much of the sound is repeats, --check-disk false goes on."
        )
    where = (
        f"{job.jobs} Slurm jobs, without their waiting"
        if args.cmd == "slurm"
        else f"{job.jobs} of this machine's cores"
    )
    bound = "at most" if (args.work / "data" / "loose").exists() else "about"
    disk = f"{max(needed / 1e9, 0.1):.1f} GB of disk ({free / 1e9:.0f} GB are free)"
    tell(f"Forecast: {bound} {as_duration(seconds)} on {where}, and {disk}.")


def pictures_to_search(items: Mapping[str, Item], args: argparse.Namespace) -> list[Item]:
    return [
        item
        for name, item in items.items()
        if item.header.is_video
        and (args.search_pictures == "always" or not item.has_subtitles)
        and not (args.work / "exp" / "text" / "captions" / name).exists()
    ]


def job_of(
    items: Mapping[str, Item], pictures: list[Item], encoder: EncoderSpec | None, args: argparse.Namespace
) -> Job:
    def hours(some: list[Item]) -> float:
        return sum(item.header.seconds for item in some) / 3600

    with_text = [item for item in items.values() if item.header.is_video or item.has_subtitles]
    new = [item for name, item in items.items() if not (args.work / "audio" / name).exists()]
    text_words = sum(path.stat().st_size for path in args.text if path.is_file()) / _BYTES_A_WORD
    return Job(
        hours=hours(with_text),
        untranscribed_hours=max(hours(list(items.values())) - hours(with_text), 0),
        files=len(items),
        new_hours=hours(new),
        new_files=len(new),
        picture_hours=hours(pictures),
        lm_words=text_words + _WORD_LIST * bool(packaged_frequencies(language_of(args), 1)),
        encoder_width=encoder.checkpoint().architecture.width if encoder else 0,
        jobs=args.nj if args.cmd == "slurm" else min(args.nj, cores()),
    )


if __name__ == "__main__":
    run(main)
