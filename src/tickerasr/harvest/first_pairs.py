"""The first pairs of speech and text, which need no model: passages that are placed by their sound, or whole clips."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

from tickerasr.harvest.clips import clips_in, first_pairs
from tickerasr.harvest.loose import lines_by_recording, texts_by_recording
from tickerasr.harvest.placing import Placement, as_utterances, place_anywhere, place_near_showings, surest
from tickerasr.kaldi.formats.basis import Basis
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.languages.language import Language
from tickerasr.progress import say
from tickerasr.speech.audio.features import sound_files
from tickerasr.speech.synthetic.voice import Voice, voices_for
from tickerasr.versions import VERSIONS
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step, digest

_ENOUGH = 600.0  # seconds of seed, or a third of the speech if that is less; with less, the search is widened
# Seconds of speech, beyond which only a share of the passages is looked for: at first, and if that finds too little.
_SEARCHED = (3600.0, 3 * 3600.0)
_PLENTY = 1200.0  # seconds of seed, from which the first judges would gain little by more
_MOST_OF_CLIPS = 1800.0  # seconds of whole clips
_BATCH = 4  # recordings that are tried together, with a borrowed voice or in the wider search
_TRIAL_PASSAGES = 100  # of a recording, for choosing among borrowed voices
_MOST_WIDENED = 32  # recordings

Found = dict[str, list[Placement]]  # by recording


@dataclass(frozen=True)
class Search:
    loose: Path
    sounds: dict[str, str]
    max_lag: float
    stride: int
    jobs: Jobs
    log: Path
    most_passages: int | None = None  # of each recording

    def __call__(self, names: list[str], voice: Voice, enough: float) -> Found:
        texts = texts_by_recording(self.loose)
        work = {name: (Path(self.sounds[name]), self.loose, texts[name], voice) for name in names}
        near = [(*work[name], self.max_lag, self.stride, self.most_passages) for name in names]
        placed = self.jobs.run(place_near_showings, near, self.log / "near", "placing text")
        found = {name: surest(each) for name, each in zip(names, placed, strict=True)}
        spread = names[:: -(-len(names) // _MOST_WIDENED)]
        for start in range(0, len(spread), _BATCH):
            if seconds_in(found) >= enough:
                break
            batch = spread[start : start + _BATCH]
            placed = self.jobs.run(place_anywhere, map(work.__getitem__, batch), self.log / "wide", "searching widely")
            found |= {name: surest(found[name] + each) for name, each in zip(batch, placed, strict=True)}
        return found


def seconds_in(found: Found) -> float:
    return sum(placement.span.duration for each in found.values() for placement in each)


def nearest_voice(voices: list[Voice], names: list[str], search: Search) -> Voice:
    """The one that is surest of the most, on the first batch of recordings in which any finds something."""
    for start in range(0, min(len(names), _MOST_WIDENED), _BATCH):
        tries = [search(names[start : start + _BATCH], voice, enough=60.0) for voice in voices]
        scores = [sum(placement.sureness for each in found.values() for placement in each) for found in tries]
        if max(map(seconds_in, tries)) >= 60.0:
            break
    return voices[scores.index(max(scores))]


def voice_for(language: Language, names: list[str], search: Search) -> Voice:
    voices = voices_for(language)
    if not voices[0].borrowed:
        return voices[0]
    voice = nearest_voice(voices, names, replace(search, most_passages=_TRIAL_PASSAGES))
    say(f"espeak-ng has no voice for {language.name}, so the text is read by its voice {voice.name!r}.")
    return voice


def place_text(loose: Path, language: Language, max_lag: float, out: Path, jobs: Jobs) -> None:
    """`out` is a seed to train a first model on, and no corpus. It has no utt2spk if nothing was found."""
    segments = DataDir.read(loose, need=("wav.scp",))
    text_files = [loose / name for name in ("texts", "times", "reco2texts")]
    inputs = [*core_files(loose), *text_files, *sound_files(segments), language.path]
    basis = Basis.of(segments, [digest(language.path), max_lag, VERSIONS["place_text"]], lines_by_recording(loose))
    if growth := basis.grown_from(out):
        Step(out, inputs, [max_lag, *growth.marks], method="place_text").keep()
        return
    step = Step(out, inputs, [max_lag], method="place_text")
    if step.is_current():
        return

    seconds = segments.duration
    enough = min(_ENOUGH, seconds / 3)
    clips = first_pairs(list(clips_in(segments, loose).values()))
    pairs = clips[:: math.ceil(sum(clip.duration for clip in clips) / _MOST_OF_CLIPS) or 1]
    taken = {clip.recording for clip in clips}
    names = [name for name in segments.by_recording() if name not in taken]
    with step.building() as draft:
        if sum(clip.duration for clip in pairs) < enough and names:
            few, many = (math.ceil(seconds / searched) for searched in _SEARCHED)
            search = Search(loose.absolute(), segments.recordings, max_lag, many, jobs, draft / "log")
            voice = voice_for(language, names, search)
            found = replace(search, stride=few)(names, voice, enough=0) if few > many else {}
            if seconds_in(found) < _PLENTY:
                found = search(names, voice, enough)
            pairs += [utterance for name in names for utterance in as_utterances(name, found[name])]
        seed = DataDir(pairs, segments.recordings)
        if len(seed):
            seed.write(draft)
            basis.write(draft)
    say(f"{out}: {seed.summary()}")
