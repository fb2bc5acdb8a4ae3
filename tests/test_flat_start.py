"""The first guess at an alignment."""

import numpy as np
import pytest

from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.hmm.alignment import FlatStart
from tickerasr.kaldi.hmm.prepare_lang import LangOptions, prepare_lang
from tickerasr.languages.language import load_language
from tickerasr.speech.recognition.dictionary import make_dictionary


@pytest.mark.parametrize("noise", [22, 43])
def test_noise_around_the_speech_gets_no_phone(tmp_path, noise):
    prepare_lang(make_dictionary(["ana"], load_language("tr"))[0], LangOptions(), tmp_path)
    lang = Lang(tmp_path)
    loudness = np.repeat([noise, 22, 75, 22, noise], [25, 80, 60, 40, 25]).astype(float)
    phones, lengths = FlatStart(lang)(Utterance("u", "s", "r", 0, 2.3, text="ana"), loudness[:, None])
    assert [lang.phones[phone] for phone in phones] == ["SIL", "a_B", "n_I", "a_E", "SIL"]
    assert lengths == pytest.approx([105, 20, 20, 20, 65], abs=2)
