"""What the speech teaches the reader."""

from tickerasr.harvest.teaching import Verdict, compared, confirmed_runs
from tickerasr.languages.language import load_language
from tickerasr.languages.normalise import normaliser
from tickerasr.timed.stories import Story
from tickerasr.timed.words import Word

TO_WORDS = normaliser(load_language("qug")).words
PAIRS = {("kayman", "shamuychik"), ("shamuychik", "wawkikuna"), ("ari", "mashi"), ("mashi", "rini")}


def test_only_sure_words_that_were_harvested_with_a_neighbour_are_taught():
    shown = {"Kayman": 1, "shamuychik,": 1, "wawkikuna": 0.5, "mana": 1, "Ari": 1, "mashi.": 1}
    story = Story(tuple(Word(text, 0, 1, confidence) for text, confidence in shown.items()))
    assert list(confirmed_runs(story, PAIRS, TO_WORDS)) == ["Kayman shamuychik,", "Ari mashi."]


def test_a_word_is_mended_by_becoming_a_known_one_and_spoilt_by_losing_what_was_confirmed():
    old = ["Kayman", "shamuychik", "wawkikuna", "pamikuna", "tukul", "ari", "mashi"]
    new = ["kayman", "shamuychik", "wawkikuna", "panikuna", "tukuy", "ari", "wasi"]
    assert compared(old, new, {"panikuna", "mashi", "wasi"}, PAIRS, TO_WORDS) == Verdict(7, 1, 1)


def test_a_gain_must_be_clear():
    assert Verdict(400, 6, 1).is_a_gain
    assert not Verdict(400, 6, 2).is_a_gain and not Verdict(4000, 6, 0).is_a_gain
