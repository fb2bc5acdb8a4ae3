"""The acoustic network: its objective, its training, and a recipe's model/ with it inside. Synthetic speech."""

import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import tickerasr
from helpers import ROOT, say_into, sh, write_confs
from test_asr import needs_slurm
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.arrays import read_arrays
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.hmm.system import System
from tickerasr.kaldi.lattice.wer import total_errors
from tickerasr.languages.language import load_language
from tickerasr.media.audio import RATE, read_audio, write_wav
from tickerasr.runs.model_dir import make_model
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.audio.spectra import Spectra
from tickerasr.speech.nnet.breaks import break_scores
from tickerasr.speech.nnet.distortion import Distortion
from tickerasr.speech.nnet.options import NnetOptions
from tickerasr.speech.nnet.start import Start
from tickerasr.speech.nnet.system import NetworkSystem
from tickerasr.speech.nnet.tdnn import Tdnn, initial_weights
from tickerasr.speech.nnet.units import Units, phone_classes
from tickerasr.speech.recognition.evaluation import Trial
from tickerasr.speech.recognition.lang_dir import open_lms

SMALL = "--width=96 --layers=3 --epochs=20 --copies=3 --batch-size=8"


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    base = tmp_path_factory.mktemp("trained")
    vocabulary = "--max-words=300 --graph-ngrams=400"
    conf = write_confs(
        base / "conf", demo="--train-sentences=96 --test-sentences=12", nnet=SMALL, vocabulary=vocabulary
    )
    options = "--rungs", "sat", "--adaptation", "false", "--beams", "none"
    done = sh(ROOT / "run.sh", "--recipe", "asr", "--conf", conf, "--work", base / "work", *options, timeout=900)
    (base / "work" / "run.log").write_text(done.stderr)
    # Whichever won, the tests below are of the network.
    work = base / "work"
    trial = Trial(work / "exp" / "nnet", *open_lms(work / "data"))
    make_model(trial.lm, trial.graph, trial.decoded("dev"), load_language("tr"), work / "network")
    return work


def test_the_recipe_measures_each_step_and_says_what_it_kept(trained):
    results = json.loads((trained / "results.json").read_text())
    assert {"sat", "nnet_same_lm", "nnet_first_pass", "nnet"} <= set(results) and "tri" not in results
    assert max(results[row]["wer"] for row in ("sat", "nnet")) < 25  # 14 and 13 here, of 109 words
    (kept,) = (name for name, row in results.items() if row.get("in_model"))
    assert (trained / "model" / "network.npz").exists() == (kept == "nnet")
    log = (trained / "run.log").read_text()
    assert "goes into the model" in log and "MMI" in log
    assert not list((trained / "exp").glob(".*unfinished"))


def test_a_network_transcribes_on_each_engine_with_times_in_seconds(trained, compute):
    test = DataDir.read(trained / "data" / "test")
    with tickerasr.Recogniser(trained / "network", engine=compute.choice.name) as recogniser:
        heard = {u.id: recogniser.transcribe(test.recordings[u.recording]) for u in test}
    assert (
        total_errors({u.id: u.words for u in test}, {key: each.text.split() for key, each in heard.items()}).rate < 28
    )
    assert np.median([each.duration - each.words[-1].end for each in heard.values()]) == pytest.approx(0.4, abs=0.4)


def test_running_a_network_does_not_start_jax(trained, tmp_path):
    script = (
        "import sys, tickerasr; tickerasr.Recogniser(sys.argv[1]).transcribe(sys.argv[2]); print('jax' in sys.modules)"
    )
    assert sh(sys.executable, "-c", script, trained / "network", say_into(tmp_path / "a.wav", "ve")).stdout == "False\n"


def test_silence_and_a_blip_give_no_words(trained, tmp_path):
    with tickerasr.Recogniser(trained / "network") as recogniser:
        for samples in (np.zeros(3 * RATE), np.full(80, 9000)):
            write_wav(tmp_path / "a.wav", [samples])
            assert not recogniser.transcribe(tmp_path / "a.wav").words


def test_words_of_the_users_are_heard_without_retraining(trained, cli, tmp_path):
    sound = say_into(tmp_path / "a.wav", "karamelika. belediye kalemitas")
    (tmp_path / "names.txt").write_text("Karamelika\r\nKALEMİTAS\r\n\r\n東京\r\n", encoding="utf-16")
    command = "transcribe", "--model", trained / "network", sound
    assert "karamelika" not in cli(*command).stdout
    first, again = (cli(*command, "--words", tmp_path / "names.txt") for _ in range(2))
    assert {"karamelika", "kalemitas"} <= set(first.stdout.split()) and again.stdout == first.stdout
    assert "Building a graph" in first.stderr and "Building a graph" not in again.stderr
    assert "2 words have no pronunciation" in again.stderr
    (tmp_path / "names.txt").write_text("...\n")
    assert "names.txt: holds no words" in cli(*command, "--words", tmp_path / "names.txt", check=False).stderr


