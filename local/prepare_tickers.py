#!/usr/bin/env python3
"""Extract each video's sound, cut it into pieces at pauses, and give it each source's stories as loose text.

example: local/prepare_tickers.py --lang tr data/spoken audio data/loose
"""

from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, language_of, run
from tickerasr.errors import TickerAsrError
from tickerasr.formats.datadir import DataDir
from tickerasr.formats.tables import read_table
from tickerasr.harvest.loose import Line, document_name, speech_pieces, write_loose, write_showings, write_sources
from tickerasr.harvest.stories import ticker_lines
from tickerasr.harvest.videos import extract_sounds, read_sources_of
from tickerasr.jobs.step import Step
from tickerasr.progress import say, warn
from tickerasr.reading.story import SOURCES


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
    sources = read_sources_of(args.data)
    with step.building() as draft:
        found = jobs.run(speech_pieces, sounds.items(), draft / "log" / "pieces")
        pieces = DataDir([piece for each in found for piece in each], {k: str(v) for k, v in sounds.items()})
        with_speech = pieces.by_recording()
        for name in sorted(sounds.keys() - with_speech.keys()):
            warn(f"skipping {videos[name]}: it has no speech.")
        if not with_speech:
            raise TickerAsrError("No video has any speech. Check that their sound plays.")
        lines: dict[str, list[Line]] = {}
        paired: dict[str, list[str]] = {name: [] for name in with_speech}
        for name, own in ((name, own) for name, own in stories.by_recording().items() if name in with_speech):
            for source in SOURCES:
                if found_lines := ticker_lines([story for story in own if sources[story.id] == source], bands, source):
                    paired[name].append(document_name(name, source))
                    lines[paired[name][-1]] = found_lines
        write_loose(pieces, {name: [line.words for line in each] for name, each in lines.items()}, paired, draft)
        write_sources(videos, draft)
        for name, each in lines.items():
            write_showings(name, each, draft)
    minutes = sum(piece.duration for piece in pieces) / 60
    say(f"{args.out}: {minutes:.1f} minutes of sound, and {sum(map(len, lines.values()))} different stories")


if __name__ == "__main__":
    run(main)
