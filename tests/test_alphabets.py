"""Any ISO 639 code, and alphabets that are completed from text. Wording that is not English is model-labelled."""

from collections import Counter

import pytest

from helpers import ROOT, sh
from tickerasr.errors import TickerAsrError
from tickerasr.languages.alphabets.learning import fitted_to_words, learnt_language
from tickerasr.languages.alphabets.letter_use import tokens_of
from tickerasr.languages.fit import language_fit
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.subwords import letter_units
from tickerasr.languages.normalise import normaliser
from tickerasr.pictures.glyphs.scripts import packaged_scripts
from tickerasr.speech.synthetic.voice import voices_for

MBOSHI_LIKE = "Mósωngώ ngá pórá nω yé. Kyéma wó adí sωndω l' okándá mú sá pεngε ítέi."


def util(name, *arguments, **options):
    return sh(ROOT / ".venv" / "bin" / "python", ROOT / "utils" / name, *arguments, **options)


def learnt(code, text):
    return learnt_language(load_language(code), tokens_of([text]), Counter())


def said(language, word):
    return " ".join(language.pronounce(word))


@pytest.mark.parametrize(
    ("code", "name", "letter", "voice", "wordlist"),
    [
        ("iba", "Iban", "a", "", ""),
        ("mdw", "Mbosi", "a", "", ""),
        ("mdw-Cyrl", "Mbosi", "ж", "", ""),
        ("kfy", "Kumaoni", "क", "", ""),
        ("kfy-Latn", "Kumaoni", "k", "", ""),
        ("ms", "Malay", "a", "ms", "ms"),
        ("may", "Malay", "a", "ms", "ms"),
        ("zsm", "Malay", "a", "ms", "ms"),
        ("zlm", "Malay (Latin)", "a", "ms", "ms"),
        ("que", "Quechua", "r", "qu", ""),
        ("quz", "Quechua", "r", "qu", ""),
        ("quy", "Ayacucho Quechua", "ñ", "qu", ""),
        ("swh", "Swahili", "w", "sw", ""),
    ],
)
def test_any_code_finds_its_data(code, name, letter, voice, wordlist):
    language = load_language(code)
    assert (language.name, language.voice, language.wordlist) == (name, voice, wordlist)
    assert letter in language.letters


@pytest.mark.parametrize("code", ["xx", "und", "mdw-Xxxx", "mbosi"])
def test_what_names_no_language_is_refused(code):
    with pytest.raises(TickerAsrError, match=rf"--lang {code}: no such language.* Did you mean"):
        load_language(code)


@pytest.mark.parametrize("code", ["fo", "kaa", "mdw"])
def test_a_language_with_no_usable_voice_is_described(cli, code):
    printed = cli("languages", code).stdout
    assert "# Voice: none" in printed and "# Pronunciations: from the letters" in printed


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("qu", "rata lata qela qila qori quri bala pala t'anta"),
        ("ur", "میں کئی ہاں آج اج"),
        ("so", "bad bid bud magaalo"),
        ("fon", "ahan hun axan xun"),
        ("kmb", "wanga yala"),
    ],
)
def test_a_published_alphabet_gets_the_letters_of_its_sample_text(code, words):
    assert [load_language(code).pronounce(word) for word in words.split()] == list(map(tuple, words.split()))


@pytest.mark.parametrize(
    ("code", "lexicon"),
    [
        ("mdw", {"sωndω": "s ω n d ω", "sondo": "s o n d o"}),
        ("fon", {"ɖɔ́": "ɖ ɔ́", "ɖɔ": "ɖ ɔ"}),
        ("so", {"pizza": "p i z z a"}),
        ("haw", {"ʻōlelo": "' ō l e l o"}),
        ("ur", {"کِتاب": "ک ت ا ب", "گاؤں": "گ ا ؤ ں"}),
        ("kaa", {"ózbek": "ó z b e k"}),
    ],
)
def test_a_dictionary_has_a_phone_for_each_letter_of_its_words(tmp_path, code, lexicon):
    (tmp_path / "words.txt").write_text("\n".join(lexicon))
    util("prepare_dict.py", "--lang", code, "--words", tmp_path / "words.txt", tmp_path / "dict")
    (path,) = (tmp_path / "dict").glob("lexicon*.txt")
    assert dict(line.split(" ", 1) for line in path.read_text().splitlines()).items() >= lexicon.items()


def test_a_few_foreign_words_leave_a_dictionary_its_phones():
    words = [f"{a}a{b}i{c}u" for a in "bdfghkl" for b in "mnprst" for c in "bdklmn"]
    assert fitted_to_words(load_language("sw"), [*words, "café"]).phones == load_language("sw").phones


def test_only_the_letters_of_the_text_are_phones_and_strays_are_sounded_out():
    language = learnt("mdw", f"{MBOSHI_LIKE} " * 40 + "Bjørn Москва 東京 <unk>")
    assert "".join(language.phones) == "'adgiklmnoprstwyáéíóúέεωώ" and "end" in language.glottal
    assert [said(language, word) for word in ("sωndω", "bjørn", "москва", "東京")] == ["s ω n d ω", "p y o r n", "", ""]
    assert {"ω", "ω@@"} <= letter_units(language)
    assert {voice._respelled("mósωngώpεngέ") for voice in voices_for(language)} == {"mosongopenge"}
    assert packaged_scripts(language)