def test_a_networks_model_still_serves_as_a_gmm_seed(trained, tmp_path):
    sh(ROOT / "utils" / "copy_system.py", trained / "network", tmp_path / "seed")
    assert System.read(tmp_path / "seed").tree == System.read(trained / "exp" / "sat").tree


def test_damaged_weights_are_refused_and_a_pickle_is_never_loaded(trained, tmp_path):
    model = shutil.copytree(trained / "network", tmp_path / "model")
    np.savez(model / "network.npz", input=np.array([print], object))
    with pytest.raises(TickerAsrError, match=r"network\.npz: is missing or damaged"):
        tickerasr.Recogniser(model)
    with pytest.raises(TickerAsrError, match=r"network\.npz: is damaged"):
        read_arrays(model / "network.npz")


def test_training_that_is_killed_goes_on_and_ends_the_same(trained, tmp_path):
    command = [sys.executable, ROOT / "steps" / "train_nnet.py", *SMALL.split()]
    command += [trained / "data" / "train", trained / "data" / "lang", trained / "exp" / "sat", tmp_path / "nnet"]
    with subprocess.Popen(list(map(str, command)), stderr=subprocess.DEVNULL, start_new_session=True) as process:
        deadline = time.monotonic() + 600
        while not (tmp_path / ".nnet.unfinished" / "rounds.json").exists():
            assert process.poll() is None and time.monotonic() < deadline
            time.sleep(0.01)
        os.killpg(process.pid, signal.SIGKILL)
    assert "going on from step" in sh(*command, timeout=600).stderr
    resumed, whole = (read_arrays(folder / "nnet" / "network.npz") for folder in (tmp_path, trained / "exp"))
    assert all(np.allclose(resumed[name], whole[name], atol=1e-3) for name in whole)


def test_its_confidences_are_calibrated_and_another_language_is_named(trained, tmp_path, capsys):
    assert json.loads((trained / "network" / "model.json").read_text())["confidence"]["usual_misfit"] > 0
    own = next(iter(DataDir.read(trained / "data" / "dev").recordings.values()))
    other = say_into(
        tmp_path / "a.wav", "Through the woods they walked. Which witch thought the third show was worth it", "en"
    )
    with tickerasr.Recogniser(trained / "network") as recogniser:
        sure = [word.confidence for word in recogniser.transcribe(own).words]
        assert np.mean(sure) > 0.7 and "another language" not in capsys.readouterr().err
        unsure = [word.confidence for word in recogniser.transcribe(other).words]
        assert np.mean(unsure) < 0.2 and "mostly in another language" in capsys.readouterr().err


@pytest.mark.parametrize("with_breaks", [False, True])
def test_the_objective_sums_over_every_path(with_breaks):
    from tickerasr.speech.nnet.objective import Heard, all_sequences, own_sequence

    rng = np.random.default_rng(0)
    size, steps = 3, 4
    pdfs, trigram = rng.integers(7, size=(2, size, size)), rng.dirichlet([1] * size, (size, size))
    units = Units(pdfs, trigram, rng.random((size, size)), rng.random((size,) * 3) if with_breaks else None)
    likelihoods, of_breaks = rng.random((steps, 7)), 3 * rng.random((steps, size))

    def score(before, current, moves):
        """A move is the next phone and whether it opens a word, or None to stay."""
        total = units.pairs[before, current]
        for row, boosts, move in zip(likelihoods, of_breaks, moves, strict=True):
            if move:
                phone, opens = move
                total *= units.trigram[before, current, phone]
                if with_breaks:
                    chance = units.breaks[before, current, phone]
                    total *= chance * boosts[phone] if opens else 1 - chance
                before, current = current, phone
            total *= row[units.pdfs[int(move is None), before, current]]
        return total

    paths = list(itertools.product([None, *np.ndindex(size, 1 + with_breaks)], repeat=steps))
    every = sum(score(*start, moves) for start in np.ndindex(size, size) for moves in paths)
    own = sum(score(2, 0, moves) for moves in paths if list(filter(None, moves)) == [(1, with_breaks), (1, 0)])
    allowed = np.ones((1, steps, 3), bool)
    allowed[0, -1, :2] = False
    heard = Heard(likelihoods[None], of_breaks[None])
    assert float(all_sequences(units, heard)[0]) == pytest.approx(np.log(every), abs=1e-4)
    found = own_sequence(units, heard, np.array([[2, 0, 1, 1]]), np.array([[False, True, False]]), allowed)
    assert float(found[0]) == pytest.approx(np.log(own), abs=1e-4)


