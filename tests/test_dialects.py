"""Learning a dialect's regular changes, and respelling related text."""

import itertools
import random

from helpers import ROOT, sh
from tickerasr.files import read_lines, write_lines
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.languages.sound_changes import Change, Respeller, learn_changes

SYLLABLES = ["".join(pair) for pair in itertools.product("bdgkprstvz", "aeou")]


def standard_words(seed, count=400):
    rng = random.Random(seed)
    stems = ("".join(rng.sample(SYLLABLES, 3)) for _ in range(count))
    return [stem + rng.choice(["", "", "m", "lja", "ma"]) for stem in stems]


def in_dialect(word):
    return (word[:-1] + "n" if word.endswith("m") else word).replace("lj", "j")


def test_regular_changes_are_learnt_and_reach_words_that_were_never_seen():
    words = standard_words(0)
    changes = learn_changes(dict.fromkeys(map(in_dialect, words[:200]), 1), dict.fromkeys(words, 1))
    assert "m > n / _#" in map(str, changes) and len(changes) == 2
    assert list(map(Respeller(list(changes)), words[200:])) == list(map(in_dialect, words[200:]))


def test_the_same_dialect_and_a_few_exceptions_give_no_change():
    words = standard_words(1)
    assert learn_changes(dict.fromkeys(words[:200], 1), dict.fromkeys(words[100:], 1)) == {}
    in_m = [word for word in words if word.endswith("m")]
    mostly_unchanged = [*map(in_dialect, in_m[:10]), *in_m[10:]]
    assert learn_changes(dict.fromkeys(mostly_unchanged, 1), dict.fromkeys(words, 1)) == {}
    assert learn_changes({}, {}) == {} and Respeller([])("sam") == "sam"


def test_one_change_does_not_feed_another():
    assert Respeller([Change("", "a", "", "e"), Change("", "e", "#", "i")])("tata") == "tete"


def test_related_text_is_respelled_but_for_the_words_that_we_have_as_they_are(tmp_path):
    ours = "vidin znan nisan moran iman mislin jednon govorin želin radin dom"
    DataDir([Utterance("a-1", "a", "a-1", text=ours)]).write(tmp_path / "train")
    write_lines(tmp_path / "standard.txt", ["Pjevam i vidim dom."])
    options = "--lang", "hr", "--transcripts", "train", "--related-text", "standard.txt"
    sh(ROOT / "utils" / "respell_text.py", *options, "out", cwd=tmp_path)
    assert list(read_lines(tmp_path / "out" / "text.txt")) == ["pjevan i vidin dom"]
    assert "vidin vidim" in (tmp_path / "out" / "variants.txt").read_text()
    assert {"pjevan", "pjevam"} <= {line.split()[0] for line in read_lines(tmp_path / "out" / "word_list.txt")}
