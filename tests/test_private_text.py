"""A model is passed on: what its LM gives away of a --text, and what its card says of that."""

import itertools
import random

import numpy as np
import pytest

from helpers import ROOT, STORED, sh
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.languages.lm.build import LmOptions, build_lm
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.model import BOS
from tickerasr.languages.lm.open_vocabulary import Material, large_model
from tickerasr.languages.lm.packed import read_packed
from tickerasr.runs.export.lm_sources import lm_sources

TR = load_language("tr")
WORDS = ["bugün", "hava", "çok", "güzel", "yarın", "okul", "açık", "ev", "yol", "deniz", "sabah", "geldi", "gitti"]
SECRET = ["zümrüt", "anahtarı", "jale", "paspasın", "altına", "sakladı"]
MOTTO = ["birlikten", "kuvvet", "doğar"]


def filler(count, seed):
    rng = random.Random(seed)
    return [rng.choices(WORDS, k=rng.randint(3, 8)) for _ in range(count)]


def text():
    return [*filler(100, 0), SECRET, MOTTO, *filler(100, 1), MOTTO]


def runs(model):
    """Every stored n-gram, as the text that it spells."""
    grams = (row for n in range(2, model.order + 1) for row in model.grams(n).tolist())
    return {" ".join(model.words[at] for at in row).replace("@@ ", "") for row in grams}


def joins(sentence):
    """Enough of each two neighbours to tell them from all other words here."""
    return [f"{first[-2:]} {second[:2]}" for first, second in itertools.pairwise(sentence)]


def gives_away(model, sentence):
    stored = "\n".join(runs(model))
    return [join for join in joins(sentence) if join in stored]


def test_what_stays_of_a_private_text_sums_to_one_and_backs_off_to_its_words():
    model = estimate(Corpus.of([*text(), ["la"] * 6]).as_private(), 4)
    stored = runs(model)
    assert "<s> birlikten kuvvet doğar" in stored and "la la" not in stored
    assert not [run for run in stored if set(run.split()) & set(SECRET)] and set(SECRET) <= set(model.words)
    for history in (MOTTO, SECRET[:3], ["hava", "çok", "güzel"], ["<s>", "bugün", "ev"]):
        rows = [[*map(model.ids.get, history), word] for word in range(len(model.words)) if word != BOS]
        assert (10 ** model.score(np.array(rows))).sum() == pytest.approx(1)


def test_the_model_is_the_same_whatever_the_order_of_a_lone_sentences_words():
    """So nothing in it, not even a back-off weight, can tell that order."""
    one, other = (estimate(Corpus.of([*filler(50, 0), each]).as_private(), 3) for each in (SECRET, SECRET[::-1]))
    assert one.words == other.words
    for first, second in zip(one.levels, other.levels, strict=True):
        assert all(np.array_equal(values, getattr(second, name)) for name, values in vars(first).items())


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"order": 7, "units": "characters"},
        {"order": 5, "units": "sentencepiece", "num_pieces": 60},
        {"order": 4, "units": "suffixes"},
        {"stem_classes": True},
        {"number_class": True},
    ],
)
def test_no_lm_of_a_recipe_links_the_words_of_a_sentence_that_came_once(options):
    """The text is given twice, as egs/broadcast gives a related dialect's beside its respelling."""
    transcripts = Corpus.of(filler(50, 2))
    whole, private = (
        build_lm(transcripts, [each, each], TR, LmOptions(**options), filler(10, 3)).model
        for each in (Corpus.of(text()), Corpus.of(text()).as_private())
    )
    assert gives_away(whole, SECRET) == joins(SECRET)
    assert not gives_away(private, SECRET) and gives_away(private, MOTTO) == joins(MOTTO)


@pytest.mark.parametrize("kind", ["words", "subwords", "both", "set"])
def test_nor_does_any_vocabulary_of_model(kind):
    material = Material(Corpus.of(filler(50, 2)), [Corpus.of(text()).as_private()], Corpus.of(filler(9, 3)), {}, set())
    model = large_model(material, kind, 20, TR, LmOptions())
    assert not gives_away(model, SECRET) and gives_away(model, MOTTO) == joins(MOTTO)


@pytest.mark.parametrize("kind", ["words", "subwords", "both", "set"])
def test_a_sentence_without_spaces_is_not_kept_as_a_word(kind):
    greeting, secret = "สวัสดีครับ", "ฉันซ่อนกุญแจไว้ใต้พรม"
    spoken = Corpus.of([["วันนี้", "ฝนตก"]] * 5)
    material = Material(spoken, [Corpus.of([[greeting], [secret], [greeting]]).as_private()], spoken, {}, set())
    model = large_model(material, kind, 20, load_language("th"), LmOptions())
    stored = "\n".join([*model.words, *runs(model)])
    assert greeting in stored and not any(secret[at : at + 4] in stored for at in range(len(secret) - 3))


def test_the_scripts_keep_a_text_private_and_the_card_names_it(tmp_path):
    shown = ["yüksek", "dağlara", "kar", "yağdı"]
    (tmp_path / "my letters.txt").write_text("".join(f"{' '.join(words)}.\n" for words in text()))
    (tmp_path / "shown.txt").write_text(" ".join(shown))
    said = [Utterance(f"u{at:02d}", "s", "r", at, at + 1, " ".join(words)) for at, words in enumerate(filler(30, 2))]
    for part in ("train", "dev"):
        DataDir(said, {"r": "r.wav"}).write(tmp_path / part)
    (tmp_path / "dict").symlink_to(STORED / "model" / "dict")

    def script(name, *arguments):
        sh(ROOT / "utils" / name, *arguments, cwd=tmp_path)

    texts = "--lang=tr", "--text", tmp_path / "my letters.txt", "--shown-text=shown.txt"
    script("train_lm.py", *texts, "--transcripts=train", "plain")
    script("choose_vocabulary.py", *texts, "--kind=words", "--max-words=500", "--graph-ngrams=100", ".")
    large = read_packed(tmp_path / "lm_open_words" / "rescoring" / "large")
    for model in (read_arpa(tmp_path / "plain" / "lm.arpa.gz"), large):
        assert not gives_away(model, SECRET) and gives_away(model, shown) == joins(shown)
    plain, with_list = ("\n".join(lm_sources(tmp_path / name)) for name in ("plain", "lang_open_words"))
    assert f"the text `my letters.txt`, {sum(map(len, text())):,} words. Its words are stored" in plain
    assert "came with the recordings, 4 words" in plain and "wordfreq" not in plain
    assert with_list.startswith(plain) and "`wordfreq`" in with_list and "CC BY-SA 4.0" in with_list
    assert str(tmp_path) not in (tmp_path / "lang_open_words" / "lm.sources.json").read_text()
    assert "not recorded" in next(lm_sources(STORED / "model"))
