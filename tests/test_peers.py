"""Agreement: of the two engines, of our estimators with pykaldi's, of scoring with sclite, of data with Lhotse."""

import random
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from helpers import sh
from test_training import error_rate
from tickerasr.kaldi.formats import archive
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.lattice import read_lattices
from tickerasr.kaldi.formats.validate import problems
from tickerasr.kaldi.hmm import transforms
from tickerasr.kaldi.hmm.gaussians import expect
from tickerasr.kaldi.hmm.shard import make_shards
from tickerasr.kaldi.hmm.system import System
from tickerasr.kaldi.hmm.tree_building import TreeStats, build_tree, summed
from tickerasr.kaldi.lattice.paths import Weights, n_best
from tickerasr.kaldi.lattice.wer import total_errors
from tickerasr.media.audio import write_wav


def oracle(pykaldi, folder, name, **arrays):
    np.savez(folder / "in.npz", **arrays)
    sh(pykaldi.choice.python, "-I", Path(__file__).with_name("pykaldi_oracle.py"), name, cwd=folder)
    return np.load(folder / "out.npz")


@pytest.mark.parametrize("order", [1, -1], ids=["pykaldi reads portable", "portable reads pykaldi"])
def test_each_engine_uses_the_others_files(tones, pykaldi, portable, tmp_path, order):
    maker, user = (portable, pykaldi)[::order]
    _, folder, graph = tones.system("tri", maker)
    system, lattices = System.read(folder), []
    for name, compute in (("own", maker), ("other", user)):
        assert error_rate(tones, system, graph, tmp_path / name, compute, beam=40, lattice_beam=12) < 4
        lattices.append(dict(read_lattices(tmp_path / name / "lat.1.gz")))
    for key, lattice in lattices[0].items():
        own, other = (n_best(each, Weights(12), 3) for each in (lattice, lattices[1][key]))
        own, other = ([path for path in paths if path[0] < paths[0][0] + 10] for paths in (own, other))
        assert [words for _, words in own] == [words for _, words in other]
        assert [cost for cost, _ in own] == pytest.approx([cost for cost, _ in other], abs=0.1)
    utterance, shard = tones.test.utterances[0], make_shards(tones.test, tmp_path, 1)[0]
    arguments = (
        system.model,
        system.tree,
        tones.lang,
        tones.lang.encode(utterance.words),
        shard.features(system.frontend)[utterance.id],
    )
    assert np.array_equal(maker.engine.align(*arguments, [50.0]), user.engine.align(*arguments, [50.0]))


def test_kaldi_reads_the_portable_engines_archives(tones, pykaldi, portable, tmp_path):
    system, folder, graph = tones.system("tri", portable)
    error_rate(tones, system, graph, tmp_path, portable)
    shutil.copy(folder / "ali.1.gz", tmp_path)
    theirs = oracle(pykaldi, tmp_path, "archives")
    assert theirs["states"].tolist() == [len(lattice.states) for _, lattice in read_lattices(tmp_path / "lat.1.gz")]
    assert theirs["frames"].tolist() == [u.num_frames for u in tones.train.split(2)[0]]


def test_the_portable_engine_reads_kaldis_const_graphs(tones, pykaldi, portable, tmp_path):
    system, _, graph = tones.system("tri", pykaldi)
    shutil.copytree(graph, tmp_path / "graph")
    convert = "from kaldi.fstext import *; StdConstFst(StdVectorFst.read('HCLG.fst')).write('HCLG.fst')"
    sh(pykaldi.choice.python, "-c", convert, cwd=tmp_path / "graph")
    assert error_rate(tones, system, tmp_path / "graph", tmp_path / "decode", portable) < 4


def test_lda_mllt_and_fmllr_agree_with_pykaldis(tones, pykaldi, tmp_path):
    system, folder, _ = tones.system("lda_mllt", pykaldi)
    shard, gmms = make_shards(tones.train, folder, 2)[0], system.gmms
    aligned = shard.aligned(shard.features(system.frontend), shard.read_alignments(), system.transitions)
    mixing = np.eye(gmms.dim) + np.random.default_rng(0).normal(0, 0.1, (gmms.dim, gmms.dim))
    features = (aligned.features @ mixing + 0.3).astype(np.float32)
    aligned = aligned._replace(features=features)
    arrays = {name: getattr(gmms, name) for name in ("offsets", "weights", "means", "variances")}
    theirs = oracle(pykaldi, tmp_path, "transforms", features=features, pdfs=aligned.pdfs, **arrays)
    counts, wide = np.bincount(aligned.pdfs, minlength=gmms.num_pdfs), features.astype(float)
    lda = transforms.estimate_lda(
        transforms.LdaStats(counts, summed(aligned.pdfs, wide, gmms.num_pdfs), wide.T @ wide), gmms.dim // 2
    )
    assert np.allclose(lda * np.sign((lda * theirs["lda"]).sum(axis=1))[:, None], theirs["lda"], atol=2e-3)
    assert np.allclose(transforms.estimate_mllt(*transforms.mllt_stats(gmms, aligned), 200), theirs["mllt"], atol=2e-3)
    terms = expect(gmms, aligned, terms_of=gmms)
    stats = transforms.FmllrStats.of(features, terms.precisions, terms.targets, len(features))
    assert np.allclose(transforms.estimate_fmllr([stats], iterations=40)[0], theirs["fmllr"], atol=2e-3)
    assert not np.allclose(theirs["fmllr"], np.eye(gmms.dim, gmms.dim + 1), atol=0.05)


