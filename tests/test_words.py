"""Pronunciations for every word, the choice of a vocabulary, and rescoring with the whole LM."""

import itertools
import random
import re

import numpy as np
import pytest

from helpers import ROOT, sh
from tickerasr.kaldi.formats.lattice import END, Arc, Lattice
from tickerasr.kaldi.formats.lexicon import Dictionary, Pronunciation
from tickerasr.kaldi.lattice.paths import Weights, n_best
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.build import LmOptions
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.open_vocabulary import Material, VocabularyOptions, choose, large_model
from tickerasr.languages.lm.query import load_kenlm
from tickerasr.languages.lm.rescore import read_rescorer, write_rescoring
from tickerasr.languages.lm.subwords import cheapest_split
from tickerasr.languages.wordlists import packaged_frequencies
from tickerasr.speech.recognition.phone_sets import lexicon_for, source_for
from tickerasr.speech.recognition.pronounce import english_lexicon


def dictionary_of(folder, words, *options):
    folder.mkdir(exist_ok=True)
    (folder / "words").write_text("\n".join(words))
    sh(ROOT / "utils" / "prepare_dict.py", "--words", folder / "words", *options, folder / "dict")
    return Dictionary.read(folder / "dict")


def test_english_needs_no_lexicon_and_spelling_is_still_there(tmp_path):
    words = ["knight", "zorblax", "façon"]
    lexicon = dictionary_of(tmp_path, words, "--lang", "en").lexicon
    assert lexicon["knight"][0].phones == ("N", "AY", "T") and set(words) < set(lexicon)
    spelt = dictionary_of(tmp_path, words, "--lang", "en", "--pronunciations", "spelling").lexicon
    assert spelt["knight"][0].phones == tuple("knight")


def test_espeak_serves_where_the_letters_mislead(tmp_path):
    languages = {"fr": "abcdefghijklmnopqrstuvwxyzàâçéèêëîïôûù", "fi": "abcdefghijklmnopqrstuvwxyzäö"}
    for code, letters in languages.items():
        text = f'name = "{code}"\nletters = "{letters}"\nvoice = "{code}"\nwordlist = "{code}"\n'
        (tmp_path / f"{code}.toml").write_text(text)
    assert [source_for(load_language(str(tmp_path / f"{code}.toml"))) for code in languages] == ["espeak", "spelling"]
    one, other = (
        dictionary_of(tmp_path / words[0], words, "--lang", tmp_path / "fr.toml")
        for words in (["eaux", "beaucoup"], ["chien", "football"])
    )
    assert one.lexicon["beaucoup"][0].phones == ("b", "o", "k", "u") and one.nonsilence == other.nonsilence


def test_gaps_in_a_lexicon_are_filled_in_its_own_phones():
    english = load_language("en")
    words = list(packaged_frequencies(english, 1300))
    true = {
        word: [Pronunciation(tuple(f"p{sum(map(ord, phone))}{phone[0]}" for phone in variants[0].phones))]
        for word, variants in english_lexicon(words, {}).items()
    }
    filled = lexicon_for(words, english, {word: true[word] for word in words[:1200]}, "lexicon")
    assert np.mean([filled.get(word) == true[word] for word in words[1200:]]) > 0.7


def test_nothing_is_guessed_from_a_lexicon_that_has_no_pattern():
    turkish, rng = load_language("tr"), random.Random(0)
    words = list(packaged_frequencies(turkish, 210))
    given = {word: [Pronunciation(tuple(f"x{rng.randrange(30)}" for _ in word))] for word in words[:200]}
    assert lexicon_for(words, turkish, given, "lexicon").keys() == given.keys()


def material(ranks, sentences=120):
    """Speech whose words are drawn from these ranks of Turkish's word list."""
    listed, rng = packaged_frequencies(load_language("tr"), 50_000), random.Random(0)
    pool = list(listed)[ranks]
    train, dev = (Corpus.of(rng.choices(pool, k=6) for _ in range(count)) for count in (400, sentences))
    return Material(train, [], dev, listed, set())


def test_the_vocabulary_is_as_large_as_pays_and_subwords_are_tried_only_when_needed(capsys):
    def chosen(each, letters=True, lm=None):
        return choose(each, 40_000, letters, VocabularyOptions(), lm or LmOptions())

    assert chosen(material(slice(9000))) == (10_000, 0, ["words"])
    assert chosen(material(slice(19_000))).size == 20_000
    rare = material(slice(30_000, None))
    assert chosen(rare).size == 40_000 and set(chosen(rare).kinds) == {"subwords", "both"}
    assert chosen(rare, letters=False).kinds == ["words"]
    # Five sentences can't compare the kinds, but they do show whether many words are unknown.
    assert chosen(material(slice(30_000, None), 5)).kinds == ["both"]
    assert chosen(material(slice(30_000, None), 5)._replace(listed={})).kinds == ["subwords"]
    assert chosen(material(slice(9000), 5)).kinds == ["words"]
    assert "--kind=set" not in capsys.readouterr().err
    assert chosen(rare, lm=LmOptions(units="suffixes")) == chosen(rare) and "--kind=set" in capsys.readouterr().err


