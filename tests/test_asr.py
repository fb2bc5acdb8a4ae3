"""egs/asr's own steps and options, and jobs under Slurm."""

import json
import os
import shutil
from dataclasses import replace

import numpy as np
import pytest

from helpers import ROOT, sh
from test_training import error_rate
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import END, Arc, Lattice
from tickerasr.kaldi.formats.lexicon import Pronunciation
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.kaldi.formats.validate import fix, problems
from tickerasr.kaldi.hmm import passes
from tickerasr.kaldi.hmm.gaussians import Aligned, expect
from tickerasr.kaldi.hmm.mllr import mllr, regression_tree
from tickerasr.kaldi.hmm.prepare_lang import LangOptions, prepare_lang
from tickerasr.kaldi.hmm.schedule import MonoOptions
from tickerasr.kaldi.hmm.shard import make_shards
from tickerasr.kaldi.hmm.train import train
from tickerasr.kaldi.hmm.transfer import borrowed_system, read_phone_map
from tickerasr.kaldi.lattice.paths import Weights, n_best
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.arpa import write_arpa
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.query import load_kenlm
from tickerasr.languages.lm.rescore import Rescorer, WordLm
from tickerasr.languages.normalise import normaliser
from tickerasr.speech.audio.mfcc import MfccOptions, mfcc
from tickerasr.speech.audio.spectra import Spectra
from tickerasr.speech.recognition.dictionary import make_dictionary
from tickerasr.studies.demonstration.speech import DemoOptions, synthesise_corpus

SHORT = MonoOptions(num_iters=5, max_iter_inc=3, realign_iters=(2, 4), num_gaussians=150)
needs_slurm = pytest.mark.skipif(
    os.geteuid() != 0 or not shutil.which("sbatch"), reason="a local Slurm needs its packages and root"
)


@pytest.mark.slow
def test_the_recipe_takes_users_untidy_directories(tmp_path):
    language = load_language("tr")
    synthesise_corpus(language, DemoOptions(train_sentences=56, test_sentences=8), tmp_path)
    lines = (tmp_path / "train" / "text").read_text().splitlines()
    (tmp_path / "train" / "text").write_text("\r\n".join([f"{lines[0]} [nefes]", *lines[:0:-1]]), encoding="cp1254")
    recordings = read_table(tmp_path / "test" / "wav.scp")
    (tmp_path / "test" / "wav.scp").write_text("".join(f"{key} cat test/wav/{key}.wav |\n" for key in recordings))
    texts = [normaliser(language).words(u.text) for part in ("train", "test") for u in DataDir.read(tmp_path / part)]
    write_arpa(estimate(Corpus.of(texts), 4), tmp_path / "big.arpa.gz")
    (tmp_path / "words.txt").write_text("\n".join(word for words in texts for word in words))
    (tmp_path / "classes").write_text("a e ı i o ö u ü\nm n\n")
    (tmp_path / "conf").mkdir()
    (tmp_path / "conf" / "nnet.conf").write_text("--min-minutes=60\n")
    for rung in ("mono", "tri", "lda_mllt", "sat"):
        (tmp_path / "conf" / f"{rung}.conf").write_text(
            f"--num-iters={12 if rung == 'mono' else 5}\n--max-iter-inc=4\n"
        )
    command = [ROOT / "run.sh", "--recipe", "asr", "--train", "train", "--test", "test", "--lang", "tr", "--work", "w"]
    assert "--allow-pipes true" in sh(*command, cwd=tmp_path, check=False).stderr
    command += ["--allow-pipes", "true", "--conf", "conf", "--text", "words.txt", "--rescore-lm", "big.arpa.gz"]
    sh(*command, "--noises", "[nefes]", "--phone-classes", "classes", "--beams", "6,12", cwd=tmp_path, timeout=900)
    work, results = tmp_path / "w", json.loads((tmp_path / "w" / "results.json").read_text())
    assert {"mono", "tri", "lda_mllt", "sat", "tri_vtln", "tri_mllr_two_stage"} < set(results)
    assert results["sat_rescored"]["wer"] <= results["sat"]["wer"] < 10  # of 70 words, none is wrong here
    assert all(row["wer"] < 15 for row in results.values())
    assert "nnet" not in results and (work / "model" / "rescoring").is_dir()
    assert "NSN-NEFES" in (work / "data" / "lang" / "phones" / "silence.txt").read_text()
    assert (work / "wer_against_rtf.png").stat().st_size and not list(problems(work / "data" / "train"))
    show = [
        ROOT / "steps" / "show_lattices.py",
        "data/test",
        "exp/sat/graph_main",
        "exp/sat/decode_main_test",
        "--format",
    ]
    best, every, listed = (
        [line.split() for line in sh(*show, form, cwd=work).stdout.splitlines()]
        for form in ("ctm", "posteriors", "nbest")
    )
    assert {row[0] for row in best} == set(recordings) and len(every) >= len(best)
    assert [word for row in listed if row[0].endswith("-1") for word in row[2:]] == [row[4] for row in best]


