"""The search of a recording's picture, as a step. Subtitles are cheaper, so a picture may wait for their verdict."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, write_lines
from tickerasr.harvest.problems import Lack, write_problem
from tickerasr.harvest.videos import for_each_video
from tickerasr.languages.language import Language
from tickerasr.media.folders import is_sound_file
from tickerasr.media.options import MediaOptions, picture_signature
from tickerasr.media.probe import probe
from tickerasr.media.subtitles.tracks import files_beside, files_of
from tickerasr.pictures.reading.picture_search import search_picture
from tickerasr.pictures.reading.subtitles import has_subtitles
from tickerasr.pictures.ticker.pieces import read_pieces
from tickerasr.pictures.ticker.scan import TickerOptions
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step

WAITING = "waiting-pictures"  # lists those that are left for their subtitles
_WANTED = "to-search"  # these three lie among the recordings' folders, whose ids have no hyphen
_SUBTITLED = "has-subtitles"


def search_video(draft: Path, path: Path, options: TickerOptions, sources: Sequence[str]) -> list[str]:
    """With no `sources`, it is only checked."""
    info = probe(path)
    if not info.has_audio:
        raise TickerAsrError("it has no sound track, so there is no speech to learn from.")
    if is_sound_file(path) or not info.has_video:
        write_problem(draft, "it has no picture, so it has no ticker.", Lack.PICTURE)
        return []
    if not sources:
        write_problem(draft, "it has subtitles, so its picture was not searched.", Lack.SEARCH)
        return []
    damage = search_picture(path, sources, options, draft)
    if not read_pieces(draft):
        write_problem(draft, "no ticker was found in it. If it has one, set --band in conf/ticker.conf.", Lack.TICKER)
    return [f"{damage}. The rest was searched."] if damage else []


def subtitled_videos(paths: Mapping[str, Path], strips: Path, language: Language, jobs: Jobs) -> set[str]:
    """Those that have subtitles in the language, which have not proved wanting."""
    wanted = _wanted(strips)
    work = {}
    for name, path in paths.items():
        if name not in wanted and not is_sound_file(path):
            beside = [file for track in files_beside(path) for file in files_of(track)]
            settings = [picture_signature(), MediaOptions.current().subtitle_track, [each.name for each in beside]]
            step = Step(
                strips / _SUBTITLED / name, [path, language.path, *beside], settings, method="look_for_subtitles"
            )
            work[name] = step, path.absolute(), language
    folders = for_each_video(_look_for_subtitles, work, paths, "looking for subtitles", jobs)
    return {name for name, folder in folders.items() if (folder / "yes").exists()}


def _look_for_subtitles(draft: Path, path: Path, language: Language) -> list[str]:
    if has_subtitles(path, language):
        write_lines(draft / "yes", [])
    return []


def _wanted(strips: Path) -> set[str]:
    return set(read_lines(strips / _WANTED)) if (strips / _WANTED).exists() else set()


def want_pictures(strips: Path, names: Sequence[str]) -> None:
    """Have these searched from now on."""
    write_lines(strips / _WANTED, sorted(_wanted(strips).union(names)))
