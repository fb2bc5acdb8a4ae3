"""Checking annotations by their sound, and making a corpus of those that fit."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from tickerasr.files import read_json, write_json
from tickerasr.harvest.additions import Additions, LastJudges
from tickerasr.harvest.corpus import Corpus
from tickerasr.harvest.judge_training import Lessons, train_judges
from tickerasr.harvest.judges import FOLDS, Judges
from tickerasr.harvest.line_ups import SIZE, Picker, line_ups
from tickerasr.harvest.loose import read_segments, write_harvest
from tickerasr.harvest.speakers import annotations_with_speakers
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.languages.language import Language
from tickerasr.progress import say, some_names, tell_once, warn
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.speech.encoder.store import encode_data
from tickerasr.speech.recognition.pronounce import sounded_dictionary
from tickerasr.speech.recognition.speech import Forms
from tickerasr.timed.stories import ANNOTATIONS
from tickerasr.timed.words import clock
from tickerasr.versions import VERSIONS
from tickerasr.work.step import Step, digest

MISFIT = "its text does not fit its sound"
_LEAST_SECONDS = 240.0  # for the judges to learn from
_FEWEST_PICKED = 0.25  # of a recording's annotations. With fewer, those that were picked are likely chance too
_TELLING = 8  # annotations, for that to show


def check_annotations(
    annotated: Path,
    dictionary: Path,
    language: Language,
    judges: Path,
    out: Path,
    compute: Compute,
    encoder: Path | None,
) -> None:
    """`out` is as data/harvested. It has no utt2spk if none fits."""
    data = DataDir.read(annotated, need=("text",))
    can_be_checked = data.duration >= _LEAST_SECONDS and len(data) >= SIZE
    store = annotated.parent.parent / "encoded"

    def check(speech: Path, by: LastJudges | None, corpus: Corpus) -> None:
        if by and encoder:
            encode_data(encoder, speech, store, compute.jobs)
        inputs = [speech, dictionary, language.path, *(Judges.files(by.folder) if by else ())]
        step = Step(corpus.whole, inputs, compute.choice.name, method="check_annotations")
        if not step.is_current():
            with step.building() as draft:
                heard = read_segments(speech)
                picked = {utterance.id for utterance in heard}
                if by:
                    picker = Picker(_for_the_words_of(heard, dictionary, language), Forms.of_data(speech), compute)
                    picked = _picked(heard, Judges.read(by.folder), picker, draft / "log" / "check")
                _write(speech, picked, draft)

    versions = [VERSIONS["train_judges"], VERSIONS["check_annotations"]]
    shared = encoder and EncoderSpec.read(encoder).key, digest(language.path), compute.choice.name, versions
    additions = Additions(annotated, dictionary, Corpus(out), shared)
    if not can_be_checked:
        check(annotated, None, Corpus(out))
    elif not additions.go_on(check, fewest=len(FOLDS) * SIZE):
        if encoder:
            encode_data(encoder, annotated, store, compute.jobs)
        train_judges(annotated, Lessons(annotated, encoded=bool(encoder)), dictionary, language, judges, compute)
        check(annotated, LastJudges(judges), Corpus(out))
        additions.note(LastJudges(judges))
    _report(annotated, out, can_be_checked)


def _for_the_words_of(data: DataDir, dictionary: Path, language: Language) -> Dictionary:
    return sounded_dictionary(Dictionary.read(dictionary), {word for u in data for word in u.words}, language)


def _picked(data: DataDir, judges: Judges, picker: Picker, log: Path) -> set[str]:
    jobs = picker.compute.jobs
    each = -(-jobs.nj // len(judges.models))
    work = []
    for judge, own in judges.shares(data):
        groups = list(map(data.subset, line_ups(own.utterances)))
        work += [(groups[at::each], judge) for at in range(min(each, len(groups)))]
    picked = {key for part in jobs.run(picker, work, log, "checking the annotations") for key in part}
    for utterances in data.by_recording().values():
        ids = {utterance.id for utterance in utterances}
        if len(ids) >= _TELLING and len(ids & picked) < _FEWEST_PICKED * len(ids):
            picked -= ids
    return picked


def _write(annotated: Path, picked: Collection[str], out: Path) -> None:
    data = DataDir.read(annotated)
    shift = MfccOptions.of_data(annotated).seconds_per_frame
    kept: list[Utterance] = []
    timelines = {}
    for name, own in data.by_recording().items():
        own = sorted(own, key=lambda utterance: utterance.span)
        kept += annotations_with_speakers([utterance for utterance in own if utterance.id in picked], shift)
        timelines[name] = _timeline(own, picked)
    corpus = data.subset(sorted((replace(u, features=None, num_frames=0) for u in kept), key=lambda u: u.id))
    write_harvest(corpus, data, out)
    dropped = read_table(annotated / "left_out") if (annotated / "left_out").exists() else {}
    write_table(out / "dropped", dropped | {u.id: u.described(MISFIT) for u in data if u.id not in picked})
    write_json(out / "timeline.json", timelines)
    words, words_kept = (sum(len(utterance.words) for utterance in each) for each in (data, corpus))
    figures = {"words": words, "words_kept": words_kept, "minutes": round(corpus.duration / 60, 4)}
    write_json(out / "sources.json", {ANNOTATIONS: figures})


def _timeline(annotations: Sequence[Utterance], picked: Collection[str]) -> dict[str, Any]:
    stories = [
        {"text": u.text, "shown": [u.span], "said": [u.span] if u.id in picked else [], "source": ANNOTATIONS}
        for u in annotations
    ]
    kept = [utterance.span for utterance in annotations if utterance.id in picked]
    return {"sound": [utterance.span for utterance in annotations], "stories": stories, "kept": kept}


def _report(annotated: Path, out: Path, was_checked: bool) -> None:
    data = DataDir.read(annotated)
    files = read_json(annotated / "sources.json")
    dropped = read_table(out / "dropped")
    misfits = [utterance for utterance in data if utterance.id in dropped]
    say(f"{out}: {DataDir.read_if_any(out).summary()}")
    if not was_checked:
        warn("there are too few annotations to check them by their sound, so all are taken as they are.")
    lost = [name for name, own in data.by_recording().items() if all(u.id in dropped for u in own) and len(own) > 1]
    if lost:
        warn(
            f"the annotations of {some_names(files[name] for name in lost)} don't fit the sound at all. "
            "Check that they are that recording's, on its clock, and from the right --tier."
        )
    if misfits:
        places = some_names((f"{Path(files[u.recording]).name} at {clock(u.start, '.')[:-2]}" for u in misfits), most=3)
        tell_once(
            f"{len(misfits)} of {len(data)} annotations fit their sound badly, and are left out: {places}. "
            "data/harvested/dropped lists them."
        )