def test_the_rest_of_the_transcripts_own_stories_does_not_pass_for_a_wide_vocabulary():
    each = material(slice(900), 5)._replace(listed={})
    each = each._replace(texts=[Corpus.joined([each.transcripts, each.development])])
    choice = choose(each, 40_000, True, VocabularyOptions(), LmOptions())
    assert choice.kinds == ["subwords"] and choice.unknown > 0.05


def test_a_small_text_gets_few_pieces():
    each = material(slice(9000))._replace(listed={})
    model = large_model(each, "subwords", 0, load_language("tr"), LmOptions())
    assert len(model.words) < 200 and model.order == 5


@pytest.mark.parametrize("kind", ["words", "subwords", "both"])
def test_each_kind_of_lm_sums_to_one_and_knows_what_it_should(kind):
    each = material(slice(600))
    each = each._replace(listed=dict(itertools.islice(each.listed.items(), 2000)))
    model = large_model(each, kind, 1000, load_language("tr"), LmOptions(num_pieces=200))
    history = [model.ids["<s>"], 5]
    assert (10 ** model.score(np.array([[*history, word] for word in range(len(model.words))]))).sum() == pytest.approx(
        1, abs=0.01
    )
    assert (set(list(each.listed)[:1000]) <= model.ids.keys()) == (kind != "subwords")
    assert bool(cheapest_split("çekoslovakyalılaştır", model.ids.get)) == (kind != "words")


def test_words_that_only_the_transcripts_have_teach_where_a_new_word_comes_and_how_it_is_built():
    stems = ["".join(letters) for letters in itertools.product("bdkmst", "aeiu", "lnrz")]
    listed = {"bu": 0.5, "bir": 0.3, "ev": 0.2}
    train = Corpus.of([*(["bu", f"{stem}ovka"] for stem in stems), *[["bir", "ev"]] * len(stems)])
    each = Material(train, [], Corpus.of([["bu", "pazovka"], ["bir", "ev"]] * 5), listed, set())
    model = large_model(each, "both", 3, load_language("tr"), LmOptions())
    assert {f"{stem}ovka" for stem in stems} <= model.ids.keys()

    def score(first, word):
        units = cheapest_split(word, lambda unit: 1 if unit in model.ids else None)
        return load_kenlm(model).score(" ".join([first, *units]))

    assert score("bu", "nalovka") > score("bu", "nalakvo") + 2
    assert score("bu", "nalovka") > score("bir", "nalovka") + 0.3


def test_rescoring_from_arrays_agrees_with_kenlm_and_leaves_added_words_alone(tmp_path):
    texts = (["a b c"], 2), (["b a c", "a b b", "c c"], 3)
    small, large = (estimate(Corpus.of(map(str.split, text)), order) for text, order in texts)
    write_rescoring(small, large, tmp_path)
    words = ["<eps>", "a", "b", "c", "new"]
    choices = [(1, 2), (0, 2, 3), (1, 3)]
    states = [[Arc(at + 1, word, 0.0, 0.1 * word, ()) for word in each] for at, each in enumerate(choices)]
    rescore = read_rescorer(tmp_path, words, Weights(1))
    paths = n_best(rescore(Lattice([*states, [Arc(END, 0, 0.0, 0.0, ())]])), Weights(1), 99)
    old, new = load_kenlm(small), load_kenlm(large)
    assert len(paths) == 12
    for cost, path in paths:
        text = " ".join(words[word] for word in path)
        assert cost == pytest.approx(0.1 * sum(path) + np.log(10) * (old.score(text) - new.score(text)), abs=0.02)
    assert rescore(Lattice([[Arc(1, 4, 2.0, 0.0, ())], [Arc(END, 0, 0.0, 0.0, ())]])).states[0][0].graph == 2.0


def test_librispeech_is_divided_by_speaker(tmp_path):
    for part, speaker in (("train-clean-5", 19), ("test-clean", 61), ("test-clean", 1188)):
        folder = tmp_path / "corpus" / "LibriSpeech" / part / str(speaker) / "7"
        folder.mkdir(parents=True)
        (folder / f"{speaker}-7.trans.txt").write_text("".join(f"{speaker}-7-{at:04d} A WORD\n" for at in range(20)))
    command = ROOT / "local/prepare_corpus.py", "librispeech", "--from", tmp_path / "corpus", tmp_path / "out"
    sh(*command)
    lines = {part: (tmp_path / "out" / part / "spk2utt").read_text().split() for part in ("train", "dev", "test")}
    assert [(each[0], len(each) - 1) for each in lines.values()] == [("19", 20), ("61", 15), ("1188", 15)]
    (folder / "1188-7.trans.txt").unlink()
    assert re.search("has no test speakers.*test-clean", sh(*command, check=False).stderr)
