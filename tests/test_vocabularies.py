"""Subwords, stems, classes, variants, and the commands that make LMs."""

import gzip
import itertools
import json
import random

import kenlm
import numpy as np
import pytest

from helpers import ROOT, sh, write_confs
from test_lm import assert_sums_to_one, sentences
from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.kaldi.formats.lexicon import Pronunciation
from tickerasr.kaldi.lattice.timing import join_subwords
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.languages.lm.build import LmOptions, build_lm
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.query import perplexity
from tickerasr.languages.lm.stems import Stemmer, learn_suffixes, similarity_stems
from tickerasr.languages.lm.subwords import UNITS, cheapest_split, split_words
from tickerasr.languages.lm.vocabulary import commonest, restricted, with_words
from tickerasr.languages.normalise import normaliser
from tickerasr.languages.numbers.words import other_forms
from tickerasr.languages.variants import language_with, propose_variants, read_variants
from tickerasr.speech.recognition.dictionary import make_dictionary
from tickerasr.studies.broadcast_news.hdla import Forms
from tickerasr.studies.demonstration.news import made_up_news

HR = load_language("hr")


def news(count, seed=0):
    return list(map(normaliser(HR).words, itertools.islice(made_up_news(HR, seed), count)))


@pytest.mark.parametrize("units", UNITS[1:])
def test_units_join_back_into_words_with_the_same_phones(units):
    counts = Corpus.of(news(200)).counts() | {"konj": 3, "konji": 2, "kona": 1, "ljuljanje": 0, "<unk>": 5, "東京": 1}
    split = split_words(counts, units, 120, HR)
    assert sum(len(parts) > 1 for parts in split.values()) > 40
    for word, parts in split.items():
        assert join_subwords(parts) == [word]
        assert tuple(phone for part in parts for phone in HR.pronounce(part.removesuffix("@@"))) == HR.pronounce(word)


@pytest.mark.parametrize(
    "options",
    [
        *(LmOptions(units=units, order=4, num_pieces=150) for units in UNITS),
        LmOptions(stem_classes=True, number_class=True),
    ],
)
def test_every_kind_of_model_sums_to_one(options):
    built = build_lm(Corpus.of(news(50)), [Corpus.of(news(100, 1))], HR, options, news(20, 2))
    assert_sums_to_one(built.model, built.development)
    if options.units in ("sentencepiece", "characters"):
        assert join_subwords(cheapest_split("džungla", built.model.ids.get)) == ["džungla"]


def test_stem_classes_help_with_forms_unseen_in_a_context():
    rng, stems = random.Random(0), [f"{a}{b}d" for a in "bgkmprst" for b in ("al", "er", "um")]

    def text(count):
        starts = (rng.randrange(len(stems)) for _ in range(count))
        return [
            [stems[(at + step) % len(stems)] + rng.choice(["a", "e", "u", "om", "ima"]) for step in range(4)]
            for at in starts
        ]

    corpus, dev, test = Corpus.of(text(80)), text(30), text(50)
    plain, classed = (build_lm(corpus, [], HR, LmOptions(stem_classes=flag), dev).model for flag in (False, True))
    assert perplexity(classed, test).perplexity < 0.6 * perplexity(plain, test).perplexity


def test_stems():
    words = [stem + ending for stem in ("knjig", "ulic", "stolic", "mačk") for ending in ("a", "e", "om", "ama")]
    assert set(learn_suffixes(words)) == {"a", "e", "om", "ama"}
    assert (
        set(map(Stemmer(HR, ()), words))
        == set(similarity_stems(words, HR).values())
        == {"knjig", "ulic", "stolic", "mačk"}
    )


def test_a_lattices_stems_bring_in_their_other_forms():
    forms = Forms(estimate(Corpus.of([["gradom", "ulica", "voda"]]), 2), {"gradovi": 5, "grada": 9, "more": 7}, HR)
    assert forms.vocabulary({"gradom", "<eps>"}, 10) == ["grada", "gradom", "gradovi"]
    assert len(forms.vocabulary({"gradom"}, 1)) == 2


@pytest.mark.parametrize("seed", range(3))
def test_changing_the_vocabulary(seed):
    text = sentences(seed)
    model = estimate(Corpus.of(text), 3)
    part, inside = restricted(model, "abcdef"), [[word for word in words if word in "abcdef"] for words in text]
    assert np.allclose(part.score(part.windows(inside)), model.score(model.windows(inside)))
    assert_sums_to_one(with_words(model, ["x", "y"]), text)
    assert_sums_to_one(commonest(model, 6), text)


