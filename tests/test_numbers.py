"""No digit, sign or scale is lost silently. Wording that is not English is model-labelled."""

import random

import pytest

from helpers import ROOT, sh
from tickerasr.files import read_lines
from tickerasr.languages.language import load_language
from tickerasr.languages.normalise import normaliser
from tickerasr.languages.numbers.cldr_rules import locales
from tickerasr.languages.wordlists import packaged_frequencies

WITH_NUMBERS = sorted({locale for locale in locales() if "_" not in locale} - {"root"} | {"zh-Hant"})


def said(text, lang):
    return " ".join(normaliser(load_language(lang)).words(text))


@pytest.mark.parametrize(
    ("lang", "written", "right"),
    [
        ("en", "It takes 10-15 minutes.", "it takes ten to fifteen minutes"),
        ("en", "It ran 1914–1918.", "it ran nineteen fourteen to nineteen eighteen"),
        (
            "en",
            "1914-18, 5%-7%, 800-1200",
            "nineteen fourteen to eighteen five percent to seven percent eight hundred to twelve hundred",
        ),
        ("en", "They won 3-1 on 9/11, 24/7.", "they won three one on nine eleven twenty four seven"),
        ("en", "Add 3/4 cup.", "add three quarters cup"),
        ("en", "Add 2½ cups, 1 2/3 or ⅛.", "add two and a half cups one and two thirds or one eighth"),
        ("en", "Call 555-0123.", "call five five five zero one two three"),
        ("en", "+44 20 7946 0018", "plus four four two zero seven nine four six zero zero one eight"),
        (
            "en",
            "(-3) or .5 or 10⁶ or 5 ± 2 or ¥7",
            "minus three or zero point five or <unk> or five <unk> two or <unk> seven",
        ),
        ("en", "2,000,000,000,000", "two trillion"),
        ("fr", "Il fait -3,5 degrés.", "il fait moins trois virgule cinq degrés"),
        ("pl", "Jest -3,5 stopnia.", "jest minus trzy przecinek pięć stopnia"),
        ("de", "10–15 Tage, 5 Mio. €", "zehn bis fünfzehn tage fünf mio euro"),
        ("tr", "10-15 dakika, 2½ saat", "on on beş dakika iki buçuk saat"),
        ("zh", "2005年", "二 零 零 五 年"),
        ("zh", "2005人 3/4", "二 千 零 五 人 四 分 之 三"),
        ("ja", "2005年", "二 千 五 年"),
        ("lt", "Mieste gyvena 500 000 žmonių.", "mieste gyvena penki šimtai tūkstančių žmonių"),
        ("lt", "500000 2/7", "penki šimtai tūkstančių <unk>"),
        ("mdw", "12 -3,5 500 000 50%", "12 <unk> 500000 50 <unk>"),
    ],
)
def test_figures_are_said_whole_or_marked_unknown(lang, written, right):
    assert said(written, lang) == right


@pytest.mark.parametrize("lang", WITH_NUMBERS)
def test_different_numbers_are_said_differently(lang):
    """Each is set beside what it would become if a digit, a zero, a sign or a scale were lost."""
    style = load_language(lang).numbers
    rng = random.Random(lang)
    wholes = {*range(22), *(digit * 10**power for digit in (1, 2, 5) for power in range(13))}
    for _ in range(12):
        digits = "".join(rng.choice("0001234567899") for _ in range(rng.randint(2, 10)))
        wholes |= {int(digits), int(digits) * 1000, *(int(digits[:at] + digits[at + 1 :]) for at in range(len(digits)))}
    figures = [*map(str, wholes), "-3", "-35", "35", "305", "3%", "3/4", "2½", "3-5"]
    figures += [each.replace(",", style.decimal_mark) for each in ("3,5", "-3,5", "3,05", "0,35", "30,5")]
    spoken = {}
    for figure in dict.fromkeys(figures):
        words = said(figure, lang)
        if "<unk>" not in words.split():
            assert spoken.setdefault(words, figure) == figure
            assert words and (not style.locale or not any(map(str.isdecimal, words)))
        else:
            assert words == "<unk>" or figure in ("3%", "3-5")
    assert len(spoken) > 40


@pytest.mark.parametrize(
    ("lang", "readings"),
    [
        ("zh", {"我": "w o", "中": "zh o ng"}),
        ("yue", {"三": "s aa m", "去": "h eo i", "香": "h oe ng", "港": "g o ng"}),
        ("ja", {"東": None, "雨": None, "み": "m i"}),
    ],
)
def test_ideographs_have_true_readings_or_none(tmp_path, lang, readings):
    (tmp_path / "words.txt").write_text("\n".join(readings))
    done = sh(ROOT / "utils/prepare_dict.py", "--lang", lang, "--words", "words.txt", "dict", cwd=tmp_path)
    lines = reversed([line.split() for line in read_lines(tmp_path / "dict" / "lexicon.txt")])
    found = {word: " ".join(phones) for word, *phones in lines}
    assert {word: found.get(word) for word in readings} == readings
    assert ("have no pronunciation" in done.stderr) == (None in readings.values())


def test_word_lists_have_the_languages_own_spelling():
    german = packaged_frequencies(load_language("de"), 20_000)
    right = "straße groß weiß heißt fußball außerdem maßnahmen schließlich dass muss masse aussage fluss wasser essen"
    assert german.keys() >= set(right.split()) and german.keys().isdisjoint({"strasse", "gross", "weiss", "daß"})
    greek = packaged_frequencies(load_language("el"), 1000)
    assert {"της", "τους"} <= greek.keys() and not any(word.endswith("σ") for word in greek if len(word) > 1)


@pytest.mark.parametrize("code", ["fo", "kaa", "ja", "yue"])
def test_a_language_is_described(cli, code):
    assert "# Pronunciations: " in cli("languages", code).stdout
