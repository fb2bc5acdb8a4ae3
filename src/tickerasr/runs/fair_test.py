"""The test set of the main job: all the held-out speech that has text, and not just what the harvest confirmed."""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tickerasr.files import read_lines, write_lines
from tickerasr.harvest.holdout import held_out_recordings, story_of
from tickerasr.harvest.loose import read_segments, read_text, texts_by_recording
from tickerasr.harvest.sounds import read_repeats
from tickerasr.harvest.speakers import annotations_with_speakers, by_new_voices, voices_in, with_speakers
from tickerasr.harvest.whole_text import REACH, said_in
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.basis import Basis
from tickerasr.kaldi.formats.datadir import DataDir, Utterance, core_files, has_speech
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lexicon import is_noise
from tickerasr.kaldi.lattice.timing import WordTimer
from tickerasr.progress import say
from tickerasr.speech.audio.features import make_mfcc
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.recognition.acoustic import model_files, read_model
from tickerasr.speech.recognition.decode import decode_data, lattices_in, search_for
from tickerasr.speech.recognition.evaluation import Trial
from tickerasr.speech.recognition.scoring import tuned_weights
from tickerasr.speech.recognition.speech import Forms
from tickerasr.timed.spans import Span
from tickerasr.timed.words import Word
from tickerasr.work.step import Step

_NOTE = "note"


def make_fair_test(data: Path, finder: Trial, out: Path, compute: Compute) -> str:
    """Returns what it holds, in words, or nothing if no story was held out whole.

    The `finder` has been tuned. What it hears tells where each story begins and ends.
    """
    loose, annotated, harvested, train, test = (data / n for n in ("loose", "annotated", "harvested", "train", "test"))
    held_out = held_out_recordings(test, train)
    is_annotated = _is_mostly_annotated(test, annotated)
    inputs = [annotated] if is_annotated else [loose, finder.graph, *model_files(finder.model)]
    inputs += [path for folder in (harvested, train, test) for path in core_files(folder)]
    step = Step(out, inputs, sorted(held_out), method="make_fair_test")
    if not step.is_current():
        earlier = _as_before(data, held_out, out) if is_annotated else _kept_on_growth(data, held_out, out)
        with step.building() as draft:
            if earlier:
                found, note = earlier
            elif is_annotated:
                found, note = _by_new_voices_if_any(_annotations(data, held_out), data, held_out)
            else:
                located = _located(data, held_out, finder, draft / "scratch", compute)
                found, note = _by_new_voices_if_any(located, data, held_out)
            if len(found):
                found.write(draft)
                write_lines(draft / _NOTE, [note])
            say(f"{out}: {found.summary()}")
    if not has_speech(out):
        return ""
    make_mfcc(out, compute.jobs)
    return next(read_lines(out / _NOTE))


def _is_mostly_annotated(test: Path, annotated: Path) -> bool:
    recordings, held = DataDir.read_if_any(annotated).recordings, DataDir.read(test)
    return sum(utterance.duration for utterance in held if utterance.recording in recordings) >= held.duration / 2


def _annotations(data: Path, held_out: set[str]) -> DataDir:
    """All that are held out, with those that fit badly: they may only be hard."""
    annotated = read_segments(data / "annotated")
    tested = set(map(story_of, DataDir.read(data / "test")))
    shift = MfccOptions.of_data(data / "annotated").seconds_per_frame
    found = []
    for name, own in annotated.by_recording().items():
        own = sorted((u for u in own if name in held_out or story_of(u) in tested), key=lambda u: u.span)
        found += annotations_with_speakers(own, shift)
    return annotated.subset(sorted((replace(u, features=None) for u in found), key=lambda u: u.id))


def _as_before(data: Path, held_out: set[str], out: Path) -> tuple[DataDir, str] | None:
    """The annotations that the last run was tested on, with their text as it is now. None if many are gone."""
    earlier = set(map(story_of, DataDir.read_if_any(out)))
    held = _annotations(data, held_out) if earlier else DataDir([])
    found = held.subset(utterance for utterance in held if story_of(utterance) in earlier)
    return (found, next(read_lines(out / _NOTE))) if len(found) > len(earlier) / 2 else None


