"""Posteriors, and the confidences that are made of them. test_network has a trained model's."""

from dataclasses import asdict

import numpy as np
import pytest

from helpers import STORED
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import END, Arc, Lattice
from tickerasr.kaldi.lattice.paths import Weights
from tickerasr.kaldi.lattice.timing import TimedWord, WordTimer
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.confidence import Calibration, Clue, is_foreign


@pytest.mark.parametrize(("costs", "wanted"), [([0.0] * 12, 1 / 12), ([0.0, *[np.log(11)] * 11], 1 / 2)])
def test_a_dense_lattice_gives_each_word_its_share(costs, wanted):
    """Its words' frames run on into the next arc, so lining up every path would multiply its states."""
    lang, transitions = Lang(STORED / "model"), Bundle.read(STORED / "model").system.transitions
    lang.words[1:13] = "abcdefghijkl"
    begins = np.flatnonzero(transitions.ids.starts_phone & (lang.boundaries[transitions.ids.phone] == "begin"))
    inner = np.flatnonzero(~transitions.ids.starts_phone)[1:]
    states = [
        [Arc(at + 1, word + 1, cost, 0.0, (int(begins[0]), *[int(inner[word])] * 9)) for word, cost in enumerate(costs)]
        for at in range(400)
    ]
    words = WordTimer(transitions, lang).best_words(Lattice([*states, [Arc(END, 0, 0.0, 0.0, ())]]), Weights(10))
    confidences = [word.confidence for word in words]
    assert len(words) == 400 and np.mean(confidences) == pytest.approx(wanted, abs=0.01)
    assert max(confidences) < wanted + 0.12


def clues(posteriors, misfit=1.0):
    return [Clue(TimedWord(f"w{at}", at, at + 1, each), 7, 7 * misfit) for at, each in enumerate(posteriors)]


def utterances(rng, count, chance_of):
    for _ in range(count):
        heard = clues(rng.uniform(0.02, 0.98, 10))
        yield heard, [clue.word.word if rng.random() < chance_of(clue.word.confidence) else "x" for clue in heard]


def test_a_model_that_is_too_sure_learns_that_from_held_out_speech():
    def truth(posterior):
        return 1 / (1 + 6 * ((1 - posterior) / posterior) ** 0.6)

    calibration = Calibration.learnt(utterances(np.random.default_rng(0), 200, truth))
    for posterior in (0.2, 0.6, 0.95):
        ((word, *_),) = calibration.calibrated(clues([posterior]))
        assert truth(posterior) - 0.12 < word.confidence < truth(posterior)  # since new speech is harder
    assert Calibration.of(asdict(calibration)) == calibration


def test_held_out_text_that_the_lm_knew_raises_no_confidence():
    all_right = list(utterances(np.random.default_rng(0), 50, lambda _: 1))
    assert Calibration.learnt(all_right, is_fair=False).weights == Calibration().weights
    assert Calibration.learnt(all_right).weights[0] > Calibration().weights[0] + 1


def test_the_worse_the_sound_fits_the_lower_the_confidence_of_the_only_choice():
    calibration = Calibration(usual_misfit=1.0, ceiling=1.0)
    confidences = [calibration.calibrated(clues([1.0], misfit))[0].word.confidence for misfit in (1, 2, 4, 8)]
    assert confidences == sorted(confidences, reverse=True) and confidences[0] > 0.9 and confidences[-1] < 0.1
    assert [is_foreign(calibration.calibrated(clues([0.3] * 9, misfit))) for misfit in (2.5, 1.3)] == [True, False]
