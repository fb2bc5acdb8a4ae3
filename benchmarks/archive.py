#!/usr/bin/env python3
"""Time, memory and disk of the main job, `index` and `search` on ten hours of real speech, or on a part of them.

The speech is LibriSpeech's train-clean-5, as programmes with late subtitles, and Mboshi's training set, as programmes
that have no text. From five hours on, every eleventh recording is kept back, and added for a second run.
What WORK has measured already is not measured again.

example: benchmarks/archive.py --hours 1 full_corpus_newsplit train-clean-5 work/archive1
"""

import statistics
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from bulletin_sets import ROOT
from corpora import Clip
from measure import measure
from programmes import write_programmes, write_untranscribed

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_json, write_json
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.runs.inventory import bytes_in
from tickerasr.runs.report.tables import table
from tickerasr.studies.corpora.librispeech import read_listings

_ALL_HOURS = 10
_RUN = 25  # clips in a row that are taken or left together
_LONGEST = 12 * 3600  # seconds
_QUERIES = 20
_TO_ADD_TO = 5  # hours
_KEPT_BACK = slice(5, None, 11)

T = TypeVar("T")
Figures = dict[str, float]


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("mboshi", "librispeech", "work")
    parser.add_argument("--hours", type=int, choices=(1, 2, 5, 10), required=True)
    args = parser.parse_args()
    work = args.work.absolute()
    if not (work / "shown").exists():
        write_untranscribed(share_of(sorted((args.mboshi / "train").glob("*.wav")), args.hours), work, "no_text")
        write_programmes(share_of(librispeech(args.librispeech), args.hours), work)
        (work / "later").mkdir()
        for sound in sorted((work / "recordings").glob("*.wav"))[_KEPT_BACK] if args.hours >= _TO_ADD_TO else ():
            for path in sound.parent.glob(f"{sound.stem}.*"):
                path.rename(work / "later" / path.name)
    figures = remembered(work / "main_job.json", lambda: main_job(work))
    if args.hours >= _TO_ADD_TO:
        figures |= remembered(work / "added.json", lambda: with_the_rest(work))
    figures |= remembered(work / "index.json", lambda: index(work, work / "run" / "model"))
    figures |= remembered(work / "search.json", lambda: search(work))
    print(table(["", f"{args.hours} hours"], list(figures.items())))


def share_of(clips: Sequence[T], hours: int) -> list[T]:
    return [clip for at, clip in enumerate(clips) if at // _RUN % (_ALL_HOURS // hours) == 0]


def librispeech(folder: Path) -> list[Clip]:
    data = read_listings(sorted(folder.rglob("*.trans.txt")))
    return [Clip(Path(data.recordings[u.recording]), u.speaker, str(u.text).lower()) for u in data]


def remembered(record: Path, measured: Callable[[], Figures]) -> Figures:
    if not record.exists():
        write_json(record, measured())
    return dict(read_json(record))


def main_job(work: Path) -> Figures:
    options = "--videos", work / "recordings", "--lang", "en", "--work", work / "run"
    done = measure(ROOT / "run.sh", *options, timeout=_LONGEST)
    forecast = read_json(work / "run" / "forecast.json")
    return {
        **_errors(work, "main job"),
        "hours of sound": forecast["job"]["new_hours"],
        "hours harvested": read_json(work / "run" / "data" / "harvested" / "result.json")["minutes"] / 60,
        "main job, minutes": done.seconds / 60,
        "its forecast": forecast["seconds"] / 60,
        "main job, peak GB": done.gigabytes,
        "GB of disk": bytes_in(work / "run") / 1e9,
        "their forecast": forecast["bytes"] / 1e9,
    }


def with_the_rest(work: Path) -> Figures:
    for path in (work / "later").iterdir():
        path.rename(work / "recordings" / path.name)
    figures = main_job(work)
    kept = ("hours of sound", "hours harvested", "main job, minutes", "main job, WER %", "main job, CER %")
    return {f"with the rest: {name}": figures[name] for name in kept}


def _errors(work: Path, name: str) -> Figures:
    row = next(row for row in read_json(work / "run" / "results.json").values() if row.get("in_model"))
    return {f"{name}, WER %": row["wer"], f"{name}, CER %": row["cer"]}


def index(work: Path, model: Path) -> Figures:
    options = "--index", work / "index.db", "--model", model, "--remember", "false"
    done = measure("tickerasr", "index", work / "recordings", *options, timeout=_LONGEST)
    size = (work / "index.db").stat().st_size
    return {"index, minutes": done.seconds / 60, "index, peak GB": done.gigabytes, "index, MB": size / 1e6}


def search(work: Path) -> Figures:
    said = [utterance for utterance in DataDir.read(work / "shown") if len(utterance.words) > 2]
    queries = [utterance.words[:2] for utterance in said[:: len(said) // _QUERIES]]
    runs = [measure("tickerasr", "search", "--index", work / "index.db", "--", *words) for words in queries]
    return {
        "search, median ms": 1000 * statistics.median(each.seconds for each in runs),
        "search, peak GB": max(each.gigabytes for each in runs),
    }


if __name__ == "__main__":
    run(main)