def test_validating_names_each_fault_and_fixing_keeps_a_backup(tmp_path):
    files = {
        "utt2spk": "b-1 b\na-1 a\nc-1 c\n",
        "text": "a-1 x\r\nb-1 y\r\nz-9 q",
        "wav.scp": "a-1 a.wav\nb-1 b.wav\nc-1 c.wav\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    found = "\n".join(problems(tmp_path))
    for fault in (
        "utt2spk:2: is repeated or out of order",
        "text:3: has no final newline",
        "text:3: z-9",
        "no line for c-1",
        "spk2utt",
    ):
        assert fault in found
    kept, total, backup = fix(tmp_path)
    assert (kept, total, list(problems(tmp_path))) == (2, 3, [])
    assert (backup / "text").read_bytes() == files["text"].encode()


@pytest.mark.parametrize(
    "options", [MfccOptions(), MfccOptions(sample_frequency=8000, use_energy=True, window_type="hamming")]
)
def test_no_warp_gives_kaldis_mfccs_and_a_warp_undoes_a_shorter_tract(options):
    time = np.arange(4000) / options.sample_frequency
    noise = np.random.default_rng(0).normal(0, 20, len(time))
    low, high = (
        noise + sum(3000 * np.sin(2 * np.pi * hz * scale * time) for hz in (500, 1500, 2400)) for scale in (1, 1.1)
    )
    assert np.allclose(Spectra.of(low, options).mfcc(1.0), mfcc(low, options), atol=0.02)
    distances = {
        warp: np.abs(Spectra.of(high, options).mfcc(warp) - mfcc(low, options)).mean() for warp in (0.8, 0.9, 1.0, 1.1)
    }
    assert min(distances, key=distances.get) == 0.9


def test_mllr_classes_follow_shifts_that_one_transform_cannot(tones, portable):
    gmms, rng = tones.system("tri", portable)[0].gmms, np.random.default_rng(0)
    levels = regression_tree(gmms, 2)
    truth = gmms.means + rng.normal(0, 0.5, (4, gmms.dim))[levels[2]]
    stats = expect(gmms, Aligned(np.zeros((0, gmms.dim)), np.zeros(0, int), np.zeros(0))).stats
    stats = replace(stats, occupancies=np.full(len(truth), 100.0), sums=100 * truth)
    none, single, classes = (
        np.abs(means - truth).mean() for means in (gmms.means, mllr(gmms, stats).means, mllr(gmms, stats, levels).means)
    )
    assert classes < 0.3 * single < 0.3 * none


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["speaker", "segment", "two-stage"])
def test_mllr_repairs_a_mismatched_model(tones, compute, tmp_path, kind):
    system, _, graph = tones.system("mono", compute)
    shifted = system.with_gmms(replace(system.gmms, means=system.gmms.means + np.repeat([2.2, 0, 0], tones.DIM)))
    before = error_rate(tones, shifted, graph, tmp_path / "before", compute)
    assert error_rate(tones, shifted, graph, tmp_path / "after", compute, mllr=kind) <= before
    assert (tmp_path / "after" / "lat.1.gz").read_bytes() != (tmp_path / "before" / "lat.1.gz").read_bytes()


