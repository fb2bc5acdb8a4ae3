"""One corpus of several: the annotations that fit, what was harvested from other text, and what was added."""

import shutil
from pathlib import Path

from tickerasr.files import read_json, read_lines, write_json, write_lines
from tickerasr.harvest.corpus import Corpus
from tickerasr.harvest.outcome import estimated_error
from tickerasr.harvest.sounds import REPEATS
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.work.step import Step


def join_corpora(checked: Path, harvest: Corpus | None, out: Corpus) -> None:
    """No recording is in both. Every annotation counts as said word for word."""
    for at, folder in enumerate(out):
        parts = [checked, *filter(None, [harvest and harvest[at]])]
        step = Step(folder, parts, method="join_corpora") if folder else None
        if step and not step.is_current(quietly=at > 0):
            with step.building() as draft:
                join(parts, draft, with_accounts=folder == out.whole)


def join(parts: list[Path], out: Path, *, with_accounts: bool) -> None:
    corpora = list(map(DataDir.read_if_any, parts))
    utterances = sorted((utterance for corpus in corpora for utterance in corpus), key=lambda u: u.id)
    joined = DataDir(utterances, {name: sound for corpus in corpora for name, sound in corpus.recordings.items()})
    if utterances:
        joined.write(out)
    write_lines(out / "unmatched", sorted(name for part in parts for name in read_lines(part / "unmatched")))
    results = [read_json(part / "result.json") for part in parts]
    searched = sum(each["minutes"] / each["yield"] for each in results if each["yield"])
    minutes = joined.duration / 60
    result = {"minutes": round(minutes, 2), "yield": round(min(minutes / (searched or 1), 100), 2)}
    if all("estimated_error" in each for each in results):
        result["estimated_error"] = estimated_error(utterances)
    write_json(out / "result.json", result)
    if not with_accounts:
        return
    write_table(out / "dropped", {key: row for part in parts for key, row in read_table(part / "dropped").items()})
    timelines = (read_json(part / "timeline.json") for part in parts)
    write_json(out / "timeline.json", {name: own for each in timelines for name, own in each.items()})
    yields: dict[str, dict[str, float]] = {}
    for source, figures in (item for part in parts for item in read_json(part / "sources.json").items()):
        yields[source] = {name: round(yields.get(source, {}).get(name, 0) + figures[name], 4) for name in figures}
    write_json(out / "sources.json", yields)
    if (parts[-1] / REPEATS).exists():
        shutil.copyfile(parts[-1] / REPEATS, out / REPEATS)
