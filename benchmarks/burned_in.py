#!/usr/bin/env python3
"""The main job on real speech whose text is rendered into real video, beside the same text as a subtitle file.

CORPUS is one of the panel's, and FOOTAGE any video with no text of its own. libass draws the text, as subtitles in one
condition and as a crawl in another, and H.264 compresses it. The recognisers are scored on the panel's test speech.

example: benchmarks/burned_in.py --minutes 15 press_conference.ts NotoSans-Medium.ttf work/burned killkan
"""

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import chdir
from pathlib import Path

import pysubs2
from bulletin_sets import ROOT
from corpora import Clip, read_corpus
from field import harvest_figures, language_of
from measure import measure
from panel import errors_of, heard_by
from programmes import write_part
from programs import ffmpeg

from tickerasr.cli.script import Parser, run
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.media.probe import probe
from tickerasr.pictures.glyphs.shaping import Font
from tickerasr.pictures.ticker.fonts import Face
from tickerasr.runs.report.tables import table

_CONDITIONS = ("subtitles", "captions", "crawl")
_WIDTH, _HEIGHT = 640, 360
_SIZE = 26  # pixels of a line
_BAND = 34  # pixels
_GAP = 2.5  # between a crawl's stories, in heights of a line
_HURRY = 1.2  # the crawl's speed, against that which just keeps up with the speech
_COLUMNS = "harvested %", "wrong %", "WER %", "CER %", "its interval "


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("footage", "font", "work")
    parser.add_argument("corpora", nargs="+", type=Path, metavar="CORPUS")
    parser.add_argument("--minutes", type=float, default=100, help="of speech to learn from")
    parser.add_argument("--test-minutes", type=float, default=60)
    parser.add_argument("--effort", default="quick")
    args = parser.parse_args()
    rows = []
    for corpus in map(read_corpus, args.corpora):
        work = args.work.absolute() / corpus.name.lower()
        for name, minutes in (("train", args.minutes), ("test", args.test_minutes)):
            if not (work / name / "shown").exists():
                write_part(list(_first(getattr(corpus, name), minutes)), work / name)
        said = DataDir.read(work / "test" / "said")
        for condition in _CONDITIONS:
            videos = work / "train" / ("recordings" if condition == "subtitles" else condition)
            for sound in sorted((work / "train" / "recordings").glob("*.wav")) if condition != "subtitles" else ():
                _burn(sound, condition, args.footage.absolute(), args.font.absolute(), videos / f"{sound.stem}.mp4")
            done = work / condition
            measure(ROOT / "run.sh", "--videos", videos, "--lang", corpus.lang, "--effort", args.effort, "--work", done)
            language = language_of(work / _CONDITIONS[0], corpus.lang)
            figures = harvest_figures(work / "train", done / "data" / "harvested", language)
            figures |= errors_of(said, heard_by(ROOT, done / "model", said), language)
            rows.append([corpus.name, condition, *map(figures.get, _COLUMNS)])
    print(table(["language", "text", *_COLUMNS], rows))


def _first(clips: Sequence[Clip], minutes: float) -> Iterator[Clip]:
    seconds = 0.0
    for clip in clips:
        seconds += clip.place.duration if clip.place else probe(clip.path).duration
        if seconds > 60 * minutes:
            return
        yield clip._replace(text=clip.text.replace("ε", "ɛ").replace("έ", "ɛ́"))  # which no picture tells apart


def _burn(sound: Path, condition: str, footage: Path, font: Path, out: Path) -> None:
    if out.exists():
        return
    out.parent.mkdir(exist_ok=True)
    script = pysubs2.load(str(sound.with_suffix(".srt")))
    script.info.update(PlayResX=str(_WIDTH), PlayResY=str(_HEIGHT), ScaledBorderAndShadow="yes")
    name = Font(font).face.get_name(1)
    script.styles["Default"] = pysubs2.SSAStyle(fontname=name, fontsize=_SIZE, outline=1.6, shadow=0, marginv=22)
    filters = [f"scale={_WIDTH}:{_HEIGHT}", "fps=25"]
    if condition == "crawl":
        _make_crawl(script, Face(name, font))
        filters.append(f"drawbox=y={_HEIGHT - _BAND - 16}:h={_BAND}:color=0x10246e:t=fill")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("fonts").mkdir()
        shutil.copy(font, "fonts")
        script.save("text.ass")
        inputs = (
            "-stream_loop",
            -1,
            "-i",
            footage,
            "-i",
            sound,
            "-map",
            "0:v",
            "-map",
            "1:a",
            "-t",
            probe(sound).duration,
        )
        picture = "-vf", ",".join([*filters, "ass=text.ass:fontsdir=fonts"]), "-preset", "veryfast", "-crf", 26
        ffmpeg(*inputs, *picture, "-b:a", "64k", "video.mp4")
        shutil.move("video.mp4", out)


def _make_crawl(script: pysubs2.SSAFile, face: Face) -> None:
    """Each subtitle enters at its time, or when the one before has made room."""
    font = face.font(100)
    widths = [font.getlength(event.plaintext.replace("\n", " ")) * _SIZE / sum(font.getmetrics()) for event in script]
    speed = _HURRY * (sum(widths) + len(widths) * _GAP * _SIZE) / script[-1].end  # pixels a millisecond
    row = _HEIGHT - 16 - _BAND // 2
    free = 0.0
    for event, width in zip(script, widths, strict=True):
        start = round(max(event.start, free), -1)
        end = round(start + (_WIDTH + width + _SIZE) / speed, -1)
        text = event.plaintext.replace("\n", " ")
        event.start, event.end = int(start), int(end)
        event.text = rf"{{\an4\bord0\q2\move({_WIDTH},{row},{_WIDTH - speed * (end - start):.2f},{row})}}{text}"
        free = start + (width + _GAP * _SIZE) / speed


if __name__ == "__main__":
    run(main)