@pytest.mark.parametrize("seed", range(3))
def test_our_tree_ties_the_same_states_as_pykaldis(pykaldi, tmp_path, seed):
    rng = np.random.default_rng(seed)
    events = np.column_stack([rng.integers(1, 9, (20000, 3)), rng.integers(0, 3, 20000)])
    effects = rng.normal(size=(4, 9, 3)) * np.array([0.5, 1, 0.5, 1])[:, None, None]
    frames = sum(effects[key][events[:, key]] for key in range(4)) + rng.normal(size=(20000, 3))
    stats = TreeStats.of(events, np.column_stack([np.ones(20000), frames, frames**2]))
    roots, questions = (
        [[1, 2], [3], [4, 5, 6], [7, 8]],
        list({frozenset(rng.choice(range(1, 9), 3, replace=False).tolist()) for _ in range(12)}),
    )
    ours = build_tree(stats, roots, questions, 60, 30.0, 150.0).pdfs(stats.events)
    tables = {
        name: [[phone in each for phone in range(9)] for each in sets]
        for name, sets in (("roots", roots), ("questions", questions))
    }
    theirs = oracle(pykaldi, tmp_path, "grown_tree", events=stats.events, moments=stats.moments, leaves=60, **tables)[
        "pdfs"
    ]
    # The outer bounds only show that the tree was split, and then merged: the threshold leaves 22 to 25 leaves.
    assert 20 < len(set(ours)) == len(set(theirs)) == len(set(zip(ours, theirs, strict=True))) < 60


@pytest.mark.skipif(not shutil.which("sctk"), reason="Debian's sctk is not installed")
def test_scoring_agrees_with_sclite(tmp_path):
    rng, vocabulary = random.Random(0), [f"w{number}" for number in range(200)]
    references = {f"s-{number}": rng.choices(vocabulary, k=rng.randint(1, 20)) for number in range(200)}
    hypotheses = {
        key: [new for word in words for new in rng.choices(([word], [], ["x"], [word, "y"]), (85, 5, 5, 5))[0]]
        for key, words in references.items()
    }
    for name, transcripts in (("ref", references), ("hyp", hypotheses)):
        (tmp_path / name).write_text("".join(f"{' '.join(words)} ({key})\n" for key, words in transcripts.items()))
    report = sh(
        "sctk", "sclite", "-r", "ref", "trn", "-h", "hyp", "trn", "-i", "rm", "-o", "rsum", "stdout", cwd=tmp_path
    ).stdout
    _, words, _, *_, errors, _ = map(
        int, re.findall(r"\d+", next(line for line in report.splitlines() if "| Sum" in line))
    )
    ours = total_errors(references, hypotheses)
    assert (ours.words, ours.total) == (words, errors)


@pytest.fixture
def kaldi_io():
    return pytest.importorskip("kaldi_native_io", reason="Install it: tools/setup.sh tools/requirements-peers.txt")


def test_kaldi_reads_our_archives(kaldi_io, tmp_path):
    matrices = {"pixels": np.arange(240, dtype=np.uint8).reshape(20, 12), "floats": np.eye(3, dtype=np.float32)}
    archive.write_matrices(tmp_path / "a.ark", matrices.items())
    archive.write_vectors(tmp_path / "ali.ark", [("u", np.array([3, 1, 2]))])
    with kaldi_io.RandomAccessFloatMatrixReader(f"ark:{tmp_path}/a.ark") as theirs:
        assert all(np.array_equal(theirs[key], matrix) for key, matrix in matrices.items())
    with kaldi_io.RandomAccessInt32VectorReader(f"ark:{tmp_path}/ali.ark") as theirs:
        assert list(theirs["u"]) == [3, 1, 2]


@pytest.mark.parametrize("method", ["kSpeechFeature", "kTwoByteAuto", "kOneByteAuto"])
def test_we_read_the_features_that_kaldi_has_compressed(kaldi_io, tmp_path, method):
    features = np.random.default_rng(0).normal(3, 10, (50, 13)).astype(np.float32)
    with kaldi_io.CompressedMatrixWriter(f"ark:{tmp_path}/a.ark") as writer:
        writer.write("u", features, getattr(kaldi_io.CompressionMethod, method))
    with kaldi_io.RandomAccessFloatMatrixReader(f"ark:{tmp_path}/a.ark") as theirs:
        assert np.allclose(archive.load_matrix(f"{tmp_path}/a.ark:2"), theirs["u"], atol=1e-4)


def test_lhotse_imports_our_data_directories_and_we_read_its_exports(tmp_path):
    kaldi = pytest.importorskip(
        "lhotse.kaldi", reason="Lhotse is not installed: tools/setup.sh tools/requirements-peers.txt"
    )
    write_wav(tmp_path / "a.wav", [np.random.default_rng(0).normal(0, 500, 48000)])
    ours = DataDir(
        [Utterance("s-1", "s", "a", 0.0, 1.25, "iyi günler"), Utterance("t-1", "t", "a", 1.5, 3.0, "şey")],
        {"a": str(tmp_path / "a.wav")},
    )
    ours.write(tmp_path / "ours")
    assert not list(problems(tmp_path / "ours"))
    recordings, supervisions, _ = kaldi.load_kaldi_data_dir(tmp_path / "ours", 16000)
    assert [(s.id, s.speaker, s.start, s.duration, s.text) for s in supervisions] == [
        (u.id, u.speaker, u.start, u.duration, u.text) for u in ours
    ]
    assert recordings["a"].load_audio().shape == (1, 48000)
    kaldi.export_to_kaldi(recordings, supervisions, tmp_path / "theirs")
    assert DataDir.read(tmp_path / "theirs", need=("text", "wav.scp")) == ours
