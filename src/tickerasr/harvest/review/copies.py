"""The second copy of the answers, in the user's data directory, where it outlasts the work directory."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from tickerasr.harvest.review.answers import Answer, Sounds, answers_path, append, latest, read_history
from tickerasr.progress import tell, warn

_LONGEST_NAME = 40  # letters


def copies_folder(language: str) -> Path:
    """It has a file for each recording, named after it and its length."""
    shared = os.environ.get("XDG_DATA_HOME", "")
    home = shared if os.path.isabs(shared) else os.path.expanduser("~/.local/share")
    return Path(home) / "tickerasr" / "answers" / _as_name(language)


def keep_copies(answers: Iterable[Answer], language: str) -> None:
    """Add those of this language that the copy lacks. The work directory has them, so a failure only warns."""
    folder = copies_folder(language)
    by_length: dict[int, list[Answer]] = {}
    for answer in answers:
        if answer.language in ("", language):
            by_length.setdefault(answer.length, []).append(replace(answer, language=language))
    try:
        for length, own in by_length.items():
            folder.mkdir(0o700, parents=True, exist_ok=True)
            kept = set(map(_content, _copies(folder, {length})))
            for answer in (answer for answer in own if _content(answer) not in kept):
                append([answer], folder / f"{_as_name(answer.clip.recording)}-{length}.jsonl")
    except OSError as error:
        warn(
            f"{folder}: the review's answers can't have their second copy there ({error.strerror}). "
            "Keep a copy of review/answers.jsonl yourself, or set XDG_DATA_HOME to a folder that can be written."
        )


def synchronise(work: Path, sounds: Sounds, language: str) -> None:
    """Copy the work directory's answers, and give it those about its sound that it lacks."""
    path = answers_path(work)
    own = read_history(path)
    keep_copies(own, language)
    folder = copies_folder(language)
    # A line that was edited by hand keeps its time, and must not give way to its copy.
    known = {(answer.subject, answer.time) for answer in own if answer.language in ("", language)}
    copies = sounds.located(_copies(folder, set(sounds.by_length)), language)
    found = [answer for answer in copies if (answer.subject, answer.time) not in known]
    append(found, path)
    if found:
        tell(f"Found {len(latest(found))} answers of an earlier review of this sound in {folder}. They are used.")


def _copies(folder: Path, lengths: set[int]) -> list[Answer]:
    endings = set(map(str, lengths))
    paths = sorted(folder.glob("*.jsonl")) if os.path.isdir(folder) else []
    return [answer for path in paths if path.stem.rpartition("-")[2] in endings for answer in read_history(path)]


def _content(answer: Answer) -> tuple:
    return answer.subject, answer.time, answer.verdict, answer.text


def _as_name(text: str) -> str:
    return re.sub(r"[^\w-]", "_", text)[:_LONGEST_NAME]
