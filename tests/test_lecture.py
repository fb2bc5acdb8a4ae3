"""Slides, related documents, new words, and egs/lecture."""

import json
import shutil

import numpy as np
import pytest
from PIL import Image

from helpers import ROOT, say_into, sh, write_confs
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.lexicon import Dictionary, Pronunciation
from tickerasr.kaldi.lattice.wer import total_errors
from tickerasr.languages.documents.pdf import page_pictures
from tickerasr.languages.language import load_language
from tickerasr.languages.lm.arpa import read_arpa, write_arpa
from tickerasr.languages.lm.estimate import Corpus, estimate
from tickerasr.media.tesseract import FoundWord, check_tesseract
from tickerasr.media.video import Video
from tickerasr.pictures.slides import ppocr
from tickerasr.pictures.slides.adaptation import AdaptOptions
from tickerasr.pictures.slides.changes import slide_pictures
from tickerasr.pictures.slides.deck import read_slides
from tickerasr.pictures.slides.ocr import combine
from tickerasr.pictures.slides.related import related_documents, with_names_apart
from tickerasr.speech.recognition.dictionary import make_dictionary
from tickerasr.speech.recognition.pronounce import english_lexicon, extend_dictionary
from tickerasr.studies.demonstration.lectures import SECONDS_A_SLIDE, film_slides, write_deck
from tickerasr.studies.demonstration.studio import Studio
from tickerasr.studies.lectures.comparison import fit
from tickerasr.studies.lectures.recorded import fair_documents, transcript_of
from tickerasr.studies.lectures.recorded_scores import technical_terms, term_errors

EN = load_language("en")
PAGES = [
    ["Retinal ganglion cells", "centre and surround", "receptive fields grow", "midget and parasol"],
    ["Lateral geniculate nucleus", "six layers", "input from both eyes", "relay to the cortex"],
    ["Visual cortex", "orientation columns", "simple and complex cells"],
]
needs_tesseract = pytest.mark.skipif(not shutil.which("tesseract"), reason="Tesseract is not installed")


@pytest.fixture(scope="module")
def deck(tmp_path_factory):
    write_deck(path := tmp_path_factory.mktemp("deck") / "deck.pdf", PAGES)
    pages = list(page_pictures(path, range(3)))
    film_slides([pages[0], 255 - pages[1], pages[2]], path.with_suffix(".mp4"))
    return path


def words(slides):
    return [
        [word for line in slide.lines for word in line.split() if word.isalpha() and len(word) > 1] for slide in slides
    ]


def test_neither_the_speaker_nor_a_new_bullet_is_a_new_slide(deck):
    shown = list(slide_pictures(Video(deck.with_suffix(".mp4")).frames(0.99)))
    assert [round(each.start / SECONDS_A_SLIDE) for each in shown] == [0, 1, 2]


def test_tesseract_reads_only_the_alphabets_that_paddleocr_lacks():
    assert [ppocr.can_read(load_language(code)) for code in ("en", "hr", "ru", "sr")] == [True, True, False, False]


@pytest.mark.parametrize("reader", ["ppocr", pytest.param("tesseract", marks=needs_tesseract)])
@pytest.mark.slow
def test_text_layer_scan_and_video_give_the_same_words(deck, tmp_path, monkeypatch, reader):
    monkeypatch.setattr(ppocr, "can_read", lambda language: reader == "ppocr")
    first, *rest = map(Image.fromarray, page_pictures(deck, range(3), 900))
    first.save(tmp_path / "scan.pdf", save_all=True, append_images=rest)
    for path in (deck, tmp_path / "scan.pdf", deck.with_suffix(".mp4")):
        assert words(read_slides(path, EN)) == [" ".join(page).split() for page in PAGES]
    with pytest.raises(TickerAsrError, match="install tesseract-ocr-xyz"):
        check_tesseract("xyz")


def test_readings_are_combined_and_corrected():
    boxes = [
        FoundWord("ce11s", 80, 0, 0, 50, 10),
        FoundWord("cells", 70, 1, 0, 50, 10),
        FoundWord("retlnal", 75, 58, 0, 99, 10),
        FoundWord("~w", 20, 0, 40, 9, 50),
    ]
    assert combine([boxes], ["cells", "retinal"], EN) == [["cells retinal"]]