def _kept_on_growth(data: Path, held_out: set[str], out: Path) -> tuple[DataDir, str] | None:
    """So that the runs can be compared, though the added recordings may have some of its voices."""
    basis, earlier = Basis.read(data / "test"), DataDir.read_if_any(out)
    is_held_out = len(earlier) and earlier.by_recording().keys() <= held_out  # it may be of an earlier draw
    if not basis or not basis.has_grown or not is_held_out:
        return None
    found = earlier.subset(replace(utterance, features=None) for utterance in earlier)
    new, note = _by_new_voices_if_any(found, data, held_out)
    return found, note if len(new) == len(found) else note.replace("only by", "partly by")


def _by_new_voices_if_any(found: DataDir, data: Path, held_out: set[str]) -> tuple[DataDir, str]:
    learnt, sources = DataDir.read(data / "train"), (data / "loose", data / "annotated")
    is_whole = found.by_recording().keys() <= held_out
    new = is_whole and by_new_voices(found, learnt, {**voices_in(learnt, sources), **voices_in(found, sources)})
    return new or found, _described(is_whole, bool(new))


def _described(is_whole: bool, has_new_voices: bool) -> str:
    if not is_whole:
        return "held-out stories with their whole text, from recordings and voices that it was trained on"
    voices = "only by voices that sound new to it" if has_new_voices else "mostly by voices that it knows"
    return f"held-out recordings with their whole text, {voices}"


def _located(data: Path, held_out: set[str], finder: Trial, scratch: Path, compute: Compute) -> DataDir:
    loose = data / "loose"
    test = DataDir.read(data / "test")
    tested, ids = test.by_recording(), {utterance.id for utterance in test}
    segments = read_segments(loose)
    near = segments.subset(s for s in segments if s.recording in held_out or _is_near(s, tested.get(s.recording, ())))
    forms = replace(Forms.of_data(loose), second=Forms.of_data(data / "test").second)
    heard = _heard(near, finder, forms, scratch, compute)
    texts, harvest = texts_by_recording(loose), DataDir.read(data / "harvested").by_recording()
    shift = MfccOptions.of_data(loose).seconds_per_frame
    found = []
    for name, own in near.by_recording().items():
        words = sorted((word for segment in own for word in heard.get(segment.id, ())), key=lambda word: word.start)
        repeats = [repeat.span for repeat in read_repeats(loose) if repeat.recording == name]
        lines = read_text(loose, texts[name])
        said = said_in(lines, harvest.get(name, ()), words, ids, is_held_out=name in held_out, repeats=repeats)
        utterances = [
            Utterance(f"{name}-{at:05d}", name, name, round(span.start, 2), round(span.end, 2), " ".join(text))
            for at, (span, text) in enumerate(sorted(said), 1)
        ]
        found += with_speakers(utterances, own, shift) if utterances else []
    return segments.subset(sorted(found, key=lambda utterance: utterance.id))


def _is_near(segment: Utterance, utterances: Sequence[Utterance]) -> bool:
    around = Span(segment.start - REACH, segment.span.end + REACH)
    return any(around.overlap(utterance.span) for utterance in utterances)


def _heard(segments: DataDir, trial: Trial, forms: Forms, scratch: Path, compute: Compute) -> dict[str, list[Word]]:
    model = read_model(trial.model)
    timer = WordTimer(model.transitions, Lang(trial.graph))
    weights = tuned_weights(trial.decoded("dev"))
    step = model.stride * forms.mfcc.seconds_per_frame
    starts = {segment.id: segment.start for segment in segments}
    decode_data(model, trial.graph, segments, search_for(trial.model), scratch, compute, forms)
    heard = {
        key: [word.at(starts[key], step) for word in timer.best_words(lattice, weights) if not is_noise(word.word)]
        for key, lattice in lattices_in(scratch)
    }
    shutil.rmtree(scratch)
    return heard
