"""Reading every recording's tickers, captions and subtitles into one data directory of stories."""

from collections import Counter
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, read_lines, tier_patterns, write_json
from tickerasr.harvest.problems import Lack, lack_of, problem_of
from tickerasr.harvest.reading import read_crawl, read_source
from tickerasr.harvest.sources import ANNOTATORS, MACHINE_WRITTEN, other_stories, searched_pictures
from tickerasr.harvest.videos import NoUsableFileError, for_each_video, write_stories
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.languages.language import Language
from tickerasr.media.folders import files_in, is_sound_file, listable
from tickerasr.media.options import MediaOptions, picture_signature
from tickerasr.media.recordings import recordings_in
from tickerasr.media.subtitles.tracks import files_beside, files_of
from tickerasr.pictures.reading.options import ReadOptions
from tickerasr.pictures.ticker.pieces import strip_folders
from tickerasr.progress import say, some_names, tell_once, warn
from tickerasr.timed.annotations.files import ANNOTATION_SUFFIXES
from tickerasr.timed.stories import Story
from tickerasr.work.step import Step, digest

_NO_TEXT = (
    "No video has any text: no ticker was found, and no captions or subtitles. Try one with "
    "`tickerasr read --kind all`. If it has a ticker, set --band in conf/ticker.conf. "
    "Subtitles go beside their recording, as NAME.srt."
)
_NO_SUBTITLES = (
    "No recording has any text, and a recogniser can't be learnt from sound alone. Put subtitles or annotations "
    "beside some of them, as NAME.srt or NAME.eaf beside NAME.mp3. For text that has no times, use --recipe loose_text."
)


def read_text(videos: Path, work: Path, language: Language, compute: Compute) -> None:
    """Write data/read. The recordings that have no text are named: they are untranscribed speech."""
    strips, glyphs, text, readings = (work / "exp" / name for name in ("strips", "glyphs", "text", "readings"))
    _read_captions(videos, strips, glyphs, language, text, compute)
    recordings, folders = other_stories(text)
    if (work / "data" / "ticker" / "wav.scp").exists():
        data = DataDir.read(work / "data" / "ticker")
        has_others = any(read_json(folder / "stories.json") for each in folders.values() for folder in each)
        for name, folder in _read_crawls(data, glyphs, language, readings, compute, is_needed=not has_others).items():
            folders[name] = [folder, *folders.get(name, ())]
        recordings |= data.recordings
    _gather(folders, recordings, searched_pictures(text), work / "data" / "read")


def _gather(folders: dict[str, list[Path]], recordings: dict[str, str], videos: set[str], out: Path) -> None:
    """`videos` are the recordings whose pictures were searched."""
    stories = {
        name: [Story.from_json(record) for folder in each for record in read_json(folder / "stories.json")]
        for name, each in folders.items()
    }
    textless = [name for name, each in stories.items() if not each]
    stories = {name: each for name, each in stories.items() if each}
    if not stories:
        raise TickerAsrError(_NO_TEXT if videos else _NO_SUBTITLES)
    if textless:
        tell_once(
            _untranscribed_note([recordings[name] for name in textless], has_pictures=not videos.isdisjoint(textless))
        )
    recordings = {name: recordings[name] for name in stories}
    marks = {name: folder / MACHINE_WRITTEN for name in stories for folder in folders[name]}
    marks = {name: mark for name, mark in marks.items() if mark.exists()}
    if marks:
        tell_once(
            f"A machine wrote the subtitles of {len(marks)} recordings, so those are not used for tuning or testing: "
            f"{some_names(recordings[name] for name in marks)}."
        )
    inputs = [folder / "stories.json" for name in stories for folder in folders[name]]
    credits = {name: path for name in stories for each in folders[name] if (path := each / ANNOTATORS).exists()}
    step = Step(out, [*inputs, *marks.values(), *credits.values()], recordings, method="read_tickers")
    if step.is_current():
        return
    with step.building() as draft:
        write_stories(stories, recordings, draft)
        if credits:
            write_json(draft / ANNOTATORS, {name: read_json(path) for name, path in credits.items()})
        if marks:
            write_table(draft / MACHINE_WRITTEN, {name: next(read_lines(mark)) for name, mark in marks.items()})
    counts = Counter(story.source for each in stories.values() for story in each)
    kinds = ", ".join(f"{count} of {source}" for source, count in counts.items())
    origin = f"{len(stories)} {'videos' if videos.issuperset(stories) else 'recordings'}"
    say(f"{out}: {counts.total()} stories from {origin} ({kinds})")


