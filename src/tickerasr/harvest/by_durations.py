"""The first pairs as Som (2009, section 5.1) finds them: by the lengths of stories and of stretches of speech."""

import shutil
from pathlib import Path

from tickerasr.files import write_json
from tickerasr.harvest.cutting import CutOptions, cut_shard, judge
from tickerasr.harvest.pairing import PairOptions
from tickerasr.harvest.stories import SpokenStory, pair_video
from tickerasr.harvest.videos import extract_sounds
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir, has_speech
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.kaldi.hmm.prepare_lang import LangOptions, prepare_lang
from tickerasr.kaldi.hmm.schedule import MonoOptions
from tickerasr.kaldi.hmm.shard import make_shards
from tickerasr.kaldi.hmm.train import train
from tickerasr.languages.language import Language
from tickerasr.progress import say, warn
from tickerasr.speech.audio.features import make_mfcc
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step


def pair_stories(spoken: Path, audio: Path, language: Language, out: Path, jobs: Jobs) -> None:
    """Stories with no speech are listed in out/dropped, and out/timeline.json has every pairing."""
    data = DataDir.read(spoken, need=("text", "wav.scp"))
    options = PairOptions.load()
    videos = {name: Path(video) for name, video in data.recordings.items()}
    sounds = extract_sounds(videos, audio, language, jobs)
    step = Step(out, [spoken, *sounds.values()], [options, sounds], method="pair_stories")
    if step.is_current():
        return
    bands = read_table(spoken / "utt2band")
    shown = data.by_recording()
    stories = {
        name: [SpokenStory(u.id, int(bands[u.id]), u.span, u.text or "") for u in shown[name]] for name in sounds
    }
    with step.building() as draft:
        tasks = [(name, sounds[name], stories[name], options) for name in sounds]
        pairings = dict(zip(sounds, jobs.run(pair_video, tasks, draft / "log" / "pair", "pairing"), strict=True))
        for name in (name for name, pairing in pairings.items() if not pairing.utterances):
            warn(f"{data.recordings[name]}: none of its stories could be paired with speech. Skipped.")
        paired = DataDir(
            [u for each in pairings.values() for u in each.utterances], {k: str(v) for k, v in sounds.items()}
        )
        if len(paired):
            paired.write(draft)
        unpaired = {story.id for each in pairings.values() for story in each.unpaired}
        write_table(
            draft / "dropped",
            {u.id: u.described("no speech of its length is near it") for u in data if u.id in unpaired},
        )
        write_json(draft / "timeline.json", {name: pairing.timeline for name, pairing in pairings.items()})
    say(f"{out}: {paired.summary()}; {len(unpaired)} stories have no speech")


def pair_by_durations(work: Path, language: Language, compute: Compute) -> None:
    """Write data/paired: the paired stories, cut into short utterances by monophones that have learnt from them."""
    stories, dictionary, out = (work / "data" / name for name in ("durations", "dict_harvest", "paired"))
    pair_stories(work / "data" / "spoken", work / "audio", language, stories, compute.jobs)
    if has_speech(stories):
        make_mfcc(stories, compute.jobs)
    options = CutOptions.load()
    schedule = MonoOptions.load()
    step = Step(out, [stories, dictionary], [options, schedule, compute.choice.name], method="cut_utterances")
    if step.is_current():
        return
    with step.building() as draft:
        if not has_speech(stories):
            return
        data = DataDir.read(stories, need=("text", "feats.scp"))
        scratch = draft / "scratch"
        prepare_lang(Dictionary.read(dictionary), LangOptions.load(), scratch / "lang")
        lang = Lang(scratch / "lang")
        system = train(data, lang, schedule, scratch, compute)
        shared = system, lang, options, MfccOptions.of_data(stories).seconds_per_frame, compute
        tasks = [(shard, *shared) for shard in make_shards(data, scratch, compute.jobs.nj)]
        parts = compute.jobs.run(cut_shard, tasks, draft / "log" / "cut", "cutting")
        shutil.rmtree(scratch)
        cuts = judge([cut for part, _ in parts for cut in part], [fit for _, part in parts for fit in part], options)
        kept = data.subset(cut.utterance for cut in cuts if not cut.problem)
        if len(kept):
            kept.write(draft)
        write_table(draft / "dropped", {c.utterance.id: c.utterance.described(c.problem) for c in cuts if c.problem})
    say(f"{out}: {kept.summary()}; {len(cuts) - len(kept)} more were dropped, see {out / 'dropped'}")