def test_documents_are_chosen_by_title_and_language(tmp_path):
    english = "It is one of the things that we have to know about, and they are in the book. " * 3
    (tmp_path / "exact.html").write_text(f"<h1>The Visual <i>Cortex</i></h1>{english}")
    write_deck(tmp_path / "loose.pdf", [["cortex and cortex", *english.split(", ")]])
    (tmp_path / "other.txt").write_text(english)
    (tmp_path / "spanish.txt").write_text(
        "The visual cortex. " + "Es una de las cosas que tenemos que saber del libro. " * 9
    )
    (tmp_path / "broken.pdf").write_text("no")
    found = [related_documents(tmp_path, "The visual cortex", EN, 5, extended=flag) for flag in (False, True)]
    assert [[path.name for path in paths] for paths in found] == [["exact.html"], ["exact.html", "loose.pdf"]]


def test_one_set_of_weights_ignores_lectures_without_slides():
    def model(words):
        return estimate(Corpus.of([list(words)] * 50), 1)

    base, talk = model("ab"), [list("abababxy")]
    alone = fit([([base, model("xy"), None], talk)], AdaptOptions())
    both = fit([([base, model("xy"), None], talk), ([base, None, None], [list("ab")] * 99)], AdaptOptions())
    assert 0.2 < alone.slides_weight == pytest.approx(both.slides_weight, abs=0.01) and both.documents_weight == 0


def test_new_words_get_the_models_own_phones():
    arpabet = make_dictionary(["cat"], EN, english_lexicon(["cat"], {}))[0]
    own = {"dog": [Pronunciation(("D", "AA", "G"))], "cat": [Pronunciation(("?",))]}
    lexicon = extend_dictionary(arpabet, ["cat", "dog", "retina", "zorblat", "東京"], EN, own).lexicon
    assert {word: " ".join(found[0].phones) for word, found in lexicon.items()} == {
        "<unk>": "SPN", "cat": "K AE T", "dog": "D AA G", "retina": "R EH T AH N AH", "zorblat": "Z AO R B L AE T",
    }  # fmt: skip
    letters = extend_dictionary(make_dictionary(["ev"], load_language("tr"))[0], ["şey"], load_language("tr"))
    assert letters.lexicon["şey"] == [Pronunciation(("ş", "e", "y"))]
    assert extend_dictionary(Dictionary({}, [["ʃ"], ["iː"]]), ["she"], EN).lexicon == {
        "she": [Pronunciation(("ʃ", "iː"))]
    }


def test_adapt_lm_warns_of_unusable_slides_and_leaves_the_model_as_it_was(cli, deck, tmp_path):
    write_arpa(estimate(Corpus.of([["the", "cells", "grow"]] * 3), 2), tmp_path / "base.arpa")
    (tmp_path / "broken.pdf").write_bytes(deck.read_bytes()[:300])
    keys = b"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <" + b"ab" * 32 + b"> /U <" + b"cd" * 32 + b"> >> /Root"
    head, _, tail = deck.read_bytes().rpartition(b"/Root")
    (tmp_path / "locked.pdf").write_bytes(head + keys + tail)
    Studio().render(tmp_path / "scenery.avi", 4)
    command = ["adapt-lm", "base.arpa", "--lang", "en", "--out", "out.arpa", "--slides"]
    cases = {
        "broken.pdf": "is not a PDF",
        "locked.pdf": "is encrypted",
        "scenery.avi": "no slides",
    }
    for name, message in cases.items():
        done = cli(*command, name, cwd=tmp_path)
        assert message in done.stderr and done.stdout.split() == [
            "base",
            "1.000",
            "slides",
            "0.000",
            "documents",
            "0.000",
        ]
        assert (tmp_path / "out.arpa").read_bytes() == (tmp_path / "base.arpa").read_bytes()
    assert float(cli(*command, deck, cwd=tmp_path).stdout.split()[3]) > 0.1
    model = read_arpa(tmp_path / "out.arpa")
    assert "geniculate" in model.ids and np.isclose((10 ** model.levels[0].log_probs).sum(), 1, atol=1e-4)


@pytest.fixture(scope="module")
def lectures(tmp_path_factory):
    base = tmp_path_factory.mktemp("lecture")
    write_confs(base / "conf", demo="--train-sentences=90 --test-sentences=6")
    sh(ROOT / "egs/lecture/run.sh", "--work", "w", "--conf", "conf", "--nj", "1", cwd=base, timeout=900)
    return base / "w"


