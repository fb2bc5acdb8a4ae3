#!/usr/bin/env python3
"""Extract each video's sound, find the speech in it, and pair that with the stories by their durations.

Stories with no speech are listed in OUT/dropped, and OUT/timeline.json has every pairing.

example: local/pair_stories.py data/spoken audio data/paired
"""

from pathlib import Path

from tickerasr.cli.script import Parser, jobs_of, language_of, run, settings_of
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_json
from tickerasr.harvest.pairing import PairOptions
from tickerasr.harvest.stories import SpokenStory, pair_video
from tickerasr.harvest.videos import extract_sounds
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.progress import say, warn
from tickerasr.speech.audio.speech import Span
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data", "audio", "out")
    parser.language(required=False)
    parser.jobs()
    parser.settings(PairOptions)
    args = parser.parse_args()
    data = DataDir.read(args.data, need=("text", "wav.scp"))
    options = settings_of(args, PairOptions)
    jobs = jobs_of(args)
    videos = {name: Path(video) for name, video in data.recordings.items()}
    sounds = extract_sounds(videos, args.audio, language_of(args) if args.lang else None, jobs)
    step = Step(args.out, [args.data, *sounds.values()], [options, sounds])
    if step.is_current():
        return
    bands = read_table(args.data / "utt2band")
    shown = data.by_recording()
    stories = {
        name: [
            SpokenStory(u.id, int(bands[u.id]), Span(u.start, u.start + u.duration), u.text or "") for u in shown[name]
        ]
        for name in sounds
    }
    with step.building() as draft:
        tasks = [(name, sounds[name], stories[name], options) for name in sounds]
        pairings = dict(zip(sounds, jobs.run(pair_video, tasks, draft / "log" / "pair", "pairing"), strict=True))
        for name in (name for name, pairing in pairings.items() if not pairing.utterances):
            warn(f"{data.recordings[name]}: none of its stories could be paired with speech. Skipped.")
        paired = DataDir(
            [u for each in pairings.values() for u in each.utterances], {k: str(v) for k, v in sounds.items()}
        )
        if not len(paired):
            raise TickerAsrError(
                "No story could be paired with speech. Check that the videos have speech that the ticker follows."
            )
        paired.write(draft)
        unpaired = {story.id for each in pairings.values() for story in each.unpaired}
        write_table(
            draft / "dropped",
            {u.id: u.described("no speech of its length is near it") for u in data if u.id in unpaired},
        )
        write_json(draft / "timeline.json", {name: pairing.timeline for name, pairing in pairings.items()})
    say(f"{args.out}: {paired.summary()}; {len(unpaired)} stories have no speech")


if __name__ == "__main__":
    run(main)
