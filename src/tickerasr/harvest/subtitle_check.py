"""Whether a video's subtitles are what is said, so that its picture need not be searched. The sound decides.

No model exists yet, so a synthetic voice reads some of them. In doubt the picture is searched, which only costs time.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from pathlib import Path

from tickerasr.files import read_json, read_lines, write_json, write_lines
from tickerasr.harvest.loose import Line
from tickerasr.harvest.placing import Passage, Placer, coarse_to_fine, passages_of
from tickerasr.harvest.sounds import SURVEYS, speech_in, survey_sounds
from tickerasr.harvest.videos import NoUsableFileError, extract_sounds, for_each_video
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.folders import is_sound_file
from tickerasr.media.options import MediaOptions, picture_signature
from tickerasr.media.subtitles.choosing import has_annotations, written_subtitles
from tickerasr.media.subtitles.tracks import files_beside, files_of
from tickerasr.speech.synthetic.voice import voices_for
from tickerasr.timed.spans import Span
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step

_CUES = "cues.json"
_COVERED = 0.75  # of the speech, beside which subtitles must be on screen
_SEARCHED = 45.0  # seconds either side of a subtitle
_LATEST = 6.0  # seconds between a subtitle and its speech. Text that isn't said is placed anywhere in the search
_TRIED = 30  # passages
_FOUND = 4  # of those, or a third of fewer, show that the subtitles are said


def with_spoken_subtitles(paths: Mapping[str, Path], work: Path, language: Language, jobs: Jobs) -> set[str]:
    strips = work / "exp" / "strips"
    # Release 0.3 listed those whose subtitles its harvest had found wanting.
    wanting = set(read_lines(strips / "to-search")) if (strips / "to-search").exists() else set()
    videos = {name: path for name, path in paths.items() if name not in wanting and not is_sound_file(path)}
    annotated = {name for name, path in videos.items() if has_annotations(path, language)}
    videos = {name: path for name, path in videos.items() if name not in annotated}
    listed = _list_cues(videos, strips / "has-subtitles", language, jobs)
    try:
        sounds = extract_sounds({name: paths[name] for name in listed}, work / "audio", language, jobs)
        surveys = survey_sounds(sounds, work / "audio" / SURVEYS, jobs)
    except NoUsableFileError:  # each has been named
        return annotated
    tasks = {}
    for name, survey in surveys.items():
        inputs = [path.absolute() for path in (listed[name], sounds[name], survey)]
        step = Step(strips / "subtitles-said" / name, [*inputs, language.path], method="check_subtitles")
        tasks[name] = step, *inputs, language
    checked = for_each_video(_check, tasks, paths, "listening for the subtitles", jobs)
    return annotated | {name for name, folder in checked.items() if (folder / "yes").exists()}


def _list_cues(videos: Mapping[str, Path], out: Path, language: Language, jobs: Jobs) -> dict[str, Path]:
    tasks = {}
    for name, path in videos.items():
        beside = [file for track in files_beside(path) for file in files_of(track)]
        settings = [picture_signature(), MediaOptions.current().subtitle_track, [each.name for each in beside]]
        step = Step(out / name, [path, language.path, *beside], settings, method="look_for_subtitles")
        tasks[name] = step, path.absolute(), language
    folders = for_each_video(_write_cues, tasks, videos, "looking for subtitles", jobs)
    return {name: folder / _CUES for name, folder in folders.items() if (folder / _CUES).exists()}


def _write_cues(draft: Path, path: Path, language: Language) -> list[str]:
    if cues := written_subtitles(path, language):
        write_json(draft / _CUES, cues)
    return []


def _check(draft: Path, cues: Path, sound: Path, survey: Path, language: Language) -> list[str]:
    to_words = normaliser(language).words
    lines = [Line(to_words(" ".join(text)), [Span(start, end)], "subtitles") for start, end, text in read_json(cues)]
    if are_spoken(lines, sound, speech_in(survey), language):
        write_lines(draft / "yes", [])
    return []


def are_spoken(lines: Sequence[Line], sound: Path, speech: Sequence[Span], language: Language) -> bool:
    passages = passages_of(lines)
    if not passages or _covered_share(speech, [line.showings[0] for line in lines]) < _COVERED:
        return False
    tried = [passages[at] for at in itertools.islice(coarse_to_fine(len(passages)), _TRIED)]
    needed = min(_FOUND, math.ceil(len(tried) / 3))
    for placer in (Placer(sound, voice) for voice in voices_for(language)):
        found = (passage for passage in tried if _is_said_as_shown(passage, placer))
        if len(list(itertools.islice(found, needed))) == needed:
            return True
    return False


def _covered_share(speech: Sequence[Span], showings: Sequence[Span]) -> float:
    """By whole seconds."""
    spoken = {second for start, end in speech for second in range(int(start), math.ceil(end))}
    shown = {second for start, end in showings for second in range(int(start - _LATEST / 2), int(end + _LATEST / 2))}
    return len(spoken & shown) / max(len(spoken), 1)


def _is_said_as_shown(passage: Passage, placer: Placer) -> bool:
    (shown,) = passage.showings
    placed = placer.place(passage.words, Span(shown.start - _SEARCHED, shown.end + _SEARCHED))
    return placed is not None and abs(placed.span.start - shown.start) <= _LATEST
