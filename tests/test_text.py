import pickle
import random

import pytest

from tickerasr.errors import TickerAsrError
from tickerasr.languages.language import load_language
from tickerasr.languages.language_files import LANGUAGES
from tickerasr.languages.normalise import normaliser

CODES = sorted(path.stem for path in LANGUAGES.glob("*.toml"))


@pytest.mark.parametrize(
    ("code", "written", "spoken"),
    [
        ("tr", "IĞDIR İLİ, İSTANBUL’DA!", "ığdır ili istanbulda"),
        ("tr", "2009'DA %15 ARTTI", "iki bin dokuzda yüzde on beş arttı"),
        ("tr", "1.250.000 TL ve 3,5 km", "bir milyon iki yüz elli bin lira ve üç virgül beş kilometre"),
        ("tr", "3. kez, saat 20:15'te", "üçüncü kez saat yirmi on beşte"),
        ("tr", "29.10.1923", "yirmi dokuz ekim bin dokuz yüz yirmi üç"),
        (
            "en",
            "Mr. O’Neil paid $1,200 in 1999.",
            "mister o'neil paid one thousand two hundred dollars in nineteen ninety nine",
        ),
        (
            "en",
            "the 21st: 3.14% & -4°C",
            "the twenty first three point one four percent and minus four degrees celsius",
        ),
        ("en", "a 34-year-old <s> #0 [noise] </s>", "a thirty four year old zero [noise]"),
        ("en", "call 007 on 2020-03-05", "call zero zero seven on march fifth twenty twenty"),
        (
            "ru",
            "В 2009 году — 21%, 3% и 11%",
            "в две тысячи девятом году двадцать один процент три процента и одиннадцать процентов",
        ),
        ("ru", "Кто-то, за́мок, т.е. 5 мая", "кто то замок то есть пятого мая"),
        ("hr", "375 000 dolara 2009. godine", "tristo sedamdeset pet tisuća dolara dvije tisuće devete godine"),
        ("sr", "Љубав и ЏЕП, 25%", "ljubav i džep dvadeset pet odsto"),
        ("sr", "Ljubav i DŽEP, Ðorđe", "ljubav i džep đorđe"),
        ("es", "¿El Sr. Núñez pagó 21 €?", "el señor núñez pagó veintiún euros"),
        ("ro", "Ţară şi 20%", "țară și douăzeci la sută"),
    ],
)
def test_spoken_words(code, written, spoken):
    assert " ".join(normaliser(load_language(code)).words(written)) == spoken


@pytest.mark.parametrize("code", CODES)
def test_any_text_becomes_pronounceable_words_that_stay_as_they_are(code):
    language, rng = load_language(code), random.Random(0)
    pieces = [*language.letters, *language.upper(language.letters), *"0123456789" * 2, *" " * 12, *".,:%$-/()!?\"'"]
    for _ in range(300):
        words = normaliser(language).words("".join(rng.choices(pieces, k=30)))
        assert all(language.pronounce(word) for word in words), words
        assert {phone for word in words for phone in language.pronounce(word)} <= set(language.phones)
        if not any(word in language.abbreviations for word in " ".join(words).replace("'", " ").split()):
            assert normaliser(language).words(" ".join(words)) == words


def test_sentences_end_at_stops_but_not_at_abbreviations(tmp_path):
    (tmp_path / "t").write_text("Dr. Ak geldi. 3. Lig bitti! A. Can gitti\n\nson")
    sentences = [" ".join(words) for words in normaliser(load_language("tr")).sentences([tmp_path / "t"])]
    assert sentences == ["doktor ak geldi", "üçüncü lig bitti", "a can gitti", "son"]


def test_pronunciations():
    assert load_language("sr").pronounce("ljubavnjdž") == ("lj", "u", "b", "a", "v", "nj", "dž")
    assert load_language("tr").pronounce("taxé") == ("t", "a", "k", "s", "e")
    assert load_language("tr").pronounce("москва") == ()


def test_a_new_language_is_one_file(tmp_path):
    (tmp_path / "it.toml").write_text(
        'name = "Italian"\nletters = "abcdefghilmnopqrstuvz"\napostrophe = "split"\n[numbers]\nlocale = "it"\n'
    )
    language = pickle.loads(pickle.dumps(load_language(str(tmp_path / "it.toml"))))
    assert normaliser(language).words("L'anno 12") == ["l", "anno", "dodici"]
    (tmp_path / "bad.toml").write_text('name = "X"\nleters = "a"')
    with pytest.raises(TickerAsrError, match=r"bad\.toml: unknown key leters"):
        load_language(str(tmp_path / "bad.toml"))
    with pytest.raises(TickerAsrError, match=r"Did you mean .*xh \(Xhosa\)"):
        load_language("xx")