def test_a_wrong_text_that_the_network_is_sure_of_leaves_the_gradient_finite():
    import jax

    from tickerasr.speech.nnet.objective import Heard, own_sequence

    rng = np.random.default_rng(0)
    size, steps, chunks, count = 6, 64, 16, 48
    pdfs, trigram = rng.integers(30, size=(2, size, size)), rng.dirichlet([1] * size, (size, size))
    units = Units(pdfs, trigram, rng.random((size, size)), None)
    phones, opens = rng.integers(size, size=(chunks, 1 + count)), np.zeros((chunks, count), bool)
    starts = np.sort(rng.integers(20, 30, size=(chunks, 1, count)), axis=-1)  # crowded, as in a forced wrong text
    allowed = abs(np.arange(steps)[:, None] - starts) < 3
    allowed[:, :22, 0] = allowed[:, 30:, -1] = True

    def score(scores):
        return own_sequence(units, Heard(jax.numpy.exp(scores), None), phones, opens, allowed).sum()

    shares = np.array(jax.grad(score)(-30 * rng.random((chunks, steps, 30), np.float32)))
    assert shares.sum(axis=-1) == pytest.approx(1, abs=1e-2)


def test_a_phone_after_a_words_last_is_scored_with_the_cue_for_a_break(trained):
    folder = trained / "exp" / "nnet"
    lang, start, system = Lang(trained / "data" / "lang"), Start.read(folder), NetworkSystem.read(folder)
    values = np.random.default_rng(0).standard_normal(len(start.weights["input_bias"]))
    outputs, scores = Tdnn(start.weights).head("units", values), system.network.head("units", values)
    classes = phone_classes(lang)
    for before, phone, is_later, opens in [
        ("a_E", "k_B", 0, True),
        ("a_S", "o_S", 0, True),
        ("a_I", "k_I", 0, False),
        ("a_E", "k_B", 1, False),
        ("a_E", "SIL", 0, False),
        ("SIL", "k_B", 0, False),
    ]:
        ids = [lang.phones.index(name) for name in (before, phone)]
        wanted = outputs[start.units.pdfs[is_later, *classes[ids]]]
        wanted += opens * break_scores(outputs, start.units.num_pdfs)[classes[ids[1]]]
        assert scores[system.tree.pdfs(np.array([[*ids, is_later]]))[0]] == pytest.approx(wanted, abs=1e-4)


def test_numpy_runs_the_network_as_jax_does():
    import jax

    network = Tdnn(initial_weights(36, 12, 8, {"units": 5}))
    inputs = np.random.default_rng(0).standard_normal((2, 9, 36), np.float32)
    assert np.allclose(network.hidden(inputs), jax.jit(network.hidden)(inputs), atol=1e-4)


@pytest.mark.parametrize("background", ["noise", "music", "voices"])
def test_a_distortion_has_its_speed_and_its_level(tmp_path, background):
    spectra = Spectra.of(read_audio(say_into(tmp_path / "a.wav", "hava güzel")), MfccOptions())
    quick = Distortion(speed=1.25)(spectra, [], np.random.default_rng(0))
    noisy = Distortion(speed=1.25, background=background, snr=10)(spectra, [spectra], np.random.default_rng(0))
    assert len(quick.power) == pytest.approx(len(spectra.power) / 1.25, abs=1)
    assert noisy.power.mean() == pytest.approx(1.1 * quick.power.mean(), rel=0.01)


def test_a_network_is_sized_to_its_corpus_unless_told():
    small, large = (NnetOptions().sized(minutes, over_encoder=False) for minutes in (10, 6000))
    assert small.width < large.width and small.epochs > large.epochs and small.copies >= large.copies >= 2
    assert NnetOptions(width=50, epochs=1).sized(6000, over_encoder=True).width == 50


@needs_slurm
def test_slurm_jobs_train_together_and_one_that_is_killed_costs_only_its_round(trained, tmp_path):
    script = """
    "$@" & until [ -f .nnet.tmp/log/train.2.log ] || ! kill -0 $!; do sleep 0.1; done
    scancel "$(squeue -h -t running -o %i | head -1)"; wait $!"""
    command = [ROOT / "steps" / "train_nnet.py", *SMALL.split(), "--num-jobs", 2, "--cmd", "slurm", "--nj", 2]
    command += [trained / "data" / "train", trained / "data" / "lang", trained / "exp" / "sat", "nnet"]
    env = {"TICKERASR_CONF": str(write_confs(tmp_path / "conf", slurm="--network-options= --file-wait=0"))}
    done = sh(ROOT / "tools" / "local_slurm.sh", "bash", "-c", script, "bash", *command, cwd=tmp_path, env=env)
    assert done.stderr.count("Trying it again") == 1
    shared, alone = (json.loads((each / "nnet/history.json").read_text()) for each in (tmp_path, trained / "exp"))
    assert shared[-1]["jobs"] == 2 and shared[-1]["step"] == alone[-1]["step"]
    assert shared[-1]["cross_entropy"] < 1.2 * alone[-1]["cross_entropy"]
