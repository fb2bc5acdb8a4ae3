import itertools
import json

import numpy as np
import pytest

from encoder_inputs import TINY
from helpers import ROOT, sh
from tickerasr.kaldi.hmm.baum_welch import forward, state_posteriors
from tickerasr.media.audio import write_wav
from tickerasr.speech.spelling.letters import SpellingOptions, Token
from tickerasr.speech.spelling.tying import train_systems
from tickerasr.studies.demonstration.voices import TRAINING_VOICES, speak, with_noise


def test_forward_and_backward_agree_with_listing_every_path():
    rng, lengths = np.random.default_rng(0), np.array([6, 3, 5])
    scores, stay = rng.normal(size=(14, 3)), rng.uniform(0.2, 0.8, (3, 3))
    totals, posteriors = forward(scores, lengths, stay)[1], state_posteriors(scores, lengths, stay)
    for at, rows in enumerate(np.split(np.arange(14), np.cumsum(lengths)[:-1])):
        paths = [np.array(p) for p in itertools.combinations_with_replacement(range(3), len(rows)) if len(set(p)) == 3]
        chances = np.array(
            [np.exp(scores[rows, p].sum()) * (stay[at] ** (np.bincount(p) - 1) * (1 - stay[at])).prod() for p in paths]
        )
        assert totals[at] == pytest.approx(np.log(chances.sum()))
        assert np.allclose(posteriors[rows], np.tensordot(chances, np.eye(3)[paths], 1) / chances.sum())


def test_auto_tied_finds_what_the_letters_of_any_alphabet_share():
    rng, tokens = np.random.default_rng(0), []
    shapes = {letter: rng.normal(0, 2, (9, 6)) for letter in "αβγδεζηθ"}
    for letter in "βγ":  # like α, but for a brief onset
        shapes[letter] = shapes["α"] + np.outer([0, 0, 1, 1, 0, 0, 0, 0, 0], rng.normal(0, 0.5, 6))
    for letter, speaker in itertools.product(shapes, range(45)):
        frames = np.repeat(shapes[letter], rng.integers(2, 4, 9), axis=0)
        tokens.append(Token(letter, str(speaker), (frames + rng.normal(0, 1, frames.shape)).astype(np.float32)))
    system = train_systems([token for token in tokens if int(token.speaker) >= 15], SpellingOptions())["auto_tied"]
    (tie,) = system.ties
    assert tie.letters == tuple("αβγ") and {5, 6} <= set(tie.states) and 2 not in tie.states
    unseen = [token for token in tokens if int(token.speaker) < 15]
    assert (
        np.mean(np.array(system.classify([token.features for token in unseen])) == [token.letter for token in unseen])
        > 0.85
    )


def record(path, letters, voice, seed):
    write_wav(path, [with_noise(speak(". ".join(letters.upper()) + ".", "en-us", voice, seed), 30, seed, 0.3)])


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    base = tmp_path_factory.mktemp("spelling")
    takes = [*itertools.product("abemnos", range(2)), ("a-b-e", 0)]
    for seed, (voice, (letters, take)) in enumerate(itertools.product(TRAINING_VOICES[:6], takes)):
        record(
            base / "my letters" / voice.variant / f"{letters.upper()}_{take}.wav", letters.replace("-", ""), voice, seed
        )
    (base / "spelling.conf").write_text("--folds=2\n")
    options = "--corpus", "my letters", "--conf", ".", "--work", "w", "--encoder", TINY
    sh(ROOT / "run.sh", "--recipe", "spelling", *options, cwd=base)
    return base / "w"


def test_the_recipe_reports_every_system_on_both_channels(work):
    results = json.loads((work / "results.json").read_text())
    names = ["whole_letter", "shared_silence", "tied", "auto_tied", "encoder"]
    assert list(results) == names + [f"{name}_telephone" for name in names]
    assert all(row["words"] == 84 and row["interval"][0] <= row["wer"] < 13 for row in results.values())
    # A letter is 1.2 points. The worst system has 7%, and those that can become model/ at most 2.4%.
    assert all(results[name + channel]["wer"] < 6.5 for name in names[-2:] for channel in ("", "_telephone"))
    assert (work / "confusions.png").stat().st_size and "MN, tied" in (work / "tables.md").read_text()


@pytest.mark.parametrize("model", ["model", "exp/wide/model", "exp/wide_encoder/model"])
def test_spell_reads_letters_matches_names_and_says_when_there_are_none(work, cli, tmp_path, model):
    record(tmp_path / "name.wav", "mason", TRAINING_VOICES[0], 999)
    record(tmp_path / "one.wav", "s", TRAINING_VOICES[1], 998)
    write_wav(tmp_path / "quiet.wav", [np.zeros(16000)])
    (tmp_path / "empty.wav").touch()
    (tmp_path / "names").write_text("Moses\r\nMásón\r\n\r\nBenson\r\nSam\r\n", encoding="utf-16")
    spell = "spell", "--model", work / model
    done = cli(*spell, "name.wav", "quiet.wav", "empty.wav", "--names", "names", "--best", "2", cwd=tmp_path)
    heard, best, second, *rest = (line.split() for line in done.stdout.splitlines())
    assert heard == ["name", *"mason"] and best[2] == "Másón" and float(best[1]) > 0.9 > float(second[1])
    assert rest == [["quiet"], ["empty"]] and done.stderr.count("no letters were heard") == 2
    assert cli(*spell, "--single", tmp_path / "one.wav").stdout == "one s\n"
