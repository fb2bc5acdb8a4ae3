"""Training the two judges of a round, each on what was harvested from the other's half of the speech."""

import bisect
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tickerasr.harvest.judges import FOLDS, Judges, by_fold, judge_folders
from tickerasr.harvest.loose import read_segments
from tickerasr.harvest.selection import SpotOptions
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.archive import load_matrix, write_matrices
from tickerasr.kaldi.formats.datadir import DataDir, Utterance, core_files
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.formats.subsets import not_during, spread
from tickerasr.kaldi.hmm.frontend import Frontend
from tickerasr.kaldi.hmm.prepare_lang import LangOptions, prepare_lang
from tickerasr.kaldi.hmm.schedule import LdaMlltOptions, MonoOptions
from tickerasr.kaldi.hmm.system import System
from tickerasr.kaldi.hmm.train import train
from tickerasr.languages.language import Language
from tickerasr.progress import say
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.store import ENCODED, Encodings
from tickerasr.speech.nnet.options import NnetOptions
from tickerasr.speech.nnet.train import train_network
from tickerasr.speech.recognition.acoustic import running_mean_removed
from tickerasr.speech.recognition.pronounce import sounded_dictionary
from tickerasr.speech.recognition.speech import Forms
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step

_LEAST_SECONDS = 5.0  # for a judge to learn anything from
_SEED = "seed-"  # before the ids of --also
_MOST_SECONDS = 1200.0  # that a judge trains on. More would slow each round and add little to a biased search
_NETWORK_SECONDS = 3600.0  # likewise, for a network
_TRIPHONE_SECONDS = 120.0  # with less to learn from, monophones judge better
_MONOPHONE_SECONDS = 480.0  # are enough for the first alignments
_EDGE = 0.3  # seconds by which an utterance may stick out of its segment
_SHORTEST = 20  # frames
_FRONTEND = Frontend(normalise=False)  # a segment may have several speakers, so a running mean is removed instead

# A judge is trained anew in every round, so its schedules are short.
_MONOPHONES = MonoOptions(
    num_iters=14, max_iter_inc=10, realign_iters=(1, 2, 3, 4, 6, 8, 11), num_gaussians=600, frames_per_gaussian=80.0
)
# A few minutes of speech teach a large model their own speakers and words, so it is small.
_TRIPHONES = LdaMlltOptions(
    num_iters=10,
    max_iter_inc=7,
    realign_iters=(5,),
    mllt_iters=(2, 4),
    dim=24,
    frames_per_leaf=400.0,
    frames_per_gaussian=200.0,
    num_gaussians=3000,
)
# Once a harvest is confirmed, hardly any missing word is left in it to be learnt, and a larger model can hear them.
_SHARP_TRIPHONES = replace(_TRIPHONES, dim=32, frames_per_leaf=150.0, frames_per_gaussian=60.0)
# It is to confirm words however the text spaces them.
_NETWORK = NnetOptions(
    width=192, layers=3, epochs=6, batch_size=16, frames_per_leaf=600.0, num_leaves=400, word_breaks=False
)
_FEWEST_UPDATES = 200  # a network that has had fewer scores all phones much alike, and so confirms any text


class TrainingExample(NamedTuple):
    utterance: Utterance
    segment: Utterance  # that it lies in, and whose features it takes


class Lessons(NamedTuple):
    """What a pair of judges learns from."""

    harvest: Path  # a data directory of stretches of the loose speech, or that itself if it is transcribed
    earlier: Path | None = None  # the last round's judges, to align with
    first_pairs: Path | None = None  # more of the loose speech
    also: Path | None = None  # transcribed speech, with features, for both
    sharp: bool = False  # larger models, for a harvest that has been confirmed
    encoded: bool = False  # judges that have enough to learn from are networks over the encoder


