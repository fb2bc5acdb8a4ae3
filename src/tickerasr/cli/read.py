"""Read a video's ticker, and print a story a line as it was shown.

The first use of a language prepares its reader, which takes a few seconds. It is then cached.

example: tickerasr read news.mp4 --lang tr --format srt > news.srt
"""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, language_of, settings_of
from tickerasr.files import read_lines
from tickerasr.formats import timed
from tickerasr.formats.spacing import joined
from tickerasr.media.video import Video
from tickerasr.progress import say, warn
from tickerasr.reading.cache import cached_seed
from tickerasr.reading.fold import fold
from tickerasr.reading.glyph_model import GlyphModel, TesseractModel, reader_name
from tickerasr.reading.options import GlyphOptions, ReaderOptions, ReadOptions
from tickerasr.reading.session import read_video_file
from tickerasr.reading.story import Story
from tickerasr.ticker.scan import TickerOptions


def main(argv: list[str]) -> None:
    parser = Parser(__doc__, "tickerasr read")
    parser.paths("video")
    parser.language()
    parser.files("--font", "a font like the channel's, to learn as well")
    parser.files("--text", "text like the ticker's, for the character LM")
    parser.add_argument("--format", choices=("text", "json", "srt", "vtt"), default="text")
    parser.add_argument(
        "--fold", action="store_true", help="print each story of a looping ticker once; the passes vote"
    )
    parser.add_argument(
        "--strip", type=Path, metavar="OUT.png", help="also save the stitched strip, as the reader sees it"
    )
    parser.add_argument(
        "--corrected", type=Path, metavar="FILE", help="true lines of this ticker, to learn its font from"
    )
    parser.add_argument(
        "--save-model", type=Path, metavar="DIR", help="keep the glyph models as adapted to this channel"
    )
    parser.add_argument("--model", type=Path, metavar="DIR", help="start from saved glyph models")
    parser.compute()
    parser.media(sound=False)
    parser.settings(ReaderOptions)
    parser.settings(TickerOptions)
    parser.settings(ReadOptions)
    parser.settings(GlyphOptions, "without_fonts")
    args = parser.parse_args(argv)
    if args.model and (args.font or args.text):
        parser.error("--font and --text shape a new model, so they can't go with --model")
    language, compute = language_of(args), compute_of(args)
    options = settings_of(args, TickerOptions), settings_of(args, ReadOptions)
    lines = [" ".join(line.split()) for line in read_lines(args.corrected, language.legacy)] if args.corrected else []
    Video(args.video)  # so that a bad file is refused before a reader is made
    if args.model:
        model = GlyphModel.read(args.model)
    else:
        reader = settings_of(args, ReaderOptions).reader
        model = cached_seed(language, settings_of(args, GlyphOptions), args.font, args.text, compute, reader)
    reading = read_video_file(args.video, model, language, options, compute, list(filter(None, lines)), args.strip)
    for message in reading.warnings:
        warn(f"{args.video}: {message}")
    if reading.stories:
        say(f"Read with {f'Tesseract ({model.name})' if isinstance(model, TesseractModel) else 'the glyph models'}.")
    for line in _lines(fold(reading.stories) if args.fold else reading.stories, args.format, reader_name(model)):
        print(line)
    if args.save_model:
        reading.adapted().save(args.save_model)


def _lines(stories: Sequence[Story], form: str, reader: str) -> Iterable[str]:
    if form == "json":
        return [json.dumps({"stories": [story.to_json() for story in stories], "reader": reader}, ensure_ascii=False)]
    if form == "text":
        return (joined(word.text for word in story.marked()) for story in stories)
    return (timed.srt_lines if form == "srt" else timed.vtt_lines)(timed.cues(story.marked() for story in stories))
