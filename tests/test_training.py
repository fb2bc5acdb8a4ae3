"""The ladder, the graphs and the decoder, on each engine that this machine can have."""

import os
import signal
from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json
from tickerasr.kaldi.engine.client import Engine, Search
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import read_lattices
from tickerasr.kaldi.hmm.gaussians import Scorer
from tickerasr.kaldi.hmm.schedule import MonoOptions
from tickerasr.kaldi.hmm.system import System
from tickerasr.kaldi.hmm.train import train
from tickerasr.kaldi.lattice.paths import Weights, best_path, frames_of, n_best, sweep, words_of
from tickerasr.kaldi.lattice.timing import WordTimer
from tickerasr.speech.recognition.acoustic import GmmModel
from tickerasr.speech.recognition.decode import decode_data, lattice_paths
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.scoring import ScoreOptions, score


def error_rate(tones, system, graph, folder, compute, **options):
    decode_data(GmmModel(system), graph, tones.test, DecodeOptions(**options), folder, compute)
    no_grid = ScoreOptions(min_lmwt=10, max_lmwt=10, word_ins_penalty=(0.0,))
    return score(tones.test, folder, Lang(graph), no_grid, Weights(10, 0), folder, compute.jobs)["wer"]


@pytest.mark.parametrize("rung", ["mono", "tri", "quin", "lda_mllt", "sat"])
@pytest.mark.slow
def test_each_rung_learns_the_toy_language(tones, compute, rung, tmp_path):
    _, folder, graph = tones.system(rung, compute)
    history = read_json(folder / "history.json")
    assert history[-1]["log_likelihood"] > history[0]["log_likelihood"]
    assert history[-1]["aligned"] == len(tones.train)
    assert error_rate(tones, System.read(folder), graph, tmp_path, compute) < 4


def test_training_twice_gives_the_same_model(tones, compute, tmp_path):
    schedule = MonoOptions(num_iters=4, max_iter_inc=2, realign_iters=(2,))
    for name in "ab":
        train(tones.train, tones.lang, schedule, tmp_path / name, compute)
    assert (tmp_path / "a" / "final.mdl").read_bytes() == (tmp_path / "b" / "final.mdl").read_bytes()


def test_an_utterance_that_cannot_fit_its_text_is_listed_and_the_rest_go_on(tones, compute, tmp_path):
    utterances = [replace(tones.train.utterances[0], text="bilek " * 40), *tones.train.utterances[1:]]
    train(tones.train.subset(utterances), tones.lang, MonoOptions(num_iters=2), tmp_path, compute)
    assert (tmp_path / "unaligned").read_text() == f"{utterances[0].id}\n"


def test_batched_scores_are_the_mixtures_densities(tones, portable):
    gmms = tones.system("tri", portable)[0].gmms
    frames = np.random.default_rng(0).normal(0, 2, (200, gmms.dim))
    each = stats.norm.logpdf(frames[:, None], gmms.means, np.sqrt(gmms.variances)).sum(axis=2) + np.log(gmms.weights)
    wanted = np.column_stack([special.logsumexp(each[:, gmms.rows(pdf)], axis=1) for pdf in range(gmms.num_pdfs)])
    assert np.allclose(Scorer(gmms)(frames), wanted, rtol=1e-4)


def test_lattices_give_times_confidences_and_alternatives(tones, compute, tmp_path):
    system, _, graph = tones.system("tri", compute)
    decode_data(GmmModel(system), graph, tones.test, DecodeOptions(beam=30, lattice_beam=15), tmp_path, compute)
    timer, truth, misses = WordTimer(system.transitions, tones.lang), {u.id: u for u in tones.test}, []
    for key, lattice in (item for path in lattice_paths(tmp_path) for item in read_lattices(path)):
        path, best = best_path(lattice, Weights(12)), n_best(lattice, Weights(12), 5)
        assert len(frames_of(path)) == truth[key].num_frames
        assert words_of(path) == best[0][1] == sweep(lattice, [Weights(30, 1), Weights(12)])[1]
        assert [cost for cost, _ in best] == sorted(cost for cost, _ in best)
        assert len({tuple(words) for _, words in best}) == len(best)
        words = timer.best_words(lattice, Weights(12))
        assert all(0 < word.confidence <= 1 for word in words)
        if [word.word for word in words] == truth[key].words:
            misses += np.abs(np.array([(word.start, word.end) for word in words]) - tones.times[key]).ravel().tolist()
    assert len(misses) > 200 and np.mean(misses) < 2


@pytest.mark.parametrize("fault", [signal.SIGSEGV, signal.SIGSTOP], ids=["crash", "hang"])
def test_a_worker_that_crashes_or_hangs_is_an_error_and_is_gone(tones, compute, fault):
    system, _, graph = tones.system("mono", compute)
    engine = Engine(replace(compute.choice, timeout=3))
    os.kill(engine.worker._process.pid, fault)
    with pytest.raises(TickerAsrError, match=r"(?s)engine (was killed by signal 11|gave no answer).*its log"):
        engine.decode(system.transitions, graph / "HCLG.fst", np.zeros((5, system.gmms.num_pdfs)), Search(10, 300, 0.1))
    with pytest.raises(ProcessLookupError):
        os.kill(engine.worker._process.pid, 0)


def test_what_would_crash_kaldi_is_caught_first(tones, compute):
    system = tones.system("mono", compute)[0]
    with pytest.raises(TickerAsrError, match="3 dimensions"):
        compute.engine.align(system.model, system.tree, tones.lang, [1], np.zeros((50, 3)), [10])
    with pytest.raises(ValueError, match="not a word"):
        compute.engine.align(system.model, system.tree, tones.lang, [999], np.zeros((50, system.gmms.dim)), [10])
