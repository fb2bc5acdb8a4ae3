#!/usr/bin/env python3
"""Read each video's captions, which stand in its picture, and each video's or sound file's subtitles.

The stories go to OUT/captions/<video> and OUT/subtitles/<video>, and OUT/videos lists them for steps/read_tickers.py.
With --strips, it takes the captions that were found there, and leaves alone a picture that was not to be searched.
GLYPHS is opened only for text in pictures.

example: steps/read_captions.py --lang tr --strips exp/strips exp/glyphs ~/bulletins exp/text
"""

from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, language_of, run, settings_of
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_json
from tickerasr.harvest.problems import Lack, lack_of, problem_of
from tickerasr.harvest.sources import read_source
from tickerasr.harvest.videos import for_each_video
from tickerasr.media.folders import is_sound_file, listable
from tickerasr.media.options import MediaOptions, picture_signature
from tickerasr.media.recordings import recordings_in
from tickerasr.media.subtitles.tracks import files_beside, files_of
from tickerasr.pictures.reading.options import ReadOptions
from tickerasr.work.step import Step, digest


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("glyphs", "videos", "out")
    parser.language()
    parser.add_argument("--strips", type=Path, metavar="DIR", help="from egs/bootstrap/local/stitch_tickers.py")
    parser.compute()
    parser.settings(ReadOptions)
    args = parser.parse_args()
    language = language_of(args)
    options = settings_of(args, ReadOptions)
    compute = compute_of(args)
    paths = recordings_in(args.videos, args.strips).paths
    lacks = {name: lack_of(args.strips / name) if args.strips else None for name in paths}
    if args.strips:  # stitching has named those that can't be used
        paths = {name: path for name, path in paths.items() if lacks[name] or not problem_of(args.strips / name)}
    if not paths:
        raise TickerAsrError(f"{args.videos}: no file in it can be used. Stage 1 says why.")
    settings = [options, digest(args.glyphs), compute.choice.name, picture_signature()]
    work = {}
    for name, path in paths.items():
        strips = args.strips and (args.strips / name).absolute()
        beside = [file for track in files_beside(path) for file in files_of(track)]
        track = [MediaOptions.current().subtitle_track, [each.name for each in beside]]
        steps = {}
        if not is_sound_file(path) and lacks[name] not in (Lack.PICTURE, Lack.SEARCH):
            steps["captions"] = Step(args.out / "captions" / name, [path, language.path, strips], settings)
        steps["subtitles"] = Step(args.out / "subtitles" / name, [path, language.path, *beside], [*settings, track])
        for source, step in steps.items():
            arguments = path.absolute(), source, strips, args.glyphs.absolute(), language, options, compute
            work[f"{source}/{name}"] = (step, *arguments)
    named = {key: paths[key.partition("/")[2]] for key in work}
    done = for_each_video(read_source, work, named, "reading captions and subtitles", compute.jobs)
    recordings = {name: listable(path, args.out / ".links" / name) for name, path in paths.items()}
    step = Step(args.out / "videos", [], [recordings, list(done)])
    if not step.is_current(quietly=True):
        with step.building(logged=False) as draft:
            write_json(draft / "videos.json", {"recordings": recordings, "read": list(done)})


if __name__ == "__main__":
    run(main)
