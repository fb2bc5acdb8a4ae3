#!/usr/bin/env python3
"""Read every video's strips, adapting to its font.

Each video's stories go to READINGS/<video>/stories.json, and all of them to the data directory OUT.

example: steps/read_tickers.py --lang tr exp/glyphs data/ticker exp/readings data/read
"""

from tickerasr.cli.script import Parser, compute_of, language_of, run, settings_of
from tickerasr.files import read_json
from tickerasr.formats.datadir import DataDir
from tickerasr.harvest.videos import for_each_video, read_video, write_stories
from tickerasr.jobs.step import Step, digest
from tickerasr.progress import say
from tickerasr.reading.options import ReadOptions
from tickerasr.reading.story import Story
from tickerasr.ticker.pieces import strip_folders


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("glyphs", "data", "readings", "out")
    parser.language()
    parser.compute()
    parser.settings(ReadOptions)
    args = parser.parse_args()
    language, options, compute = language_of(args), settings_of(args, ReadOptions), compute_of(args)
    data, settings = DataDir.read(args.data), [options, digest(args.glyphs), compute.choice.name]
    work = {
        name: (
            Step(args.readings / name, [folder], settings),
            folder,
            args.glyphs.absolute(),
            language,
            options,
            compute,
        )
        for name, folder in strip_folders(data).items()
    }
    folders = for_each_video(read_video, work, data.recordings, "reading", compute.jobs)
    step = Step(args.out, [args.data / "wav.scp", *folders.values()], list(folders))
    if step.is_current():
        return
    stories = {name: list(map(Story.from_json, read_json(folder / "stories.json"))) for name, folder in folders.items()}
    with step.building() as draft:
        write_stories(stories, data.recordings, draft)
    say(f"{args.out}: {sum(map(len, stories.values()))} stories from {len(stories)} videos")


if __name__ == "__main__":
    run(main)