def train_judges(
    loose: Path, lessons: Lessons, dictionary: Path, language: Language, out: Path, compute: Compute
) -> None:
    """`dictionary` gives the phones. `out` is left empty if there is too little for two models."""
    inputs = [loose, *core_files(lessons.harvest), dictionary, lessons.also, language.path]
    inputs += core_files(lessons.first_pairs) if lessons.first_pairs else []
    inputs += Judges.files(lessons.earlier) if lessons.earlier else []
    inputs += [folder / ENCODED for folder in (loose, lessons.also) if folder and lessons.encoded]
    network_seconds = 60 * SpotOptions.load().network_minutes
    step = Step(
        out,
        inputs,
        [compute.choice.name, lessons.sharp, *([network_seconds] if lessons.encoded else [])],
        method="train_judges",
    )
    if step.is_current():
        return

    segments = read_segments(loose)
    harvest = DataDir.read(lessons.harvest, need=("text",))
    if lessons.first_pairs:
        others = not_during(DataDir.read(lessons.first_pairs, need=("text",)), harvest)
        harvest = DataDir(sorted([*harvest, *others], key=lambda utterance: (utterance.recording, utterance.start)))
    mfcc = MfccOptions.of_data(loose)
    encodings = Encodings.needed_of(loose) if lessons.encoded else None
    if lessons.harvest == loose:
        others_of = (spread(by_fold(segments)[1 - fold].utterances, _NETWORK_SECONDS) for fold in FOLDS)
        taught = [[TrainingExample(u, u) for u in each] for each in others_of]
    else:
        taught = [training_examples(fold, segments, harvest) for fold in FOLDS]
    if lessons.also:
        given = [u for u in DataDir.read(lessons.also, need=("text", "feats.scp")) if u.features]
        whole = spread([_as_seed(utterance, mfcc.seconds_per_frame) for utterance in given], _NETWORK_SECONDS)
        if encodings:
            files = {_SEED + name: file for name, file in Encodings.needed_of(lessons.also).files.items()}
            encodings = replace(encodings, files=encodings.files | files)
        taught = [each + [TrainingExample(u, u) for u in whole] for each in taught]
    seconds = [sum(utterance.duration for utterance, _ in each) for each in taught]
    forms = Forms(mfcc, encodings if min(seconds) >= network_seconds else None)
    earlier = list(map(System.read, judge_folders(lessons.earlier))) if lessons.earlier else [None] * len(FOLDS)
    with step.building() as draft:
        if min(seconds) >= _LEAST_SECONDS:
            words = {word for each in taught for utterance, _ in each for word in utterance.words}
            prepare_lang(
                sounded_dictionary(Dictionary.read(dictionary), words, language), LangOptions(), draft / "lang"
            )
            lang = Lang(draft / "lang")
            work = [
                (taught[fold], forms, lang, earlier[fold], draft / str(fold), compute, lessons.sharp) for fold in FOLDS
            ]
            compute.jobs.run(train_judge, work, draft / "log" / "train", "training judges")
    say(f"{out}: {seconds[0] / 60:.1f} and {seconds[1] / 60:.1f} minutes to learn from")


def _as_seed(utterance: Utterance, shift: float) -> Utterance:
    end = utterance.start + utterance.num_frames * shift
    return replace(utterance, id=_SEED + utterance.id, recording=_SEED + utterance.recording, end=end)


def training_examples(fold: int, segments: DataDir, harvest: DataDir) -> list[TrainingExample]:
    """What the judge of `fold` learns from: the utterances that lie within a segment of the other fold."""
    others = by_fold(segments)[1 - fold].by_recording()
    found = {}
    for utterance in harvest:
        group = others.get(utterance.recording, [])
        at = bisect.bisect_right(group, utterance.start + _EDGE, key=lambda segment: segment.start) - 1
        if at >= 0 and utterance.start + utterance.duration <= group[at].start + group[at].duration + _EDGE:
            found[utterance] = group[at]
    return [TrainingExample(utterance, found[utterance]) for utterance in spread(list(found), _NETWORK_SECONDS)]


def train_judge(
    taught: Sequence[TrainingExample],
    forms: Forms,
    lang: Lang,
    earlier: System | None,
    out: Path,
    compute: Compute,
    sharp: bool = False,
) -> None:
    """A job. `earlier` is the same fold's last GMM system, whose alignments this one starts from.

    If `forms` has encodings, the judge is a network over them, and the GMM system only aligns for it.
    """
    scratch = out / "scratch"
    data = _with_features(taught, forms.mfcc.seconds_per_frame, scratch / "feats.ark")
    inline = replace(compute, jobs=Jobs(1, "inline"))
    is_enough = sum(example.utterance.duration for example in taught) >= _TRIPHONE_SECONDS
    if earlier and is_enough:
        system = earlier
    else:
        some = data.subset(spread(data.utterances, _MONOPHONE_SECONDS))
        system = train(some, lang, _MONOPHONES, scratch, inline, frontend=_FRONTEND)
    if is_enough:
        some = data.subset(spread(data.utterances, _MOST_SECONDS))
        system = train(some, lang, _SHARP_TRIPHONES if sharp else _TRIPHONES, scratch, inline, system, _FRONTEND)
    if forms.encodings:
        options = _NETWORK.for_at_least(_FEWEST_UPDATES, sum(utterance.num_frames for utterance in data))
        train_network(data, lang, system, forms.mfcc, options, scratch / "network", out, inline, forms.encodings)
    else:
        system.write(out)
    shutil.rmtree(scratch)


def _with_features(taught: Sequence[TrainingExample], shift: float, archive: Path) -> DataDir:
    lengths: dict[str, int] = {}

    def slices() -> Iterator[tuple[str, np.ndarray]]:
        for utterance, segment in taught:
            first = max(round((utterance.start - segment.start) / shift), 0)
            end = round((utterance.start + utterance.duration - segment.start) / shift)
            frames = running_mean_removed(load_matrix(str(segment.features)))[first:end]
            if len(frames) >= _SHORTEST:
                lengths[utterance.id] = len(frames)
                yield utterance.id, frames

    offsets = write_matrices(archive, slices())
    kept = [example.utterance for example in taught if example.utterance.id in offsets]
    return DataDir([replace(u, features=f"{archive}:{offsets[u.id]}", num_frames=lengths[u.id]) for u in kept])
