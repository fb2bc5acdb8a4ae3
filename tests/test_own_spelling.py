"""A spelling is kept as its writers have it, whatever signs it uses for letters."""

import random

import pytest

from helpers import INPUTS
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.hmm.prepare_lang import LangOptions, prepare_lang
from tickerasr.kaldi.lattice.timing import join_subwords
from tickerasr.languages.alphabets.learning import language_for
from tickerasr.languages.documents.reader import read_document
from tickerasr.languages.dropped_signs import dropped_signs
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.subwords import split_words
from tickerasr.languages.normalise import normaliser
from tickerasr.languages.steps import normalise_text
from tickerasr.speech.recognition.dictionary import make_dictionary
from tickerasr.timed.annotations.layout import as_eaf, turns_of
from tickerasr.timed.words import Word


def normalised(folder, lang, path):
    normalise_text(lang, [path], folder / "out")
    return (folder / "out" / "text.txt").read_text().splitlines()


@pytest.mark.parametrize(
    ("lang", "name", "right"),
    [
        ("moh", "letters-colon.txt", ["wa'kká:ri ne ó:nen tsi niió:re", "kén:ton iakón:kwe ahsén:na kí:"]),
        ("moh", "colon-label.srt", ["ó:nen wa'katkátho ne kahonwe:ia", "ó:nen sok wa'tkahtá:t"]),
        ("naq", "letters-clicks.txt", ["#khoab ge !gâi tsēs ai |gôan ||kha ra !gû"]),
        ("nru", "letters-tones.txt", ["ʐwæ˧˥ dʑo˩ mɤ˧ bi˥"]),
        ("yue", "letters-jyutping.txt", ["ngo5 dei6 heoi3 sik6 faan6"]),
        ("hur", "letters-glottal.txt", ["'i tsun 'o' nem 'u tu 'ula", "'uwu ch 'i 'u tu lelum'"]),
        ("km", "letters-khmer.txt", ["ខ្ញុំ ទៅ ផ្សារ"]),
        ("si", "letters-sinhala.txt", ["ප්\u200dරශ්න තිබේ"]),
        ("th", "letters-thai.txt", ["เด็ก เล่น น้\u0e33"]),
        ("coo", "letters-modifier.txt", ["ƛ̓axʷ kʷʊθ tʰa tha"]),
    ],
)
def test_a_file_keeps_its_letters(tmp_path, lang, name, right):
    assert normalised(tmp_path, lang, INPUTS / name)[: len(right)] == right


@pytest.mark.parametrize(
    ("lang", "written", "right"),
    [
        ("str", "LÁ¸E", "lá¸e"),
        ("coo", "xwa?a t@ms", "xwa?a t@ms"),
        ("tli", "at.óow.", "at.óow"),
        ("ca", "col·lecció", "col·lecció"),
        ("tw", "p3", "p3"),
        ("squ", "ha7lh 7aw", "ha7lh 7aw"),
        ("mdw", "l' ósáá", "l' ósáá"),
        ("en", "juː kʌm daʊn tʊ ðə", "juː kʌm daʊn tʊ ðə"),
        ("tpt", "ꞌaxan: ká̱ni", "ꞌaxan ká̱ni"),
        ("qu", "!Allin! kay.Chay www.x.com 2", "allin kay chay www x com iskay"),
        ("de", "ein mp3 und/oder mehr", "ein mp drei und oder mehr"),
    ],
)
def test_a_sign_is_a_letter_only_where_it_stands_as_one(tmp_path, lang, written, right):
    (tmp_path / "a.txt").write_text(written)
    assert " ".join(normalised(tmp_path, lang, tmp_path / "a.txt")) == right
    language = language_for(lang, [written])
    assert all(map(language.pronounce, normaliser(language).words(written)))


def test_a_word_that_ends_as_a_subword_does_is_refused(tmp_path):
    (tmp_path / "coo.toml").write_text('name = "Comox"\nletters = "amst@"\n')
    words = normaliser(load_language(str(tmp_path / "coo.toml"))).words
    assert words("t@@ms ta@") == ["t@@ms", "ta@"]
    with pytest.raises(TickerAsrError, match="t@@ ends in @@"):
        words("t@@ mas")


def test_a_few_slips_in_a_long_text_make_no_letter():
    assert not language_for("qu", ["allin punchaw kachun " * 200, "kay.chay ima?mi covid19 a:b"]).signs


def test_a_number_stays_one_beside_figures_that_are_letters():
    language = language_for("sw", ["ma3 ta3ka " * 9])
    assert normaliser(language).words("ma3 3 ta35") == ["ma3", "tatu", "ta", "thelathini", "na", "tano"]


def test_the_signs_that_are_dropped_are_named_with_an_example():
    message = dropped_signs(["Mag-aral ka, mag-aral ka.", "ó:nen"], language_for("moh", ["ó:nen"]))
    assert "- 2× (Mag-aral), , 1× (ka,), . 1× (ka.)." in message and ": 1×" not in message


@pytest.mark.parametrize("seed", range(6))
def test_a_word_of_the_letters_comes_back_from_normalising_the_lexicon_and_a_transcript(tmp_path, seed):
    rng = random.Random(seed)
    plain = rng.sample("aeikmnstuɛɔŋʔƛéáñ", 8)
    signs = rng.sample([*":?!.@#|/$%&*+^~·¸'-=_3570²˧˥ʷʰːʼ", "\u200d"], 5)
    (tmp_path / "own.toml").write_text(f'name = "Own"\nletters = "{"".join(plain + signs)}"\n')
    language = load_language(str(tmp_path / "own.toml"))
    words = sorted(
        {
            "".join(f"{rng.choice(['', *signs])}{rng.choice(plain)}" for _ in range(rng.randint(1, 4)))
            + rng.choice(["", *signs])
            for _ in range(60)
        }
    )
    assert normaliser(language).words(" ".join(words)) == words
    pieces = split_words(dict.fromkeys(words, 1), "sentencepiece", 40, language)
    dictionary, missing = make_dictionary({*words, *(p for each in pieces.values() for p in each)}, language)
    dictionary.write(tmp_path / "dict")
    prepare_lang(Dictionary.read(tmp_path / "dict"), LangOptions(), tmp_path / "lang")
    lang = Lang(tmp_path / "lang")
    heard = join_subwords(lang.words[each] for word in words for each in lang.encode(pieces[word]))
    assert not missing and heard == words
    timed = [Word(word, at, at + 0.9, 1.0, speaker="A") for at, word in enumerate(heard)]
    (tmp_path / "a.eaf").write_text("\n".join(as_eaf(turns_of(timed, 60), {}, tmp_path, tmp_path, is_draft=False)))
    assert normaliser(language).words(" ".join(read_document(tmp_path / "a.eaf", language))) == words
