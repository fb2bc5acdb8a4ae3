"""The main job's last stage. The GMM systems are decoded only if there can be no network, or if that is asked for."""

from dataclasses import replace
from pathlib import Path

from tickerasr.harvest.holdout import held_out_recordings
from tickerasr.harvest.review.answers import reviewed_set
from tickerasr.harvest.self_labelling import SelfTrainingOptions
from tickerasr.harvest.untranscribed import gather_untranscribed
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.hmm.rungs import train_gmm
from tickerasr.kaldi.hmm.schedule import RUNGS
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.build import LmOptions
from tickerasr.languages.lm.lm_dir import Texts, train_lm
from tickerasr.runs.final_model import Finisher, Gmm
from tickerasr.runs.model_dir import score_model
from tickerasr.runs.report.results import Reference
from tickerasr.speech.nnet.nnet_dir import suffices_for_a_network
from tickerasr.speech.nnet.options import NnetOptions
from tickerasr.speech.recognition.choosing import choose
from tickerasr.speech.recognition.dict_dir import Pronouncing
from tickerasr.speech.recognition.evaluation import Evaluator, Trial
from tickerasr.speech.recognition.lang_dir import make_test_lang, open_lms


def make_recogniser(
    work: Path,
    how: Pronouncing,
    texts: Texts,
    compute: Compute,
    *,
    encoder: Path | None,
    compare: bool,
    given_test: Path | None,
) -> None:
    """Write model/, and the rows of the results to exp/final. Only a comparison reads the `texts`."""
    data, exp = work / "data", work / "exp"
    language = load_language(how.lang)
    held_out = Evaluator(data / "dev", data / "test", compute)
    gmm = None
    compared = {}
    wants_gmm = compare or not suffices_for_a_network(data / "train", NnetOptions.load())
    if wants_gmm or not encoder:  # stage 5 may have stopped at tri
        for below, rung in (("tri", "lda_mllt"), ("lda_mllt", "sat")):
            train_gmm(RUNGS[rung].load(), data / "train", data / "lang", exp / rung, compute, source=exp / below)
    if wants_gmm:
        gmm = Gmm(_best_rung(work, how, held_out))
    if gmm and compare:
        train_lm(data / "train", texts, language, LmOptions.load(), data / "lm_full", dev=held_out.dev)
        full = make_test_lang(data, "full", how)
        gmm = Gmm(gmm.model, full)
        scored = held_out.evaluate(Trial(exp / rung, full) for rung in RUNGS)
        compared = {trial.model.name: folder for trial, folder in scored.items()}

    # A network over an encoder takes only the phones' times. One on cepstra also hears sat's adapted features.
    aligner = exp / ("tri" if encoder else "sat")
    untranscribed = gather_untranscribed(work, SelfTrainingOptions.load().max_ratio)
    finish = Finisher(work, language, held_out, open_lms(data), aligner, data / "lang", encoder, untranscribed)
    rows = finish(gmm).after(compared)
    if reviewed := reviewed_set(work):
        score_model(work / "model", reviewed, exp / "reviewed", compute)
        rows = replace(rows, folders={**rows.folders, "reviewed": exp / "reviewed"}, listener="reviewed")
    if given_test:
        rows = replace(rows, note=f"your videos; the reference is {given_test.name}")
    else:
        rows = replace(rows, note=_harvest_note(data), reference=Reference.HARVEST)
    rows.write(exp / "final")


def _best_rung(work: Path, how: Pronouncing, held_out: Evaluator) -> Path:
    """Every rung meets a small LM, whose graph is quick to build."""
    data, exp = work / "data", work / "exp"
    whole_words = replace(LmOptions.load(), units="words")
    train_lm(data / "train", Texts(words_of=[held_out.dev]), load_language(how.lang), whole_words, data / "lm_small")
    small = make_test_lang(data, "small", how)
    return choose(held_out.tune(Trial(exp / rung, small) for rung in RUNGS)).model


def _harvest_note(data: Path) -> str:
    """With few recordings, no whole one can be spared for the test."""
    tested = DataDir.read(data / "test").by_recording().keys()
    is_whole = tested <= held_out_recordings(data / "test", data / "train")
    held_out = "held-out videos" if is_whole else "held-out sentences of videos that it was also trained on"
    return (
        f"your videos; the reference is the confirmed harvest of {held_out}, "
        "which flatters the model: on all speech it makes more errors"
    )
