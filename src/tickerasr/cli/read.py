"""Read a video's ticker, its captions or its subtitles, and print a story a line as it was shown.

The first use of a language prepares its reader, which takes a few seconds. It is then cached.

example: tickerasr read news.mp4 --lang tr --format srt > news.srt
"""

import argparse
import json
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, language_of, settings_of
from tickerasr.files import read_lines
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.languages.language import Language
from tickerasr.media.probe import probe
from tickerasr.media.video import Video
from tickerasr.pictures.reading.cache import cached_seed, seed_when_needed
from tickerasr.pictures.reading.fold import fold
from tickerasr.pictures.reading.glyph_model import AnyModel, GlyphModel, saving
from tickerasr.pictures.reading.options import GlyphOptions, ReaderOptions, ReadOptions, SeedRequest
from tickerasr.pictures.reading.video_file import KINDS, read_video_file
from tickerasr.pictures.ticker.scan import TickerOptions
from tickerasr.progress import say, warn
from tickerasr.spacing import joined
from tickerasr.timed import words as timed
from tickerasr.timed.stories import Story, as_source
from tickerasr.work.outputs.single import writing_file


def main(argv: list[str]) -> None:
    parser = Parser(__doc__, "tickerasr read")
    parser.paths("video")
    parser.language()
    explained = (
        "crawl (or ticker) slides sideways, captions stand or roll in the picture, and subtitles are a track or a file"
    )
    parser.add_argument("--kind", type=as_source, choices=KINDS, default="crawl", help=f"{explained} (default: crawl)")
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
    parser.overwrite()
    parser.compute()
    parser.media(sound=False, subtitles=True)
    parser.settings(ReaderOptions)
    parser.settings(TickerOptions)
    parser.settings(ReadOptions)
    parser.settings(GlyphOptions, "without_fonts")
    args = parser.parse_args(argv)
    if args.model and (args.font or args.text):
        parser.error("--font and --text shape a new model, so they can't go with --model")
    if args.strip:
        parser.protect(args.strip, args.video)
    if args.save_model:
        saving(args.save_model).check_place()
    language = language_of(args)
    compute = compute_of(args)
    options = settings_of(args, TickerOptions), settings_of(args, ReadOptions)
    lines = [" ".join(line.split()) for line in read_lines(args.corrected)] if args.corrected else []
    # So that a bad file is refused before a reader is made.
    (probe if args.kind in ("subtitles", "all") else Video)(args.video)
    model = _model(args, language, compute)
    corrections = list(filter(None, lines))
    with writing_file(args.strip, "strip", overwrite=args.overwrite):
        reading = read_video_file(args.video, model, language, options, compute, corrections, args.strip, args.kind)
    for note in reading.notes:
        say(f"{args.video}: {note}")
    for message in filter(None, [*reading.warnings, reading.absence]):
        warn(f"{args.video}: {message}")
    used = reading.adapted() if reading.adapted else None
    if used:
        say(f"Read with {used.title}.")
    for line in _lines(
        fold(reading.stories) if args.fold else reading.stories, args.format, used.reader if used else None
    ):
        print(line)
    if args.save_model:
        (used or (model() if callable(model) else model)).save(args.save_model)


def _model(args: argparse.Namespace, language: Language, compute: Compute) -> AnyModel | Callable[[], AnyModel]:
    if args.model:
        return GlyphModel.read(args.model)
    reader = settings_of(args, ReaderOptions).reader
    request = SeedRequest(language, compute, args.font, args.text, reader, settings_of(args, GlyphOptions))
    return partial(cached_seed, request) if args.kind == "subtitles" else seed_when_needed(request)


def _lines(stories: Sequence[Story], form: str, reader: str | None) -> Iterable[str]:
    if form == "json":
        return [json.dumps({"stories": [story.to_json() for story in stories], "reader": reader}, ensure_ascii=False)]
    if form == "text":
        return (joined(word.text for word in story.marked()) for story in stories)
    cues = timed.cues(story.marked() for story in stories if story.source == "crawl")
    cues += [timed.whole_cue(story.words) for story in stories if story.source != "crawl"]
    return (timed.srt_lines if form == "srt" else timed.vtt_lines)(sorted(cues, key=lambda cue: cue.start))
