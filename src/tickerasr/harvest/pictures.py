"""Searching the pictures of a run's recordings for tickers and captions, in a step for each."""

from collections.abc import Collection, Mapping
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.harvest.problems import Lack, lack_of, write_problem
from tickerasr.harvest.subtitle_check import with_spoken_subtitles
from tickerasr.harvest.videos import for_each_video
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.languages.language import Language
from tickerasr.media.folders import is_sound_file, listable
from tickerasr.media.options import picture_signature
from tickerasr.media.probe import probe
from tickerasr.media.recordings import recordings_in
from tickerasr.media.subtitles.tracks import has_picture_subtitles
from tickerasr.pictures.captions.scan import LISTING, read_caption_lines
from tickerasr.pictures.reading.picture_search import search_picture
from tickerasr.pictures.ticker.pieces import as_utterances, read_pieces
from tickerasr.pictures.ticker.scan import TickerOptions
from tickerasr.progress import say, some_names, tell_once
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step

_SOUND_ONLY = "sound-only"  # it lies among the recordings' folders, whose ids have no hyphen


def search_pictures(videos: Path, work: Path, jobs: Jobs, unless_subtitled: Language | None) -> None:
    """Each crawl is stitched into exp/strips/NAME, and data/ticker lists their pieces.

    A video that is corrupt or has no sound is named and skipped. Sound files are only checked.
    """
    strips = work / "exp" / "strips"
    options = TickerOptions.load()
    paths, copies = recordings_in(videos, strips)
    if copies:
        tell_once(f"Left out, as a file of the same name is taken for the same recording: {some_names(copies)}.")
    subtitled: Collection[str] = ()
    if unless_subtitled and not options.band:
        subtitled = with_spoken_subtitles(paths, work, unless_subtitled, jobs)
    if subtitled:
        tell_once(
            f"The pictures of {len(subtitled)} of {len(paths)} recordings are not searched, as their subtitles are "
            "what is said. --search-pictures always searches them all."
        )
    tasks = {}
    for name, path in paths.items():
        if name in subtitled:
            step = Step(strips / name, [], Lack.SEARCH, method="stitch_tickers")
        else:
            step = Step(strips / name, [path], [options, picture_signature(), "captions"], method="stitch_tickers")
        tasks[name] = step, path.absolute(), options, name in subtitled
    folders = for_each_video(_search, tasks, paths, "searching pictures", jobs, excused=list(Lack))
    lacks = {path: lack_of(strips / name) for name, path in paths.items()}
    has_text = bool(folders) or any(_may_have_captions(strips / name) for name in paths)
    if has_text or any(has_picture_subtitles(path) for path, lack in lacks.items() if lack):
        (strips / _SOUND_ONLY).unlink(missing_ok=True)
    else:
        write_lines(strips / _SOUND_ONLY, [])
    if not folders and not {Lack.TICKER, Lack.SEARCH}.intersection(lacks.values()):
        say(f"{videos}: holds only sound, so there is no picture to search.")
    recordings = {name: listable(paths[name], strips / ".links" / name) for name in folders}
    _list_pieces(folders, recordings, work / "data" / "ticker")


def has_text_in_pictures(strips: Path) -> bool:
    """Whether a reader is needed: for tickers, for captions, or for subtitles that are pictures."""
    return not (strips / _SOUND_ONLY).exists()


def _search(draft: Path, path: Path, options: TickerOptions, is_subtitled: bool) -> list[str]:
    info = probe(path)
    if not info.has_audio:
        raise TickerAsrError("it has no sound track, so there is no speech to learn from.")
    if is_sound_file(path) or not info.has_video:
        write_problem(draft, "it has no picture, so it has no ticker.", Lack.PICTURE)
        return []
    if is_subtitled:
        write_problem(draft, "it has subtitles, so its picture was not searched.", Lack.SEARCH)
        return []
    damage = search_picture(path, ["crawl", "captions"], options, draft)
    if not read_pieces(draft):
        write_problem(draft, "no ticker was found in it. If it has one, set --band in conf/ticker.conf.", Lack.TICKER)
    return [f"{damage}. The rest was searched."] if damage else []


def _may_have_captions(folder: Path) -> bool:
    return lack_of(folder) == Lack.TICKER and (not (folder / LISTING).exists() or bool(read_caption_lines(folder)))


def _list_pieces(folders: Mapping[str, Path], recordings: dict[str, str], out: Path) -> None:
    step = Step(out, folders.values(), recordings, method="stitch_tickers")
    if step.is_current():
        return
    utterances = [u for name, folder in folders.items() for u in as_utterances(name, read_pieces(folder))]
    with step.building() as draft:
        if utterances:
            DataDir(utterances, recordings).write(draft)
            say(f"{out}: {len(utterances)} pieces of text from {len(folders)} videos")
