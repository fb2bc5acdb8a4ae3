"""The LM of whole words that rescores a vocabulary of pieces."""

import itertools
import random

import numpy as np
import pytest

from tickerasr.kaldi.formats.lattice import END, Arc, Lattice
from tickerasr.kaldi.lattice.paths import Weights, best_path, n_best, words_of
from tickerasr.kaldi.lattice.timing import join_subwords
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.query import load_kenlm
from tickerasr.languages.lm.rescore import read_rescorer, write_rescoring
from tickerasr.languages.lm.walk import START, Walker
from tickerasr.languages.lm.whole_words import Place, WholeWords, train_whole_words

TEXT = ["kaytaka shuk wasi", "shuk ruraykunata rikuni", "kay wasi", "kaytaka rikuni", "shuk wasita rurani"]
PIECES = ["<eps>", "kay", "kay@@", "ta@@", "ka", "shuk", "shuk@@", "wasi", "<unk>", "added"]


def corpus(lines):
    return Corpus.of(map(str.split, lines))


def trained(*corpora, listed=None, development=()):
    vocabulary = list(dict.fromkeys([*Corpus.joined(corpora).counts(), *(listed or {})]))
    return train_whole_words(corpora, vocabulary, listed or {}, corpus(development), 3)


def score(model, words):
    total, place = 0.0, Place()
    for word in [*words, "</s>"]:
        each, place = model.score(place, word)
        total += each
    return total


def test_walking_a_model_gives_what_kenlm_does():
    rng = random.Random(0)
    model = estimate(Corpus.of(rng.choices("abcd", k=rng.randint(1, 9)) for _ in range(40)), 5)
    peer, walker = load_kenlm(model), Walker(model)
    for sentence in (rng.choices("abcdz", k=8) for _ in range(50)):
        assert walker.walk(START, [*sentence, "</s>"])[0] == pytest.approx(peer.score(" ".join(sentence)), abs=1e-3)


def test_all_spellings_together_have_a_probability_of_one_or_just_under():
    rng = random.Random(0)
    words = ["a", "b", "ab", "ba", "aab", "bb", "abb"]
    first, second = (Corpus.of(rng.choices(some, k=4) for _ in range(30)) for some in (words[:5], words[2:]))
    model = trained(first, second, listed={"a": 0.6, "bab": 0.4}, development=["a ab bb"])
    every = ["</s>", *("".join(each) for size in range(1, 11) for each in itertools.product("ab", repeat=size))]
    for place in (Place(), model.score(Place(), "ab")[1], model.score(Place(), "bbbb")[1]):
        # The rest is for longer words, other letters and the empty word.
        assert 0.9 < sum(10 ** model.score(place, word)[0] for word in every) <= 1


def test_a_known_word_beats_its_halves_and_a_likely_new_word_an_unlikely_one():
    model = trained(corpus(TEXT))
    assert score(model, ["kaytaka", "wasi"]) > score(model, ["kay", "taka", "wasi"]) + 2
    assert score(model, ["shuk", "ruraykunata"]) > score(model, ["shukruraykunata"]) + 2
    assert score(model, ["wasikunata"]) > score(model, ["wkasiuntaa"]) + 3 > -99


def test_a_private_texts_order_of_words_is_in_no_part():
    secret = "mana yachani pita"
    one, other = (trained(corpus(TEXT), corpus([text]).as_private()) for text in (secret, "pita mana yachani"))
    assert score(one, secret.split()) == pytest.approx(score(other, secret.split()))
    assert "mana" in one.words.ids


def test_the_shares_follow_the_development_text_and_can_be_kept():
    texts = corpus(TEXT), corpus(["mana yachani", "mana munani"])
    own, other = (trained(*texts, development=lines * 20) for lines in (TEXT, ["mana yachani"]))
    assert own.shares[0] > other.shares[0] and own.shares[1] < other.shares[1]
    again = train_whole_words([corpus(TEXT[:2]), texts[1]], ["shuk", "mana"], {}, other, 3)
    assert (again.shares, again.letter_share) == (other.shares, other.letter_share)


@pytest.fixture
def folder(tmp_path):
    pieces = corpus(["kay ta@@ ka", "kay@@ ta@@ ka shuk wasi", "shuk@@ wasi kay"])
    write_rescoring(estimate(pieces, 3), trained(corpus(TEXT)), tmp_path)
    return tmp_path, load_kenlm(estimate(pieces, 3))


def lattice_of(*choices):
    states = [[Arc(at + 1, PIECES.index(unit), 0.0, 0.0, ()) for unit in each] for at, each in enumerate(choices)]
    return Lattice([*states, [Arc(END, 0, 0.0, 0.0, ())]])


def test_each_path_trades_its_pieces_score_for_that_of_its_words(folder, monkeypatch):
    monkeypatch.setattr("tickerasr.languages.lm.rescore._BEAM", np.inf)
    path, old = folder
    lattice = lattice_of(["kay", "kay@@"], ["ta@@"], ["ka", "<eps>"], ["shuk", "shuk@@"])
    paths = n_best(read_rescorer(path, PIECES, Weights(1))(lattice), Weights(1), 99)
    assert len(paths) == 8
    for cost, ids in paths:
        units = [PIECES[each] for each in ids]
        gain = score(WholeWords.read(path), join_subwords(units)) - old.score(" ".join(units))
        assert cost == pytest.approx(-np.log(10) * gain, abs=0.03)


def test_noises_and_added_words_keep_their_scores(folder):
    rescore = read_rescorer(folder[0], PIECES, Weights(1), kept={"wasi"})
    arcs = best_path(rescore(lattice_of(["<unk>"], ["added"], ["wasi"], ["shuk"])), Weights(1))
    assert [arc.graph == 0 for arc in arcs[:4]] == [True, True, True, False] and len(words_of(arcs)) == 4
