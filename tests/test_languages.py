"""Languages that have no file of ours, and a user's changes to one."""

import pickle

import pytest

from tickerasr.errors import TickerAsrError
from tickerasr.languages.language import load_language
from tickerasr.languages.normalise import normaliser
from tickerasr.speech.recognition.alternatives import read_alternatives, write_alternatives
from tickerasr.speech.recognition.dictionary import make_dictionary
from tickerasr.speech.recognition.phone_sets import lexicon_for, source_for


@pytest.mark.parametrize(
    ("code", "name", "letter", "voice", "tesseract"),
    [
        ("mt", "Maltese", "ħ", "mt", "mlt"),
        ("swa", "Swahili", "w", "sw", "swa"),
        ("KK", "Kazakh", "қ", "kk", "kaz"),
        ("az-Cyrl", "Azerbaijani (Cyrillic)", "ә", "", "aze_cyrl"),
        ("zh_TW", "Chinese (Traditional)", "國", "", "chi_tra"),
        ("tur", "Turkish", "ı", "tr", "tur"),
    ],
)
def test_a_code_is_enough(code, name, letter, voice, tesseract):
    language = pickle.loads(pickle.dumps(load_language(code)))
    assert (language.name, language.voice, language.tesseract) == (name, voice, tesseract)
    assert letter in language.letters


def test_an_unknown_code_gets_near_ones():
    with pytest.raises(TickerAsrError, match=r"--lang maltese: .* Did you mean mt \(Maltese\)"):
        load_language("maltese")


def test_a_users_file_only_overrides(tmp_path):
    (tmp_path / "mt.toml").write_text('[numbers.units]\n"$" = ["{} dollaru"]\n')
    (tmp_path / "mine.toml").write_text('base = "tr"\n[abbreviations]\nbm = "birleşmiş milletler"\n')
    maltese, turkish = (load_language(str(tmp_path / name)) for name in ("mt.toml", "mine.toml"))
    assert normaliser(maltese).words("$5, €5") == ["ħamsa", "dollaru", "ħamsa", "ewro"]
    assert normaliser(turkish).words("BM 2 TL") == ["birleşmiş", "milletler", "iki", "lira"]
    # A model keeps a copy, which must stand by itself.
    (tmp_path / "language.toml").write_bytes(maltese.path.read_bytes())
    assert load_language(str(tmp_path / "language.toml")).numbers == maltese.numbers


def test_a_whole_file_that_is_named_like_a_code_inherits_nothing(tmp_path):
    (tmp_path / "my.toml").write_text('name = "Mine"\nletters = "abc"\n')
    assert load_language(str(tmp_path / "my.toml")).voice == ""


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('base = "qqq"', "its `base` is no language"),
        ('base = "mt"\nleters = "a"', "unknown key leters"),
        ('base = "mt"\n[written]\n"(" = "x"', "not a regular expression"),
        ('base = "mt"\nletter_names = "a be"', "a name for each"),
    ],
)
def test_a_wrong_file_is_named(tmp_path, content, message):
    (tmp_path / "bad.toml").write_text(content)
    with pytest.raises(TickerAsrError, match=rf"bad\.toml: .*{message}"):
        load_language(str(tmp_path / "bad.toml"))


@pytest.mark.parametrize("code", ["sw", "ru", "ar"])
def test_the_printed_file_says_what_it_lacks_and_can_be_given_back(cli, tmp_path, code):
    printed = cli("languages", code).stdout
    assert ("# Word list: none" in printed) == (code == "sw") and "glyph network" in printed
    (tmp_path / "copy.toml").write_text(printed)
    copy, language = load_language(str(tmp_path / "copy.toml")), load_language(code)
    assert (copy.letters, copy.sounds, copy.numbers) == (language.letters, language.sounds, language.numbers)


def test_hundreds_are_listed(cli):
    rows = [[cell.strip() for cell in line.split("|")] for line in cli("languages").stdout.splitlines()]
    assert len(rows) > 900 and ["", "kk", "Kazakh", "Cyrl", "", "yes", "yes", "kaz", ""] in rows


def test_an_abugida_has_its_inherent_vowel_and_an_abjad_sounds_latin_names():
    assert load_language("hi").pronounce("कमला") == ("क", "अ", "म", "अ", "ल", "आ")
    assert load_language("hi").pronounce("क्या") == ("क", "य", "आ")
    assert load_language("ar").pronounce("bbc") == ("ب", "ب", "ك")
    assert load_language("kk").pronounce("nato") == tuple("нато")


def test_hindi_is_pronounced_by_espeak_and_so_are_its_latin_words():
    hindi = load_language("hi")
    assert (source_for(hindi), source_for(load_language("ar"))) == ("espeak", "spelling")
    lexicon = lexicon_for(["कमल", "google"], hindi, None, "espeak")
    assert lexicon["कमल"][0].phones[-1] == "l" and len(lexicon["google"][0].phones) >= 4


@pytest.mark.parametrize(
    ("code", "word", "names"), [("tr", "bm", "beme"), ("ru", "мвд", "эмвэдэ"), ("hr", "hdz", "hadeze")]
)
def test_an_abbreviation_may_be_spelled_out(code, word, names):
    lexicon = make_dictionary([word, "bana", "мама"], load_language(code))[0].lexicon
    assert ["".join(way.phones) for way in lexicon[word]] == [word, names]
    assert len(lexicon["bana"]) == 1


def test_another_form_of_a_number_is_known_by_its_phones(tmp_path):
    plain = make_dictionary(["dva", "dvije"], load_language("hr"))[0].lexicon
    write_alternatives({"dva": ["dvije"]}, plain, tmp_path)
    assert read_alternatives(tmp_path) == {("dva", tuple("dvije")): "dvije"}
