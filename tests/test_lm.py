import gzip
import random

import kenlm
import numpy as np
import pytest

from tickerasr.errors import TickerAsrError
from tickerasr.languages.lm.arpa import read_arpa, write_arpa
from tickerasr.languages.lm.build import LmOptions, choose_vocabulary
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.languages.lm.mix import em_weights, fit_weights, interpolate
from tickerasr.languages.lm.model import BOS
from tickerasr.languages.lm.prune import prune
from tickerasr.languages.lm.query import kenlm_takes, load_kenlm, perplexity


def sentences(seed, count=300, letters="abcdefghijkl"):
    """Text in which each word depends on the one before."""
    rng, result = random.Random(seed), []
    for _ in range(count):
        at = rng.randrange(len(letters))
        result.append(
            [letters[at := (at + int(rng.expovariate(0.7))) % len(letters)] for _ in range(rng.randint(1, 9))]
        )
    return result


def assert_sums_to_one(model, text):
    """By KenLM, for histories from the text and for unseen ones."""
    lm, rng = load_kenlm(model), random.Random(0)
    words = [word for word in model.words if word != "<s>"]
    for history in [
        *(s[: rng.randint(0, len(s))] for s in text[:20]),
        *(rng.choices(model.words[3:], k=3) for _ in range(10)),
    ]:
        state, scratch = kenlm.State(), kenlm.State()
        lm.BeginSentenceWrite(state)
        for word in history:
            lm.BaseScore(state, word, scratch)
            state, scratch = scratch, state
        assert sum(10 ** lm.BaseScore(state, word, scratch) for word in words) == pytest.approx(1, abs=1e-4)


each_text = pytest.mark.parametrize(
    "text",
    [sentences(0), [["a"]], [["a", "b"]] * 500, [list("aaaaaaaa")] * 3],
    ids=["usual", "tiny", "repeated", "one letter"],
)


def with_an_unseen_word(text, order):
    return estimate(Corpus.of(text), order, {*(word for words in text for word in words), "unseen"})


@pytest.mark.parametrize("order", range(1, 8 if kenlm_takes(7) else 7))  # KenLM's wheels stop at six
@each_text
def test_every_history_sums_to_one(order, text):
    assert_sums_to_one(with_an_unseen_word(text, order), text)


@each_text
def test_order_seven_sums_to_one_by_our_own_scoring(text):
    model = with_an_unseen_word(text, 7)
    rng = random.Random(0)
    unseen = [rng.choices(model.words[3:], k=8) for _ in range(5)]
    for row in model.windows([*text[:5], *unseen]):
        rows = np.array([[*row[:-1], word] for word in range(len(model.words)) if word != BOS])
        assert (10 ** model.score(rows)).sum() == pytest.approx(1)


def test_order_seven_has_a_perplexity_whatever_kenlm_takes():
    assert 1 < perplexity(estimate(Corpus.of(sentences(0)), 7), sentences(1)).perplexity < 14


def test_kneser_ney_by_hand():
    """Too little text for its own discounts, so 0.5 and 1 apply. Unigrams count the words that precede them."""
    model = estimate(Corpus.of([["a", "b"], ["a", "b"], ["b"]]), 2)
    unigram_b = (2 - 1) / 4 + (0.5 + 1 + 0.5) / 4 / 4
    assert 10 ** model.score(np.array([[model.ids["a"], model.ids["b"]]]))[0] == pytest.approx(
        (2 - 1) / 2 + 0.5 * unigram_b
    )


@pytest.mark.parametrize("seed", range(5))
def test_arpa_round_trip_and_agreement_with_kenlm(tmp_path, seed):
    model, text = estimate(Corpus.of(sentences(seed)), 1 + seed), sentences(99, 30, "abcdefghijklm")
    write_arpa(model, tmp_path / "lm.arpa.gz")
    assert gzip.decompress((tmp_path / "lm.arpa.gz").read_bytes())[:6] == b"\\data\\"
    again, lm = read_arpa(tmp_path / "lm.arpa.gz"), load_kenlm(model)
    theirs = [score for words in text for score, _, _ in lm.full_scores(" ".join(words))]
    assert np.allclose(again.score(again.windows(text)), theirs, atol=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\\data\\", "", "no .data. line"),
        ("ngram 2=3", "ngram 2=4", "found 3 2-grams"),
        ("\ta b", "\ta z", r":\d+: .*'z' is not among"),
        ("\ta b", "\ta b c d", r":\d+: .*expected a log probability"),
        ("\\end\\", "", "expected .end"),
    ],
)
def test_a_malformed_arpa_file_names_its_line(tmp_path, old, new, message):
    write_arpa(estimate(Corpus.of([["a", "b"]]), 2), path := tmp_path / "lm.arpa")
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(TickerAsrError, match=rf"lm\.arpa.*{message}"):
        read_arpa(path)


def test_em_finds_the_mixture_and_the_merged_model_beats_its_parts():
    texts = [sentences(0, 900), sentences(1, 900, "mlkjihgfedcb")]
    models = [estimate(Corpus.of(text), order) for text, order in zip(texts, (3, 2), strict=True)]
    development = sentences(2, 240) + sentences(3, 60, "mlkjihgfedcb")
    weights = fit_weights(models, development)
    assert weights[0] == pytest.approx(0.8, abs=0.1)
    assert_sums_to_one(mixed := interpolate(models, weights), development)
    assert perplexity(mixed, development).perplexity < perplexity(models[0], development).perplexity


def test_em_with_a_model_that_some_tokens_lack():
    rng, truth = np.random.default_rng(0), np.array([0.5, 0.2, 0.3])
    present = np.ones((30000, 3), bool)
    present[::2, 2] = False
    sources = [rng.choice(3, p=truth * row / (truth * row).sum()) for row in present]
    assert np.allclose(em_weights(np.eye(3)[sources], present), truth, atol=0.01)


def test_pruning_keeps_a_valid_model_that_loses_little():
    model, test = estimate(Corpus.of(sentences(0, 3000)), 4), sentences(1)
    small = prune(model, max_ngrams=300)
    assert sum(small.sizes[1:]) <= 300 < sum(model.sizes[1:]) / 10
    assert_sums_to_one(small, test)
    assert perplexity(small, test).perplexity < perplexity(model, test).perplexity  # the text is a bigram's


def test_pruning_next_to_nothing_changes_next_to_nothing():
    model = estimate(Corpus.of(sentences(0, 2000)), 4)
    rows = model.windows(sentences(1))
    changes = np.abs(prune(model, max_ngrams=sum(model.sizes[1:]) - 1).score(rows) - model.score(rows))
    assert changes.mean() < 1e-3
    assert (changes > 0.02).sum() <= 1  # the pruned n-gram itself occurs once in this text


def test_vocabulary_limits():
    text, transcripts = Corpus.of([list("aaabbc")]), Corpus.of([["z"]])
    assert choose_vocabulary(transcripts, [text], LmOptions(vocab_size=2)) == {"a", "b", "z"}
    assert choose_vocabulary(transcripts, [text], LmOptions(min_count=3, add_transcript_words=False)) == {"a"}
