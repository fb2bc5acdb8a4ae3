"""Reading every recording's tickers, captions and subtitles into one data directory of stories."""

from collections import Counter
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, read_lines, tier_patterns, write_json
from tickerasr.harvest.pictures import has_text_in_pictures
from tickerasr.harvest.problems import Lack, lack_of, problem_of
from tickerasr.harvest.reading import read_crawl, read_source
from tickerasr.harvest.sources import ANNOTATORS, MACHINE_WRITTEN, other_stories, searched_pictures
from tickerasr.harvest.teaching import prepare_reader
from tickerasr.harvest.videos import NoUsableFileError, for_each_video, write_stories
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.languages.language import Language
from tickerasr.media.folders import files_in, is_sound_file, listable
from tickerasr.media.options import MediaOptions, picture_signature
from tickerasr.media.recordings import recordings_in
from tickerasr.media.subtitles.tracks import files_beside, files_of, has_picture_subtitles
from tickerasr.pictures.reading.options import ReadOptions, SeedRequest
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


def read_text(videos: Path, work: Path, request: SeedRequest) -> None:
    """Write data/read. The recordings that have no text are named: they are untranscribed speech."""
    glyphs, text, readings = (work / "exp" / name for name in ("glyphs", "text", "readings"))
    language, compute = request.language, request.compute
    _read_captions(videos, work, request)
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


def _read_captions(videos: Path, work: Path, request: SeedRequest) -> None:
    """Into exp/text/captions/NAME and exp/text/subtitles/NAME. What needs no reader comes first, to shape that."""
    strips, glyphs, out = (work / "exp" / name for name in ("strips", "glyphs", "text"))
    language, compute = request.language, request.compute
    options = ReadOptions.load()
    paths = recordings_in(videos, strips).paths
    lacks = {name: lack_of(strips / name) for name in paths}
    # The search of the pictures has named those that can't be used.
    paths = {name: path for name, path in paths.items() if lacks[name] or not problem_of(strips / name)}
    if not paths:
        raise TickerAsrError(f"{videos}: no file in it can be used. Stage 1 says why.")
    besides = {name: [file for track in files_beside(path) for file in files_of(track)] for name, path in paths.items()}
    owned = {file for files in besides.values() for file in files}

    def read(keys: list[str], reader: str) -> dict[str, Path]:
        tasks = {}
        for key in keys:
            source, _, name = key.partition("/")
            found = (strips / name).absolute()
            settings: list[object] = [options, reader, compute.choice.name, picture_signature()]
            if source == "subtitles":
                names = [each.name for each in besides[name]]
                settings.append([MediaOptions.current().subtitle_track, names, *tier_patterns()])
            inputs = [paths[name], language.path, *(besides[name] if source == "subtitles" else [found])]
            arguments = paths[name].absolute(), source, found, glyphs.absolute(), language, options, compute
            tasks[key] = (Step(out / key, inputs, settings, method="read_captions"), *arguments)
        named = {key: paths[key.partition("/")[2]] for key in tasks}
        return for_each_video(read_source, tasks, named, "reading captions and subtitles", compute.jobs)

    if strays := [
        path for path in files_in(videos, ANNOTATION_SUFFIXES) if path.absolute() not in owned and path != videos
    ]:
        warn(
            f"no recording was found for {some_names(strays)}. "
            "Put each annotation file beside its recording, under the same name."
        )
    unsearched = {
        name for name, path in paths.items() if is_sound_file(path) or lacks[name] in (Lack.PICTURE, Lack.SEARCH)
    }
    sources = {name: ("subtitles",) if name in unsearched else ("captions", "subtitles") for name in paths}
    keys = [f"{source}/{name}" for name in paths for source in sources[name]]
    needs_reader = has_text_in_pictures(strips)
    texts = [f"subtitles/{name}" for name, path in paths.items() if not (needs_reader and has_picture_subtitles(path))]
    done = read(texts, "")
    if needs_reader:
        prepare_reader(request, list(done.values()), work)
    done |= read(sorted(set(keys).difference(texts)), digest(glyphs))
    usable = [key for key in keys if key in done]
    recordings = {name: listable(path, out / ".links" / name) for name, path in paths.items()}
    step = Step(out / "videos", [], [recordings, usable], method="read_captions")
    if not step.is_current(quietly=True):
        with step.building(logged=False) as draft:
            write_json(draft / "videos.json", {"recordings": recordings, "read": usable})
