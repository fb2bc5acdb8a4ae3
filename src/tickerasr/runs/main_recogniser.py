"""The main job's last stage. The GMM systems are decoded only if there can be no network, or if that is asked for."""

from dataclasses import replace
from pathlib import Path

from tickerasr.harvest.review.answers import reviewed_set
from tickerasr.harvest.self_labelling import SelfTrainingOptions
from tickerasr.harvest.untranscribed import gather_untranscribed
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.subsets import combine_data
from tickerasr.kaldi.hmm.rungs import train_gmm
from tickerasr.kaldi.hmm.schedule import RUNGS
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.build import LmOptions
from tickerasr.languages.lm.lm_dir import Texts, train_lm
from tickerasr.runs.effort import Effort
from tickerasr.runs.fair_test import make_fair_test
from tickerasr.runs.final_model import Finisher, Gmm
from tickerasr.runs.model_dir import score_model
from tickerasr.runs.named_voices import learn_voices
from tickerasr.runs.report.results import Reference
from tickerasr.runs.rows import Rows
from tickerasr.speech.nnet.nnet_dir import suffices_for_a_network
from tickerasr.speech.nnet.options import NnetOptions
from tickerasr.speech.recognition.choosing import choose
from tickerasr.speech.recognition.dict_dir import Pronouncing
from tickerasr.speech.recognition.evaluation import Evaluator, Trial
from tickerasr.speech.recognition.lang_dir import make_test_lang, open_lms

_LEARNT_SINCE = ". The model has since learnt from them too"


def make_recogniser(
    work: Path,
    how: Pronouncing,
    texts: Texts,
    compute: Compute,
    *,
    encoder: Path | None,
    second_encoder: Path | None,
    effort: Effort,
    compare: bool,
    given_test: Path | None,
) -> None:
    """Write model/, and the rows of the results to exp/final. Only a comparison reads the `texts`."""
    data, exp = work / "data", work / "exp"
    language = load_language(how.lang)
    held_out = Evaluator(data / "dev", None, compute)
    gmm = None
    compared = {}
    has_network = suffices_for_a_network(data / "train", NnetOptions.load(), bool(encoder))
    wants_gmm = compare or not has_network
    if wants_gmm or not encoder:  # stage 5 may have stopped at tri
        for below, rung in (("tri", "lda_mllt"), ("lda_mllt", "sat")):
            train_gmm(RUNGS[rung].load(), data / "train", data / "lang", exp / rung, compute, source=exp / below)
    if wants_gmm:
        gmm = Gmm(_best_rung(work, how, held_out))
    if gmm and compare:
        train_lm(data / "train", texts, language, LmOptions.load(), data / "lm_full", dev=held_out.dev)
        full = make_test_lang(data, "full", how)
        gmm = Gmm(gmm.model, full)
        compared = {rung: Trial(exp / rung, full) for rung in RUNGS}

    # A network over an encoder takes only the phones' times. One on cepstra also hears sat's adapted features.
    aligner = exp / ("tri" if encoder else "sat")
    untranscribed = gather_untranscribed(work, SelfTrainingOptions.load().max_ratio)
    finish = Finisher(work, language, held_out, open_lms(data), aligner, data / "lang", encoder, untranscribed)
    finish = replace(finish, effort=effort, second_encoder=second_encoder)
    trials, name = finish.choose(gmm)
    trials = {**compared, **trials, **compared}
    finish.encode(data / "test" if has_network else None)
    if given_test:
        test, rows = data / "test", Rows(note=f"your videos; the reference is {given_test.name}")
    else:
        test, rows = _own_test(data, trials[name], compute)
    finish.encode(test if has_network else None)
    scored = replace(held_out, test=test).evaluate(trials.values())
    rows = replace(rows, folders={row: scored[trial] for row, trial in trials.items()}, in_model=name)
    everything = None
    if name == "nnet":
        everything = data / "all"
        combine_data([data / part for part in ("train", "dev", *([] if given_test else ["test"]))], everything)
        rows = replace(rows, learnt_from=everything.name, note=rows.note + ("" if given_test else _LEARNT_SINCE))
    finish.deliver(trials[name], everything, learn_voices(everything or data / "train", data / "read", exp / "voices"))
    if reviewed := reviewed_set(work):
        score_model(work / "model", reviewed, exp / "reviewed", compute)
        rows = replace(rows, folders={**rows.folders, "reviewed": exp / "reviewed"}, listener="reviewed")
    rows.write(exp / "final")


def _own_test(data: Path, finder: Trial, compute: Compute) -> tuple[Path, Rows]:
    """With the rows' facts."""
    if note := make_fair_test(data, finder, data / "test_whole", compute):
        return data / "test_whole", Rows(note=note, reference=Reference.WHOLE_TEXT)
    return data / "test", Rows(note="held-out harvest, as no whole story could be spared", reference=Reference.HARVEST)


def _best_rung(work: Path, how: Pronouncing, held_out: Evaluator) -> Path:
    """Every rung meets a small LM, whose graph is quick to build."""
    data, exp = work / "data", work / "exp"
    whole_words = replace(LmOptions.load(), units="words")
    train_lm(data / "train", Texts(words_of=[held_out.dev]), load_language(how.lang), whole_words, data / "lm_small")
    small = make_test_lang(data, "small", how)
    return choose(held_out.tune(Trial(exp / rung, small) for rung in RUNGS)).model