def _untranscribed_note(paths: list[str], has_pictures: bool) -> str:
    cause = f"no {'ticker, captions or subtitles' if has_pictures else 'subtitles or annotations'} could be read"
    if len(paths) == 1:
        return f"{paths[0]}: {cause}, so it counts as untranscribed speech."
    return f"{len(paths)} recordings count as untranscribed speech, as {cause}: {some_names(paths)}."


def _read_crawls(
    data: DataDir, glyphs: Path, language: Language, readings: Path, compute: Compute, is_needed: bool
) -> dict[str, Path]:
    options = ReadOptions.load()
    settings = [options, digest(glyphs), compute.choice.name]
    shared = glyphs.absolute(), language, options, compute
    work = {
        name: (Step(readings / name, [folder], settings, method="read_tickers"), folder, *shared)
        for name, folder in strip_folders(data).items()
    }
    try:
        return for_each_video(read_crawl, work, data.recordings, "reading", compute.jobs, part="ticker")
    except NoUsableFileError:
        if is_needed:
            raise
        return {}


def _read_captions(videos: Path, strips: Path, glyphs: Path, language: Language, out: Path, compute: Compute) -> None:
    """The stories go to out/captions/NAME and out/subtitles/NAME. `glyphs` is opened only for text in pictures."""
    options = ReadOptions.load()
    paths = recordings_in(videos, strips).paths
    lacks = {name: lack_of(strips / name) for name in paths}
    # The search of the pictures has named those that can't be used.
    paths = {name: path for name, path in paths.items() if lacks[name] or not problem_of(strips / name)}
    if not paths:
        raise TickerAsrError(f"{videos}: no file in it can be used. Stage 1 says why.")
    settings = [options, digest(glyphs), compute.choice.name, picture_signature()]
    work = {}
    owned: set[Path] = set()
    for name, path in paths.items():
        found = (strips / name).absolute()
        beside = [file for track in files_beside(path) for file in files_of(track)]
        owned.update(beside)
        track = [MediaOptions.current().subtitle_track, [each.name for each in beside], *tier_patterns()]
        steps = {}
        if not is_sound_file(path) and lacks[name] not in (Lack.PICTURE, Lack.SEARCH):
            steps["captions"] = Step(
                out / "captions" / name, [path, language.path, found], settings, method="read_captions"
            )
        steps["subtitles"] = Step(
            out / "subtitles" / name, [path, language.path, *beside], [*settings, track], method="read_captions"
        )
        for source, step in steps.items():
            arguments = path.absolute(), source, found, glyphs.absolute(), language, options, compute
            work[f"{source}/{name}"] = (step, *arguments)
    if strays := [
        path for path in files_in(videos, ANNOTATION_SUFFIXES) if path.absolute() not in owned and path != videos
    ]:
        warn(
            f"no recording was found for {some_names(strays)}. "
            "Put each annotation file beside its recording, under the same name."
        )
    named = {key: paths[key.partition("/")[2]] for key in work}
    done = for_each_video(read_source, work, named, "reading captions and subtitles", compute.jobs)
    recordings = {name: listable(path, out / ".links" / name) for name, path in paths.items()}
    step = Step(out / "videos", [], [recordings, list(done)], method="read_captions")
    if not step.is_current(quietly=True):
        with step.building(logged=False) as draft:
            write_json(draft / "videos.json", {"recordings": recordings, "read": list(done)})