def test_variants_are_proposed_edited_and_become_pronunciations(tmp_path):
    own, other = (
        {"rijeka": 5, "mjesto": 9, "nije": 50, "ne": 60, "dio": 4},
        {"reka": 4, "mesto": 7, "nije": 40, "ne": 55, "deo": 3},
    )
    assert propose_variants(own, other, HR) == [("mjesto", "mesto"), ("rijeka", "reka"), ("dio", "deo")]
    (tmp_path / "v").write_bytes("Rijeka reka rjeka # 5 4\r\n\r\nčovjek čovek".encode("cp1250"))
    write_lines(tmp_path / "l.toml", language_with(read_variants(tmp_path / "v", HR), HR))
    language = load_language(str(tmp_path / "l.toml"))
    assert normaliser(language).words("Reka i čovek") == ["rijeka", "i", "čovjek"]
    lexicon = make_dictionary(["rijeka", "prvi"], language, also_said=other_forms(language.numbers))[0].lexicon
    assert {"".join(variant.phones) for variant in lexicon["rijeka"]} == {"rijeka", "reka", "rjeka"}
    assert Pronunciation(tuple("prvog"), 0.1) in lexicon["prvi"]
    (tmp_path / "v").write_text("a b\nc b\n")
    with pytest.raises(TickerAsrError, match="v:2: b is on line 1 too"):
        read_variants(tmp_path / "v", HR)


def test_train_lm_and_mixing(cli, tmp_path):
    (tmp_path / "a.txt").write_text("Љубав је 2 речи.\n" * 30, encoding="utf-16")
    (tmp_path / "b.gz").write_bytes(gzip.compress("\n".join(map(" ".join, news(40))).encode()))
    (tmp_path / "dev.txt").write_text("Ljubav je dva reči")
    (tmp_path / "empty.txt").write_text("...")
    done = cli(
        "train-lm", "a.txt", "empty.txt", "--lang", "sr", "--order", "5", "--out", "a.arpa", cwd=tmp_path, check=False
    )
    assert done.returncode == 1 and "empty.txt: holds no words" in done.stderr and "5-grams: 2" in done.stdout
    assert kenlm.Model(str(tmp_path / "a.arpa")).perplexity("ljubav je dva reči") < 1.3
    assert (
        "one of the inputs"
        in cli("train-lm", "a.txt", "--lang", "sr", "--out", "a.txt", cwd=tmp_path, check=False).stderr
    )
    cli("train-lm", "b.gz", "--lang", "sr", "--order", "7", "--out", "b.arpa.gz", cwd=tmp_path)
    mix = [
        ROOT / "utils" / "mix_lms.py",
        "--lang",
        "sr",
        "--dev",
        "dev.txt",
        "--max-ngrams",
        "99",
        "a.arpa",
        "b.arpa.gz",
        "c.arpa",
    ]
    assert float(sh(*mix, cwd=tmp_path).stdout.split()[3]) > 0.9
    assert sum(read_arpa(tmp_path / "c.arpa").sizes[1:]) <= 99


@pytest.mark.slow
def test_the_broadcast_recipe(cli, tmp_path):
    write_confs(tmp_path / "conf", demo="--train-sentences=48 --test-sentences=12", lm="--num-pieces=200")
    command = [ROOT / "run.sh", "--recipe", "broadcast", "--work", "w", "--conf", "conf", "--nj", "1"]
    sh(*command, "--adaptation", "false", "--methods", "sentencepiece,hdla", cwd=tmp_path, timeout=1200)
    results = json.loads((tmp_path / "w" / "results.json").read_text())
    rates = {name: row["wer"] for name, row in results.items()}
    # With only the transcripts' words, unknown ones cause most errors whatever the acoustic model.
    assert rates["joint_closed"] < rates["dictation_closed"] and results["joint_closed"]["oov"] == 0
    assert max(rates["joint_closed"], rates["words"]) < min(rates["own_text"], 5)
    assert results["words"]["baseline"] == "own_text" and results["words"]["gain"] > 50
    assert sum(row.get("in_model", False) for row in results.values()) == 1
    assert max(rates[name] for name in ("stem_classes", "normalised", "sentencepiece", "hdla")) < rates["words"] + 5
    assert results["sentencepiece"]["oov"] == 0 and all(row["synthetic"] for row in results.values())
    assert "mjere mere" in (tmp_path / "w" / "data" / "variants" / "variants.txt").read_text()
    show = [
        ROOT / "steps" / "show_lattices.py",
        "data/test",
        "exp/tri/graph_sentencepiece",
        "exp/tri/decode_sentencepiece_test",
    ]
    ctm = [line.split() for line in sh(*show, cwd=tmp_path / "w").stdout.splitlines()]
    assert len(ctm) > 50 and all("@@" not in row[4] and float(row[3]) > 0 for row in ctm)
