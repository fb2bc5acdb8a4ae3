"""The jobs that read one source of a recording's text: its crawl, its captions or its subtitles."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from tickerasr.errors import TickerAsrError, WorkerError
from tickerasr.files import read_json, write_json, write_lines
from tickerasr.harvest.sources import ANNOTATORS, MACHINE_WRITTEN
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.languages.language import Language
from tickerasr.media.subtitles.sentences import sentences_to_judge
from tickerasr.pictures.captions.scan import LISTING
from tickerasr.pictures.reading.glyph_model import AnyModel, GlyphModel
from tickerasr.pictures.reading.options import ReadOptions
from tickerasr.pictures.reading.picture_search import search_picture
from tickerasr.pictures.reading.video import read_bands
from tickerasr.pictures.reading.video_file import VideoText
from tickerasr.pictures.ticker.band import Band
from tickerasr.pictures.ticker.pieces import read_pieces
from tickerasr.pictures.ticker.scan import TickerOptions
from tickerasr.timed.stories import IN_DOUBT, Story, shown_together
from tickerasr.timed.words import Cue

_FEWEST_TO_JUDGE = 30  # letters


def read_crawl(
    draft: Path, strips: Path, glyphs: Path, language: Language, options: ReadOptions, compute: Compute
) -> list[str]:
    reading = read_bands(read_pieces(strips), GlyphModel.read(glyphs), language, options, [compute.engine])
    if not reading.stories:
        raise TickerAsrError(" ".join(reading.warnings) or "its ticker holds no words.")
    write_json(draft / "stories.json", [story.to_json() for story in reading.stories])
    return reading.warnings


def read_source(
    draft: Path,
    path: Path,
    source: str,
    strips: Path | None,
    glyphs: Path,
    language: Language,
    options: ReadOptions,
    compute: Compute,
) -> list[str]:
    """Write stories.json, a sentence a story. A source that can't be read is named, and leaves the others alone."""
    doubtful: list[Story] = []
    with ExitStack() as stack:
        video_text = VideoText(lambda: _model_in(glyphs, language), language, options, compute, (), stack)
        try:
            if source == "captions":
                found = _searched(path, strips, draft)
                reading = video_text.captions(found)
                doubtful = video_text.captions(found, in_doubt=True).stories
            else:
                reading = video_text.subtitles(path, with_drafts=False)
        except WorkerError:
            raise
        except TickerAsrError as error:
            write_json(draft / "stories.json", [])
            return [f"its {source} could not be read. {error}"]
    stories = _to_judge(reading.stories, language) if source == "captions" else reading.to_judge()
    if sum(sum(map(str.isalpha, story.text)) for story in doubtful) >= _FEWEST_TO_JUDGE:
        stories += [replace(story, source=IN_DOUBT) for story in _to_judge(doubtful, language)]
    write_json(draft / "stories.json", [story.to_json() for story in stories])
    write_lines(draft / "notes", reading.notes)
    if reading.machine_sign and stories:
        write_lines(draft / MACHINE_WRITTEN, [reading.machine_sign])
    if reading.annotators:
        write_json(draft / ANNOTATORS, list(reading.annotators))
    if reading.kinds:
        write_json(draft / "kinds.json", reading.kinds)
    return reading.warnings


def _model_in(glyphs: Path, language: Language) -> AnyModel:
    if glyphs.is_dir() and not (glyphs / "glyphs.json").exists():
        raise TickerAsrError(
            f"Nothing here reads {language.name}. `tickerasr languages {language.code}` says what to install."
        )
    return GlyphModel.read(glyphs)


def _searched(path: Path, strips: Path | None, draft: Path) -> Path:
    """The folder with the picture's standing text. It is searched now if only its crawls were looked for."""
    if strips and (strips / LISTING).exists():
        return strips
    bands = read_json(strips / "pieces.json")["bands"] if strips and (strips / "pieces.json").exists() else []
    search_picture(path, ["captions"], TickerOptions(), draft, crawls=[Band(**band) for band in bands])
    return draft


def _to_judge(captions: Sequence[Story], language: Language) -> list[Story]:
    def story_of(cue: Cue) -> Story:
        story = captions[int(cue.start)]
        if cue.lines == [story.text]:
            return story
        sureness = min(word.confidence for word in story.words)
        words = [replace(story.words[0], text=text, confidence=sureness) for text in cue.lines[0].split()]
        return shown_together(words, story.start, story.end, story.source, story.band)

    return sentences_to_judge([Cue(at, at, [story.text]) for at, story in enumerate(captions)], story_of, language)
