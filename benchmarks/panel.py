#!/usr/bin/env python3
"""The main job on each corpus of the panel, and the errors of `tickerasr transcribe` on its whole test recordings.

docs/accuracy.md lists the corpora. A run that WORK has already is not timed again. To try a change of the recogniser,
give `./run.sh --stage 7` a copy of that run, which has its harvest and its encoded sound, and name its model/ here.

example: benchmarks/panel.py --effort normal quick --beside ../release --peer peer/bin/python work/panel killkan
"""

import argparse
import json
import shutil
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from bulletin_sets import ROOT
from corpora import Corpus, read_corpus
from field import harvest_figures, language_of
from measure import measure
from programmes import write_part

from tickerasr.cli.script import Parser, run
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, write_json
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.lattice import wer
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.progress import warn
from tickerasr.runs.effort import Effort
from tickerasr.runs.report.tables import table

_LONGEST_RUN = 6 * 3600  # seconds
_COLUMNS = "WER %", "its interval", "CER %", "its interval ", "stated CER %", "harvested %", "minutes", "peak GB"


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.add_argument("corpora", nargs="+", type=Path, metavar="CORPUS")
    parser.add_argument("--effort", nargs="*", type=Effort, default=[Effort.NORMAL], help="the levels to run")
    parser.add_argument("--tuning", action="store_true", help="score the tuning recordings, and leave the test alone")
    parser.add_argument("--all", action="store_true", help="train on all of Mboshi and Breton, not on 100 minutes")
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT", help="another version, to run and score likewise")
    parser.add_argument("--model", type=Path, action="append", default=[], help="another model/ to score")
    parser.add_argument("--peer", metavar="PYTHON", help="that can run tuned_whisper.py, for as long as the first run")
    parser.add_argument("--peer-model", default="openai/whisper-base", help="the Whisper that it tunes")
    args = parser.parse_args()
    rows = []
    for folder in args.corpora:
        corpus = read_corpus(folder, args.all)
        work = args.work.absolute() / (corpus.name.lower() + "_all" * args.all)
        rows += [[corpus.name, name, *map(figures.get, _COLUMNS)] for name, figures in _measured(corpus, work, args)]
    print(table(["language", "recogniser", *_COLUMNS], rows))


def _measured(corpus: Corpus, work: Path, args: argparse.Namespace) -> Iterator[tuple[str, dict[str, Any]]]:
    part = "tuning" if args.tuning else "test"
    for name in ("train", part):
        write_part(getattr(corpus, name), work / name)
    said = DataDir.read(work / part / "said")
    given = ["--videos", work / "train" / "recordings", "--lang", corpus.lang]
    runs = {str(effort): (ROOT, partial(_cost_at, effort, given, work)) for effort in args.effort}
    if args.beside:
        runs["beside"] = args.beside.absolute(), partial(_cost_of, args.beside.absolute(), given, work / "beside")
    minutes = []
    for name, (checkout, run_it) in runs.items():
        try:
            cost = run_it()
        except TickerAsrError as error:
            warn(f"{corpus.name}, {name}: {error}")
            yield name, {}
            continue
        minutes.append(cost["minutes"])
        language = language_of(work / name, corpus.lang)
        stated = next(row for row in read_json(work / name / "results.json").values() if row.get("in_model"))
        harvest = harvest_figures(work / "train", work / name / "data" / "harvested", language)
        record = work / f"{name}_{part}.json"
        if not record.exists():
            write_json(record, heard_by(checkout, work / name / "model", said))
        yield name, cost | harvest | errors_of(said, read_json(record), language) | {"stated CER %": stated["cer"]}
    language = language_of(work / next(iter(runs), "normal"), corpus.lang)
    for model in args.model:
        yield str(model), errors_of(said, heard_by(ROOT, model, said), language)
    if args.peer and minutes:
        options = ["--model", args.peer_model, "--minutes", minutes[0], work / "train" / "shown", work / part / "said"]
        heard = measure(args.peer, Path(__file__).with_name("tuned_whisper.py"), *options, timeout=_LONGEST_RUN)
        texts = json.loads(heard.output)
        write_json(work / f"peer_{part}.json", texts)
        cost = {"minutes": minutes[0], "peak GB": heard.gigabytes}
        yield f"{args.peer_model}, tuned", cost | errors_of(said, texts, language)


def _cost_at(effort: Effort, options: list[object], work: Path) -> dict[str, float]:
    """The levels differ only in the last stage, so each starts from a copy of one run of the others."""
    before = _cost_of(ROOT, [*options, "--stop-stage", 6], work / "harvest")
    if not (work / effort).exists():
        shutil.copytree(work / "harvest", work / effort, symlinks=True)
    last = _cost_of(ROOT, [*options, "--stage", 7, "--effort", effort], work / effort)
    return {"minutes": before["minutes"] + last["minutes"], "peak GB": max(before["peak GB"], last["peak GB"])}


def _cost_of(checkout: Path, options: list[object], work: Path) -> dict[str, float]:
    record = work.with_name(f"{work.name}.json")
    if not record.exists():
        cost = measure(checkout / "run.sh", *options, "--work", work, timeout=_LONGEST_RUN)
        write_json(record, {"minutes": cost.seconds / 60, "peak GB": cost.gigabytes})
    return dict(read_json(record))


def heard_by(checkout: Path, model: Path, said: DataDir) -> dict[str, str]:
    """Each word goes to the clip that is nearest in time, so that there are clips to resample."""
    heard: dict[str, list[str]] = {clip.id: [] for clip in said}
    command = checkout / ".venv" / "bin" / "tickerasr", "transcribe", "--format", "json", "--model", model
    for name, clips in said.by_recording().items():
        starts, ends = np.array([clip.span for clip in clips]).T
        for word in json.loads(measure(*command, said.recordings[name]).output)["words"]:
            middle = (word["start"] + word["end"]) / 2
            heard[clips[int(np.maximum(starts - middle, middle - ends).argmin())].id].append(word["text"])
    return {key: " ".join(words) for key, words in heard.items()}


def errors_of(said: DataDir, heard: Mapping[str, str], language: Language) -> dict[str, Any]:
    to_words = normaliser(language).words
    words = {clip.id: to_words(clip.text or "") for clip in said}, {key: to_words(text) for key, text in heard.items()}
    figures: list[object] = []
    for references, hypotheses in (words, map(wer.as_characters, words)):
        errors = wer.errors_by_utterance(references, hypotheses).values()
        figures += [sum(errors, wer.Errors()).rate, wer.bootstrap_interval(errors)]
    return dict(zip(_COLUMNS, figures, strict=False))


if __name__ == "__main__":
    run(main)
