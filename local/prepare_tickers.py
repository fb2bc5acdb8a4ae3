#!/usr/bin/env python3
"""Extract each video's sound, cut it into pieces at pauses, and give it its ticker's stories as loose text.

example: local/prepare_tickers.py --lang tr data/spoken audio data/loose
"""

from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, language_of, run
from tickerasr.errors import TickerAsrError
from tickerasr.formats.datadir import DataDir
from tickerasr.formats.tables import read_table
from tickerasr.harvest.loose import speech_pieces, write_loose, write_showings, write_sources
from tickerasr.harvest.stories import ticker_lines
from tickerasr.harvest.videos import extract_sounds
from tickerasr.jobs.step import Step
from tickerasr.progress import say, warn


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "audio", "out")
    parser.language()
    parser.jobs()
    args = parser.parse_args()
    jobs = jobs_of(args)
    stories = DataDir.read(args.data, need=("text", "wav.scp"))
    videos = {name: Path(video) for name, video in stories.recordings.items()}
    sounds = extract_sounds(videos, args.audio, language_of(args), jobs)
    step = Step(args.out, [args.data, *sounds.values()], [sounds, videos])
    if step.is_current():
        return

    bands = read_table(args.data / "utt2band")
    with step.building() as draft:
        found = jobs.run(speech_pieces, sounds.items(), draft / "log" / "pieces")
        pieces = DataDir([piece for each in found for piece in each], {k: str(v) for k, v in sounds.items()})
        with_speech = pieces.by_recording()
        for name in sorted(sounds.keys() - with_speech.keys()):
            warn(f"skipping {videos[name]}: it has no speech.")
        if not with_speech:
            raise TickerAsrError("No video has any speech. Check that their sound plays.")
        lines = {
            name: ticker_lines(each, bands) for name, each in stories.by_recording().items() if name in with_speech
        }
        texts = {name: [line.words for line in each] for name, each in lines.items()}
        write_loose(pieces, texts, {name: [name] for name in texts}, draft)
        write_sources(videos, draft)
        for name, each in lines.items():
            write_showings(name, each, draft)
    minutes = sum(piece.duration for piece in pieces) / 60
    say(f"{args.out}: {minutes:.1f} minutes of sound, and {sum(map(len, lines.values()))} different stories")


if __name__ == "__main__":
    run(main)
