"""Work done video by video, each in a step of its own: adding a video redoes no other, and a bad one stops none."""

import traceback
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, read_lines, write_json, write_lines
from tickerasr.harvest.problems import Lack, lack_of, problem_of, write_problem
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.languages.language import Language
from tickerasr.media.audio import RATE, audio_blocks, write_wav
from tickerasr.media.options import sound_signature
from tickerasr.media.sound import Remarks
from tickerasr.media.tracks import language_codes
from tickerasr.progress import Remark, tell_by_kind
from tickerasr.timed.stories import Story
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.jobs.task import may_pass
from tickerasr.work.step import Step

_CRASH = "traceback"


class NoUsableFileError(TickerAsrError):
    pass


def for_each_video(
    function: Callable[..., Sequence[str]],
    work: Mapping[str, tuple],
    paths: Mapping[str, object],
    label: str,
    jobs: Jobs,
    excused: Collection[Lack] = (),
    part: str = "",
) -> dict[str, Path]:
    """Call `function(draft, *rest)` for each (step, *rest) that is stale. Returns the folders of the usable videos.

    The function returns warnings, and may leave other things to say in draft/notes. If it raises, the video is
    skipped, then and in later runs until it changes. That passes unremarked if what it lacks is `excused`.
    Where the rest of a video is still of use, `part` names what is lost.
    """
    stale = [(function, *arguments) for arguments in work.values() if _is_stale(arguments[0])]
    if stale:
        jobs.run(_do, stale, stale[0][1].out.parent / "log" / "video", label)
    usable = {}
    problems = []
    remarks = []
    for name, (step, *_) in work.items():
        problem = problem_of(step.out)
        path = str(paths[name])
        if problem and lack_of(step.out) not in excused:
            cause = problem.removeprefix(f"{Path(path).absolute()}: ")  # or the file would be named twice
            message = f"{path}: its {part} gave no text: {cause}" if part else f"skipping {path}: {cause}"
            remarks.append(Remark(path, f"warning: {message}"))
        for kind, opening in {"notes": "", "warnings": "warning: "}.items():
            lines = read_lines(step.out / kind) if (step.out / kind).exists() else ()
            remarks += [Remark(path, f"{opening}{path}: {line}") for line in lines]
        if problem:
            problems.append(problem)
        else:
            usable[name] = step.out
    tell_by_kind(remarks)
    if problems and not usable and not any(lack_of(step.out) in excused for step, *_ in work.values()):
        raise NoUsableFileError(
            f"No file can be used, of {len(work)}. The warnings above say why; first of all, {problems[0]}"
        )
    return usable


def _is_stale(step: Step) -> bool:
    """A fault of ours may have been mended since."""
    return not step.is_current(quietly=True) or (step.out / _CRASH).exists()


def _do(function: Callable[..., Sequence[str]], step: Step, *arguments: object) -> None:
    with step.building() as draft:
        try:
            write_lines(draft / "warnings", function(draft, *arguments))
        except OSError:  # not the video's fault
            raise
        except TickerAsrError as error:
            if may_pass(error):
                raise
            write_problem(draft, str(error))
        except Exception as error:
            write_lines(draft / _CRASH, traceback.format_exc().splitlines())
            cause = f"tickerasr failed on it ({type(error).__name__})"
            write_problem(draft, f"{cause}. Please report this, with {step.out / _CRASH}.")


def extract_sounds(paths: Mapping[str, Path], audio: Path, language: Language | None, jobs: Jobs) -> dict[str, Path]:
    """Each usable recording's sound, as audio/NAME/sound.wav. `language` helps to choose among several tracks."""
    settings = [sound_signature(), language_codes(language)]
    steps = {name: Step(audio / name, [path], settings, method="extract_sound") for name, path in paths.items()}
    work = {name: (steps[name], path.absolute(), language) for name, path in paths.items()}
    folders = for_each_video(_extract_sound, work, paths, "extracting sound", jobs)
    return {name: folder / "sound.wav" for name, folder in folders.items()}


def _extract_sound(draft: Path, path: Path, language: Language | None) -> list[str]:
    remarks = Remarks()
    write_wav(draft / "sound.wav", audio_blocks(path, RATE, language, remarks))
    write_lines(draft / "notes", remarks.notes)
    return remarks.warnings


def write_stories(stories: Mapping[str, Sequence[Story]], recordings: Mapping[str, str], folder: Path) -> None:
    """A data directory of stories as shown. Beside Kaldi's files it has utt2band, utt2source and stories.json."""
    named = {f"{name}-{at:04d}": (name, story) for name, each in stories.items() for at, story in enumerate(each, 1)}
    utterances = [
        Utterance(key, name, name, s.start, max(s.end, s.start + 0.01), s.text) for key, (name, s) in named.items()
    ]
    DataDir(utterances, dict(recordings)).write(folder)
    write_table(folder / "utt2band", {key: story.band for key, (_, story) in named.items()})
    write_table(folder / "utt2source", {key: story.source for key, (_, story) in named.items()})
    write_json(folder / "stories.json", {key: story.to_json() for key, (_, story) in named.items()})


def read_sources_of(folder: Path) -> dict[str, str]:
    """Each story's. A directory of the first release has only crawls."""
    path = folder / "utt2source"
    return read_table(path) if path.exists() else dict.fromkeys(read_table(folder / "utt2band"), "crawl")


def read_stories(folder: Path) -> dict[str, Story]:
    return {key: Story.from_json(record) for key, record in read_json(folder / "stories.json").items()}
