"""Lexicons, word counts and settings as spreadsheets save them, and as people type them."""

import pytest

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.lexicon import read_lexicon
from tickerasr.languages.language import load_language
from tickerasr.languages.wordlists import read_counts
from tickerasr.speech.audio.mfcc import MfccOptions

ENGLISH = load_language("en")


def saved(path, text):
    path.write_text(text)
    return path


@pytest.mark.parametrize(
    "text",
    [
        "it's 0.5 i t s\ntea 1.0 t i\n",
        "it’s 0.5\ti t s\ntea 1.0\tt i\t# checked\n",
        "Word;Probability;Phones\nit's;0,5;i t s\n;;\ntea;1;t i\n",
        '# Exported today\n"it\'s","0.5","i t s"\n"tea","1.0","t i"\n',
        '"it\'s"\t"0.5"\t"i t s"\n"tea"\t"1.0"\t"t i"\n',
    ],
)
def test_a_lexicon_is_the_same_however_it_was_saved(tmp_path, text):
    lexicon = read_lexicon(saved(tmp_path / "lexicon", text), ENGLISH.fold)
    assert lexicon == {"it's": [(("i", "t", "s"), 0.5)], "tea": [(("t", "i"), 1.0)]}


def test_quotes_and_commas_may_be_words_and_phones(tmp_path):
    assert read_lexicon(saved(tmp_path / "a", 'tea\t"t i\n"quote\tk w\n')).keys() == {"tea", '"quote'}
    lexicon = read_lexicon(saved(tmp_path / "b", ", ,\n; ;\n’ ’\n# #\n"))
    assert {word: variants[0].phones for word, variants in lexicon.items()} == {sign: (sign,) for sign in ",;’#"}


def test_other_columns_and_titles_are_no_phones(tmp_path, capsys):
    assert list(read_lexicon(saved(tmp_path / "a", "Field notes\ntea\tt i\nice tea\ta s t i\n"))) == ["tea"]
    assert "first column has more than one word: 'Field notes' 'ice tea'" in capsys.readouterr().err
    with pytest.raises(TickerAsrError, match="b:1: has a column after its phones"):
        read_lexicon(saved(tmp_path / "b", "tea\tt i\tchecked\n"))


@pytest.mark.parametrize(
    "text",
    [
        "it’s 12000\ntea 56\n",
        "it's\t12,000\ntea\t56\n",
        "it's;12.000;verb\ntea;56;noun\n",
        '"it\'s","12 000"\n"tea","56"\n',
        "# Exported today\nit's,1.2E+04\ntea,56.0\n",
    ],
)
def test_word_counts_are_the_same_however_they_were_saved(tmp_path, text):
    assert read_counts(saved(tmp_path / "counts", text), ENGLISH) == {"it's": 12000, "tea": 56}


def test_a_line_with_no_count_is_named(tmp_path, capsys):
    assert read_counts(saved(tmp_path / "counts", "tea 1\n" * 9 + "ice n/a\n"), ENGLISH) == {"tea": 9}
    assert "were passed over: 10" in capsys.readouterr().err


def test_a_row_of_totals_is_no_word(tmp_path):
    assert read_counts(saved(tmp_path / "a", "tea 5\nice 2\nTotal 7\n"), ENGLISH) == {"tea": 5, "ice": 2}
    assert read_counts(saved(tmp_path / "b", "tea 5\nice 2\ntotal 1\n"), ENGLISH) == {"tea": 5, "ice": 2, "total": 1}


def test_a_setting_may_be_quoted(tmp_path):
    assert MfccOptions.read(saved(tmp_path / "mfcc.conf", '--low-freq="40.5"\n')).low_freq == 40.5


def test_a_mistyped_rule_for_apostrophes_is_refused(tmp_path):
    with pytest.raises(TickerAsrError, match=r"apostrophe is 'Keep'\. Write one of drop, keep, split"):
        load_language(str(saved(tmp_path / "own.toml", 'name = "Own"\nletters = "ab"\napostrophe = "Keep"\n')))