def test_more_of_the_same_text_leaves_the_file_as_it_is():
    first, second = (learnt("mdw", f"{MBOSHI_LIKE} " * count + name) for count, name in ((40, ""), (60, "Bjørn")))
    assert first.path.read_bytes() == second.path.read_bytes()


def test_the_script_comes_from_the_text():
    devanagari, arabic, javanese = (learnt("iba", text) for text in ("कमला क्या", "سلام ڤيتا ک", "ꦲꦏꦸ ꦩꦔꦤ꧀"))
    assert said(devanagari, "कमला") == "क अ म अ ल आ"
    assert arabic.is_right_to_left and said(arabic, "ڤيک") == "ڤ ي ک"
    assert normaliser(javanese).words("ꦲꦏꦸ ꦩꦔꦤ꧀") == ["ꦲꦏꦸ", "ꦩꦔꦤ꧀"]


def test_combining_tone_marks_are_kept_and_stress_marks_are_not():
    text = "lɔ́ n'ɛ̀ba lɔ"
    assert normaliser(load_language("mdw")).words(text) == normaliser(learnt("mdw", text)).words(text) == text.split()
    assert said(learnt("mdw", text), "lɔ́lɔ") == "l ɔ́ l ɔ"
    assert normaliser(learnt("uk", "за́мок")).words("за́мок") == ["замок"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("k'iche' ja' ri", "k'iche' ja' ri"),
        ("ʻOku ʻi ai faʻe", "'oku 'i ai fa'e"),
        ("'T'anta' nin. ‘Ari.’", "t'anta nin ari"),
    ],
)
def test_a_glottal_stop_is_told_from_a_quote(text, words):
    language = learnt("iba", text)
    assert " ".join(normaliser(language).words(text)) == " ".join(normaliser(language).words(words)) == words
    assert "'" in language.phones


@pytest.mark.parametrize(("code", "text"), [("mdw", MBOSHI_LIKE), ("iba", "سلام ڤيتا"), ("dyu", "mɔ̀gɔ̂ bɛ̂ ñǎ sǒ")])
def test_subtitles_are_not_refused_for_letters_that_are_yet_to_be_learnt(code, text):
    english = "It is one of the best that we have."
    may_be, score = language_fit([text], load_language(code))
    assert may_be and (code == "dyu" or score > language_fit([english], load_language(code))[1])


def test_learning_prints_the_language_to_use(tmp_path):
    (tmp_path / "read").mkdir()
    (tmp_path / "read" / "text").write_text(f"jxq-1 {MBOSHI_LIKE}\n")
    (tmp_path / "plain.txt").write_text("Habari za leo.")
    (tmp_path / "mine.toml").write_text('base = "mdw"')

    def printed(code, *arguments):
        return util("learn_language.py", "--lang", code, *arguments, tmp_path / "out").stdout.strip()

    path = printed("mdw", "--data", tmp_path / "read")
    assert path == printed("mdw", "--data", tmp_path / "read") == str(tmp_path / "out" / "mdw.toml")
    (tmp_path / "language.toml").write_bytes((tmp_path / "out" / "mdw.toml").read_bytes())
    kept = load_language(str(tmp_path / "language.toml"))
    assert "ω" in kept.phones and "j" not in kept.phones
    for code in ("tur", str(tmp_path / "mine.toml")):
        assert printed(code, "--data", tmp_path / "read") == code
    assert printed("swa", "--text", tmp_path / "plain.txt") == "swa"
    refused = util("learn_language.py", "--lang", "mdw", "--data", tmp_path, tmp_path / "out", check=False)
    assert refused.returncode and f"{tmp_path}: is not a whole data directory" in refused.stderr


def test_a_file_without_the_newer_keys_pronounces_as_it_did(tmp_path):
    (tmp_path / "iba.toml").write_text('name = "Iban"\nletters = "abkot"\n')
    language = load_language(str(tmp_path / "iba.toml"))
    assert (language.apostrophe, said(language, "t'a"), said(language, "bøk")) == ("drop", "t a", "")


@pytest.mark.parametrize(("more", "phones"), [("", "t ' a"), ('apostrophe = "drop"\nglottal = []', "t a")])
def test_an_apostrophe_among_the_letters_is_one_unless_the_file_says_otherwise(tmp_path, more, phones):
    (tmp_path / "iba.toml").write_text(f'name = "Iban"\nletters = "abkot\'"\n{more}')
    assert said(load_language(str(tmp_path / "iba.toml")), "t'a") == phones


def test_a_script_that_nothing_reads_leaves_subtitles_readable(tmp_path):
    python = ROOT / ".venv" / "bin" / "python"
    result = sh(python, ROOT / "steps" / "train_glyphs.py", "--lang", "iba-Java", tmp_path / "glyphs")
    assert "only subtitles can be read" in result.stderr
