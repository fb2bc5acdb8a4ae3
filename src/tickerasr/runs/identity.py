"""Whose run a work directory holds, and in which language, so that another kind of run doesn't replace it."""

import ast
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, write_json
from tickerasr.harvest.run_language import language_of_run
from tickerasr.languages.language import Language, load_language
from tickerasr.media.folders import AUDIO_SUFFIXES, VIDEO_SUFFIXES
from tickerasr.work.outputs.moved import former_work
from tickerasr.work.outputs.stamps import STAMP, Stamp

MATERIALS = ("demonstration", "corpus", "own")  # each may replace those before it
_RECORD = ".run.json"
_MADE_HERE = ("audio", "clips", "corpus", "data", "exp", "found", "recordings", "rendered")


def claim(work: Path, material: str, lang: str) -> None:
    """Record what this run is of, or refuse it."""
    record = read_json(work / _RECORD) if (work / _RECORD).is_file() else {}
    former = record.get("material") or ("corpus" if _has_taken_recordings(work) else "demonstration")
    names = _names(_loaded(lang))
    if former != "demonstration" and any(steps_in(work, "audio", "data", "exp/strips")):
        if MATERIALS.index(material) < MATERIALS.index(former):
            what = "the demonstration" if material == "demonstration" else "a run on --corpus"
            raise TickerAsrError(
                f"{work}: holds a run on your recordings, which {what} would replace. To go on with that run, "
                f"give the options that it had. For {what}, add --work with another folder."
            )
        known = record.get("language") or _names(_loaded(record.get("lang", "")) or language_of_run(work)[0])
        if any(work.glob("data/*/text")) and _differ(known, names):
            raise TickerAsrError(
                f"{work}: holds a run in {known['name']}, which one in {names['name']} would replace. "
                "Check --lang, or add --work with another folder."
            )
    if names:
        record |= {"lang": lang, "language": names}
    write_json(work / _RECORD, record | {"material": material})


def material_of(work: Path) -> str:
    """One of MATERIALS, as the run has claimed it."""
    return str(read_json(work / _RECORD).get("material", "own")) if (work / _RECORD).is_file() else "own"


def steps_in(work: Path, *folders: str) -> Iterator[Path]:
    for top in folders:
        for parent, within, names in os.walk(work / top):
            within[:] = sorted(name for name in within if not name.startswith("."))
            if STAMP in names:
                yield Path(parent)


class Inputs:
    """The files that a work directory's steps took. Those of its own are where it is now."""

    def __init__(self, work: Path) -> None:
        self._work = work
        formers = (former_work(folder, work) for folder in steps_in(work, "data"))
        self._places = {work, *map(Path, filter(None, formers))}

    def of(self, folder: Path) -> dict[Path, str]:
        """With their digests."""
        stamp = Stamp.read(folder / STAMP) or Stamp()
        return {self._now(Path(ast.literal_eval(key))): known[-1] for key, known in stamp.files.items()}

    def _now(self, path: Path) -> Path:
        former = next((parent for parent in path.parents if parent in self._places), None)
        return self._work / path.relative_to(former) if former else path


def _has_taken_recordings(work: Path) -> bool:
    """Earlier releases kept no record. A demonstration makes its own recordings, though it may be given a test set."""
    inputs = Inputs(work)
    made = {work / name for name in _MADE_HERE}
    return any(
        path.suffix.lower().rstrip() in AUDIO_SUFFIXES | VIDEO_SUFFIXES or path.name in ("wav.scp", "slides.pdf")
        for folder in steps_in(work, "exp/strips", "audio", "corpus", "data")
        if {"test", "test-surveys"}.isdisjoint(folder.relative_to(work).parts)
        for path in inputs.of(folder)
        if made.isdisjoint(path.parents)
    )


def _loaded(lang: str) -> Language | None:
    with suppress(TickerAsrError):  # the first step to need it says why
        return load_language(lang) if lang else None
    return None


def _names(language: Language | None) -> dict[str, str]:
    """A user's file that has no base has no code."""
    if language is None:
        return {}
    is_built_in = language.path.parent == load_language("en").path.parent
    code = language.base or (language.code if is_built_in else "")
    return {"name": language.name, "code": code.partition("-")[0]}


def _differ(known: dict[str, str], given: dict[str, str]) -> bool:
    """A file of the user's may describe the language that a code stood for."""
    if not known or not given or known["name"].casefold() == given["name"].casefold():
        return False
    return known["code"] != given["code"] if known["code"] and given["code"] else known["code"] == given["code"]