@pytest.mark.slow
def test_another_languages_model_gives_the_first_alignments(tones, compute, tmp_path):
    lexicon = {word: [Pronunciation(tuple(word.upper()))] for word in tones.WORDS}
    prepare_lang(
        make_dictionary(tones.WORDS, load_language("tr"), lexicon)[0], LangOptions(doubled_states=True), tmp_path
    )
    lang, source = Lang(tmp_path), tones.system("sat", compute)[0]
    (tmp_path / "map").write_text("A a\nB b\nE e\nI i\nK k\n")
    with pytest.raises(TickerAsrError, match="map: has no line for L"):
        read_phone_map(tmp_path / "map", lang, tones.lang.phones)
    (tmp_path / "map").write_text("A a\nB b\nE e\nI i\nK k\nL l # close enough\n")
    borrowed = borrowed_system(
        source, tones.lang.phones, read_phone_map(tmp_path / "map", lang, tones.lang.phones), lang
    )
    (shard,) = make_shards(tones.train, tmp_path / "ali", 1)
    passes.align(shard, borrowed, lang, (20.0, 100.0), compute)
    ids, misses = borrowed.transitions.ids, []
    for key, tids in shard.read_alignments().items():
        starts = np.flatnonzero(ids.starts_phone[tids])
        assert np.diff(starts)[~np.isin(ids.phone[tids[starts[:-1]]], lang.silence)].min() >= 6
        misses.append(abs(starts[1] - tones.times[key][0][0]))
    assert np.median(misses) <= 2


def test_a_corpus_of_weight_two_counts_as_two_copies(tones, portable, tmp_path):
    first, rest = tones.train.utterances[:25], tones.train.utterances[25:50]
    weighted = tones.train.subset([*(replace(u, weight=2.0) for u in first), *rest])
    copied = tones.train.subset([*first, *(replace(u, id=f"{u.id}b") for u in first), *rest])
    one, other = (
        train(data, tones.lang, replace(SHORT, num_iters=1), tmp_path / str(len(data)), portable)
        for data in (weighted, copied)
    )
    assert np.allclose(one.gmms.means, other.gmms.means, atol=1e-3)


def test_rescoring_swaps_one_lms_scores_for_anothers():
    texts = (["a b c"], 1), (["b a c", "a b b"], 3)
    models = [estimate(Corpus.of(map(str.split, text)), order) for text, order in texts]
    old, new = map(load_kenlm, models)
    words = ["<eps>", "a", "b", "c"]
    lattice = Lattice(
        [
            *([Arc(at + 1, word, 0.0, word * 1.0, ()) for word in (1, 2, 3)] for at in range(3)),
            [Arc(END, 0, 0.0, 0.0, ())],
        ]
    )
    paths = n_best(Rescorer(*map(WordLm, models), words)(lattice), Weights(1), 99)
    assert len(paths) == 27
    for cost, path in paths:
        text = " ".join(words[word] for word in path)
        assert cost == pytest.approx(sum(path) + np.log(10) * (old.score(text) - new.score(text)), abs=1e-4)


@needs_slurm
def test_slurm_gives_the_local_result_and_retries_a_killed_job(tones, demo, tmp_path):
    (tmp_path / "flaky.py").write_text(
        "import os, pathlib\n"
        "def once(marker):\n"
        "    if not os.path.exists(marker):\n"
        "        pathlib.Path(marker).touch()\n"
        "        os.kill(os.getpid(), 9)\n"
        "    return os.environ['SLURM_JOB_NAME'].partition('.')[0]\n"
    )
    (tmp_path / "slurm.conf").write_text("--file-wait=1\n")
    (tmp_path / "both.sh").write_text("""set -e
for cmd in local slurm; do
  "$1/steps/train_gmm.py" mono --cmd $cmd --nj 2 --num-iters 2 --realign-iters 2 "$2/train" "$2/lang" $cmd/mono
  mkdir $cmd/exp && cp -R "$3/exp/glyphs" $cmd/exp
  for script in search_pictures read_text; do
    "$1/egs/bootstrap/local/$script.py" --cmd $cmd --lang tr "$3/rendered/videos/bulletin01.avi" $cmd
  done
done
python -c 'import flaky, pathlib; from tickerasr.work.jobs.runner import Jobs
print(Jobs(2, "slurm").run(flaky.once, [("marker",)], pathlib.Path("log/flaky")))'
""")
    environment = {"PYTHONPATH": str(tmp_path), "TICKERASR_CONF": str(tmp_path)}
    done = sh(
        ROOT / "tools" / "local_slurm.sh", "bash", "both.sh", ROOT, tones.folder, demo, cwd=tmp_path, env=environment
    )
    for name in ("mono/final.mdl", "data/read/text", "data/read/segments"):
        assert (tmp_path / "slurm" / name).read_bytes() == (tmp_path / "local" / name).read_bytes()
    assert done.stdout == "['flaky']\n" and "Trying it again" in done.stderr
    assert "# Ended (code 0)" in (tmp_path / "slurm" / "mono" / "log" / "align.2.2.log").read_text()