def test_the_demonstration_gains_from_every_source(lectures):
    results = json.loads((lectures / "results.json").read_text())
    for row in ("true_slides", "ocr_slides", "documents", "ocr_slides_documents"):
        assert all(results[row][key] < 0.8 * results["base"][key] for key in ("perplexity", "oov"))
    # The base has 49% WER, slides bring it to 21%, and documents as well to 18%.
    assert max(results[f"{kind}_slides"]["wer"] for kind in ("true", "ocr")) < 29 < results["base"]["wer"]
    assert max(results[f"{kind}_slides_documents"]["wer"] for kind in ("true", "ocr")) < 25
    assert AdaptOptions.read(lectures / "exp" / "table" / "adapt.conf").slides_weight > 0.1


def test_transcribing_with_slides_recognises_their_terms(lectures, cli, deck, tmp_path):
    sound = say_into(tmp_path / "talk.wav", text := ". ".join(line for page in PAGES for line in page), "en")
    command = ["transcribe", "--model", lectures / "model", sound]
    options = [], ["--slides", deck], ["--slides", deck.with_suffix(".mp4"), "--per-slide-weight", "0.1"]
    truth = {"talk": text.lower().replace(".", "").split()}
    plain, *adapted = (total_errors(truth, {"talk": cli(*command, *more).stdout.split()[1:]}).rate for more in options)
    assert max(adapted) < plain / 2


def test_a_programs_names_are_said_as_their_words():
    lines = ["def daysBetweenDates(nextDay)", "isiZulu and McDonald"]
    assert list(with_names_apart(lines, EN)) == ["def days Between Dates(next Day)", "isiZulu and McDonald"]


def test_no_transcript_is_among_the_documents_under_any_name(tmp_path, capsys):
    said = "today we count the days between two dates and we begin with the simplest case of all"
    for name in ("talk.en.vtt", "talk.es.vtt", "other.vtt"):
        (tmp_path / name).write_text(f"WEBVTT\n\n00:01.000 --> 00:03.000\n{said if 'en' in name else 'hola'}\n")
    (tmp_path / "copy.html").write_text(f"<p>Transcript</p><p>{said.capitalize()}.</p>")
    (tmp_path / "notes.txt").write_text("We count the days between two dates.")
    assert transcript_of(tmp_path / "talk.mp4", EN).name == "talk.en.vtt"
    assert transcript_of(tmp_path / "talk.mp4", load_language("tr")) is None
    assert fair_documents([tmp_path], [], {"talk": said.split()}, EN) == [tmp_path / "notes.txt"]
    assert "copy.html: holds the transcript" in capsys.readouterr().err


def test_terms_are_rare_in_the_language_and_a_false_one_is_an_error():
    said = ["the", "retina", "of", "the", "retina", "zorblat", *["the"] * 94]
    terms = technical_terms({"talk": said}, {"the": 0.05, "of": 0.03, "retina": 1e-6})
    assert terms == {"retina"}
    errors = term_errors(said[:5], ["the", "regina", "of", "retina", "retina"], terms)
    assert (errors.words, errors.substitutions, errors.insertions) == (2, 1, 1)


def test_recorded_lectures_are_scored_against_their_subtitles(lectures, deck, tmp_path):
    text = ". ".join(line for page in PAGES for line in page)
    talk = tmp_path / "course" / "vision" / "talk.mp4"
    talk.parent.mkdir(parents=True)
    film_slides(page_pictures(deck, range(3)), talk, say_into(tmp_path / "talk.wav", text, "en"))
    talk.with_suffix(".en.srt").write_text(f"1\n00:00:00,000 --> 00:00:18,000\n{text}\n")
    options = "--recordings", "course", "--model", lectures / "model", "--work", "w", "--nj", "1"
    sh(ROOT / "egs/lecture/run.sh", *options, cwd=tmp_path, timeout=900)
    results = json.loads((tmp_path / "w" / "results.json").read_text())
    assert results["slides"]["gain"] > 85 and results["per_slide"]["wer"] < 13  # neither makes an error
    assert results["documents"]["wer"] == results["base"]["wer"]  # the subtitles beside it are no document
