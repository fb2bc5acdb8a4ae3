"""Files as Kaldi and other toolkits write them, and ours as Kaldi expects them."""

import itertools
import shutil
import wave

import numpy as np
import pytest

from helpers import ROOT, STORED, sh
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, write_lines
from tickerasr.kaldi.formats.archive import read_vectors
from tickerasr.kaldi.formats.binary import read_matrix
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lexicon import read_lexicon
from tickerasr.kaldi.formats.validate import fix, problems
from tickerasr.kaldi.hmm.kaldi_split import kaldi_borders
from tickerasr.kaldi.hmm.system import System
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.query import perplexity
from tickerasr.languages.normalise import normaliser
from tickerasr.speech.audio.features import sounds
from tickerasr.work.step import Step


def test_occupancies_and_matrices_in_text_form(tmp_path):
    folder = shutil.copytree(STORED / "model", tmp_path / "model")
    counts = np.arange(System.read(folder).tree.num_pdfs) + 0.5
    (folder / "final.occs").write_text(f" [ {' '.join(map(str, counts))} ]\n")
    assert System.read(folder).occupancies.tolist() == counts.tolist()
    (tmp_path / "m").write_text(" [\n  1 2e-1 \n  3 4 ]\n")
    assert read_matrix(tmp_path / "m") == pytest.approx(np.array([[1, 0.2], [3, 4]]))
    (tmp_path / "m").write_text(" [ 1 2")
    with pytest.raises(TickerAsrError, match="not a whole Kaldi matrix"):
        read_matrix(tmp_path / "m")


def test_numbers_in_a_lexicon_are_not_phones(tmp_path):
    write_lines(tmp_path / "a", ["ev 0.99 0.12 1.0 1.05 e v", "el e l", "al 0.5 a l", "at 1 a t"])
    found = {word: variants[0] for word, variants in read_lexicon(tmp_path / "a").items()}
    assert found == {"ev": (("e", "v"), 0.99), "el": (("e", "l"), 1), "al": (("a", "l"), 0.5), "at": (("a", "t"), 1)}
    write_lines(tmp_path / "a", ["ev 0.5 12 13 14 15"])
    assert read_lexicon(tmp_path / "a")["ev"][0].phones == ("12", "13", "14", "15")
    write_lines(tmp_path / "a", ["ev 0.5 0.1 e v"])
    with pytest.raises(TickerAsrError, match="a:1: has 2 numbers"):
        read_lexicon(tmp_path / "a")


@pytest.mark.parametrize("by_segments", [True, False])
def test_each_side_of_a_call_gets_its_own_channel(tmp_path, by_segments):
    tone = (8000 * np.sin(np.arange(16000) / 5)).astype("<i2")
    with wave.open(str(tmp_path / "call.wav"), "wb") as sound:
        sound.setparams((2, 2, 16000, 0, "NONE", ""))
        sound.writeframes(np.column_stack([tone, tone // 10]).tobytes())
    tables = {"utt2spk": ["a a", "b b"], "text": ["a bir", "b iki"]}
    if by_segments:
        tables |= {"wav.scp": ["call call.wav"], "segments": ["a call 0 1 0", "b call 0 1 1"]}
    else:
        tables |= {"wav.scp": ["a call.wav", "b call.wav"], "reco2file_and_channel": ["a call A", "b call B"]}
    for name, lines in tables.items():
        write_lines(tmp_path / "in" / name, lines)
    sh(ROOT / "utils" / "import_data.py", "--lang", "tr", "--nj", 1, "in", "out", cwd=tmp_path)
    peaks = {utterance.id: samples.max() for utterance, samples in sounds(DataDir.read(tmp_path / "out"), 16000)}
    assert peaks == pytest.approx({"a": 8000, "b": 800}, abs=20)


def test_the_parts_of_kaldis_split():
    assert kaldi_borders([25] * 6, 4) == [0, 2, 3, 5, 6]
    assert kaldi_borders([90, 1, 1, 1, 1, 1], 2) == [0, 1, 6]
    assert kaldi_borders([1, 1, 1, 1, 1, 90], 3) == [0, 2, 5, 6]


def test_alignments_are_left_in_those_parts(tones, tmp_path):
    options = "--nj", 4, "--engine", "portable", "--num-iters", 2, "--realign-iters", 2
    sh(ROOT / "steps" / "train_gmm.py", "mono", *options, tones.folder / "train", tones.lang.folder, tmp_path / "mono")
    for number, (first, last) in enumerate(itertools.pairwise([0, 2, 3, 5, 6]), 1):
        speakers = {key[:-3] for key, _ in read_vectors(tmp_path / "mono" / f"ali.{number}.gz")}
        assert speakers == {f"train{at}" for at in range(first, last)}


def test_ids_that_sort_otherwise_than_their_speakers_are_mended(tmp_path):
    ids = {"1_2": "1", "1_4": "1", "13_1": "13"}
    write_lines(tmp_path / "utt2spk", (f"{key} {speaker}" for key, speaker in ids.items()))
    write_lines(tmp_path / "wav.scp", (f"{key} {key}.wav" for key in ids))
    fix(tmp_path)
    assert not list(problems(tmp_path))
    assert DataDir.read(tmp_path).recordings["13-13_1"] == "13_1.wav"


def test_an_archive_that_is_cut_short_is_made_again(tmp_path):
    with Step(tmp_path, [], part="mfcc").building() as draft:
        (draft / "mfcc.1.ark").write_bytes(b"whole")
    assert Step(tmp_path, [], part="mfcc").is_current()
    (tmp_path / "mfcc.1.ark").write_bytes(b"who")
    assert not Step(tmp_path, [], part="mfcc").is_current()


def test_arpa_variants(tmp_path):
    lines = ["\\data\\", "ngram 1=3", "", "\\1-grams:", "-1\t</s>", "-99\t<s>", "-1\t10\u00a0km", "", "\\end\\"]
    write_lines(tmp_path / "lm", lines)
    assert "10_km" in read_arpa(tmp_path / "lm").words
    write_lines(tmp_path / "lm", ["iARPA", "", *lines])
    with pytest.raises(TickerAsrError, match="compile-lm"):
        read_arpa(tmp_path / "lm")


def test_perplexity_of_a_sentence_that_touches_no_trigram():
    model = estimate(Corpus.of([["a", "b", "c", "d"], ["d", "c", "e", "a", "b"]]), 3)
    expected = 10 ** -model.score(model.windows([["a"]])).mean()
    assert perplexity(model, [["a"]]).perplexity == pytest.approx(expected, rel=1e-4)


def test_a_stray_byte_is_named_by_its_line(tmp_path):
    (tmp_path / "a.txt").write_bytes("güneşli gün\n".encode() * 6 + b"bir \xff iki\n")
    with pytest.raises(TickerAsrError, match=r"a\.txt:7: has a byte"):
        list(read_lines(tmp_path / "a.txt"))


@pytest.mark.parametrize(("lang", "warns"), [("tr", True), ("ru", False), ("sr", False)])
def test_text_in_another_script_gets_a_warning(tmp_path, capsys, lang, warns):
    write_lines(tmp_path / "a.txt", ["Она дома и он там, а ми смо ту."] * 3)
    assert len(list(normaliser(load_language(lang)).sentences([tmp_path / "a.txt"]))) == 3
    assert ("hardly any of its words" in capsys.readouterr().err) == warns
