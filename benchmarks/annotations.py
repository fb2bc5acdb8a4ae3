#!/usr/bin/env python3
"""The main job on a corpus of the panel as annotation files: what it keeps, what it catches, and its errors.

Kichwa's and Jinghpaw's are their makers' own ELAN files. The others' are made from the transcripts.

example: benchmarks/annotations.py --swapped 0 0.1 --minutes 10 30 100 --asr 13 work/annotations killkan
"""

import argparse
import itertools
import random
import re
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from bulletin_sets import ROOT
from corpora import Corpus, read_corpus
from measure import measure
from programmes import write_part

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_json, write_lines
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.runs.report.tables import table
from tickerasr.timed.annotations.elan_writing import eaf_lines
from tickerasr.timed.annotations.tiers import Annotation, Tier

_LONGEST_RUN = 3 * 3600  # seconds
_TIERS = {"Kichwa": "default", "Jinghpaw": "utterance"}  # of the speech


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work", "corpus")
    parser.add_argument("--swapped", nargs="*", type=float, default=[], help="shares whose texts are exchanged")
    parser.add_argument("--most", type=float, default=1e9, help="minutes to take for those")
    parser.add_argument("--minutes", nargs="*", type=float, default=[], help="amounts to train on, and test")
    parser.add_argument("--asr", nargs="*", type=float, default=[], help="the same, and also by the asr recipe")
    args = parser.parse_args()
    corpus = read_corpus(args.corpus)
    work = args.work.absolute() / corpus.name.lower()
    for part in ("train", "test"):
        write_part(getattr(corpus, part), work / part)
    checks = [[share, *_checked(corpus, args, work, share)] for share in args.swapped]
    if checks:
        print(table(["swapped", "minutes", "right words kept %", "swapped annotations", "caught %"], checks))
    rows = [
        row for minutes in (*args.minutes, *args.asr) for row in _errors(corpus, work, minutes, minutes in args.asr)
    ]
    if rows:
        print(table(["minutes", "recipe", "WER %", "its interval", "CER %", "run's minutes"], rows))


def _checked(corpus: Corpus, args: argparse.Namespace, work: Path, share: float) -> list[float]:
    folder, out = work / f"swapped{share:g}", work / f"swapped{share:g}_run"
    if corpus.name in _TIERS:
        _copy_own_files(corpus, args.corpus, work, folder, args.most)
    else:
        _write_files(_first(DataDir.read(work / "train" / "said"), args.most), folder)
    wrong = _swap(folder, _TIERS.get(corpus.name, "speech"), share)
    _run("--videos", folder, "--lang", corpus.lang, "--work", out, "--stop-stage", 4)
    given, kept = (DataDir.read(out / "data" / name) for name in ("spoken", "harvested"))
    places = {(utterance.recording, utterance.start) for utterance in kept}
    swapped = [u for u in given if (u.recording, u.start) in wrong]
    right = [u for u in given if (u.recording, u.start) not in wrong]
    words = sum(len(u.words) for u in right if (u.recording, u.start) in places) / sum(len(u.words) for u in right)
    caught = sum((u.recording, u.start) not in places for u in swapped) / max(len(swapped), 1)
    return [given.duration / 60, 100 * words, len(swapped), 100 * caught]


def _copy_own_files(corpus: Corpus, source: Path, work: Path, folder: Path, minutes: float) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    if corpus.name == "Jinghpaw":
        shutil.copytree(source / "cldf" / "media", folder)
        return
    folder.mkdir()
    for name, sound in _first(DataDir.read(work / "train" / "said"), minutes).recordings.items():
        chapter = "Chapter" + re.sub(r"\D", "", name).lstrip("0")
        shutil.copyfile(source / "data" / chapter / f"{chapter}.eaf", folder / f"{name}.eaf")
        (folder / f"{name}.wav").symlink_to(sound)


def _swap(folder: Path, tier: str, share: float) -> set[tuple[str, float]]:
    """Within each file, in a ring. Returns the recording and the start of each that now has another text."""
    rng = random.Random(0)
    wrong = set()
    for path in sorted(folder.glob("*.eaf")) if share else ():
        tree = ElementTree.parse(path)
        times = {slot.get("TIME_SLOT_ID"): int(slot.get("TIME_VALUE", 0)) / 1000 for slot in tree.iter("TIME_SLOT")}
        starts = {e.get("ANNOTATION_ID"): times[e.get("TIME_SLOT_REF1")] for e in tree.iter("ALIGNABLE_ANNOTATION")}
        annotations = tree.findall(f"TIER[@TIER_ID='{tier}']/ANNOTATION/*")
        chosen = rng.sample(annotations, round(share * len(annotations)))
        texts = [each[0].text for each in chosen]
        for each, text in zip(chosen, texts[1:] + texts[:1], strict=True):
            if text != each[0].text:
                wrong.add((path.stem, starts[each.get("ANNOTATION_REF", each.get("ANNOTATION_ID"))]))
            each[0].text = text
        tree.write(path, "utf-8", xml_declaration=True)
    return wrong


def _first(data: DataDir, minutes: float) -> DataDir:
    totals = itertools.accumulate(utterance.duration for utterance in data)
    return data.subset(utterance for utterance, total in zip(data, totals, strict=True) if total <= 60 * minutes)


def _write_files(data: DataDir, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, own in data.by_recording().items():
        sound = folder / f"{name}.wav"
        sound.symlink_to(data.recordings[name])
        write_lines(sound.with_suffix(".eaf"), eaf_lines([_tier(own)], sound, folder))


def _tier(utterances: Sequence[Utterance]) -> Tier:
    return Tier("speech", [Annotation(*u.span, u.text or "") for u in utterances], type="utterance")


def _errors(corpus: Corpus, work: Path, minutes: float, with_asr: bool) -> Iterator[list[Any]]:
    """Both recipes get the same utterances, and are tested on the test set's own."""
    data = _first(DataDir.read(work / "train" / "said"), minutes)
    name = f"minutes{minutes:g}"
    _write_files(data, work / name)
    data.write(work / f"{name}_data")
    runs: dict[str, list[object]] = {"main": ["--videos", work / name]}
    if with_asr:
        only_the_model = "--rungs", "sat", "--adaptation", "false", "--beams", "none"
        runs["asr"] = ["--recipe", "asr", "--train", work / f"{name}_data", *only_the_model]
    for recipe, options in runs.items():
        out = work / f"{name}_{recipe}"
        seconds = _run(*options, "--test", work / "test" / "said", "--lang", corpus.lang, "--work", out)
        row = next(row for row in read_json(out / "results.json").values() if row.get("in_model"))
        yield [data.duration / 60, recipe, row["wer"], tuple(row["interval"]), row["cer"], seconds / 60]


def _run(*options: object) -> float:
    return measure(ROOT / "run.sh", *options, timeout=_LONGEST_RUN).seconds


if __name__ == "__main__":
    run(main)
