import random
import unicodedata

import pytest

from tickerasr.languages.language import load_language
from tickerasr.languages.lm.diacritics import Restorer, bare_letters, lacks_diacritics, read_training
from tickerasr.languages.wordlists import packaged_frequencies


def restored(tmp_path, code, training, text):
    (tmp_path / "train.txt").write_text(training)
    language = load_language(code)
    return "".join(Restorer(language, read_training([tmp_path / "train.txt"], language))([text]))


@pytest.mark.parametrize(
    ("code", "training", "plain", "right"),
    [
        (
            "hr",
            "Među šumama žive đaci i djeca.",
            "MEDU Sumama, daci; Djaci i djeca!",
            "MEĐU Šumama, đaci; Đaci i djeca!",
        ),
        ("sr", "Ђаци уче џез.", "Djaci uce dzez, a Ђаци не.", "Đaci uče džez, a Ђаци не."),
        ("tr", "İzmir'de ılık bir gün. Işık çok.", "IZMIR'DE ilik gun, Isik cok", "İZMİR'DE ılık gün, Işık çok"),
        ("ro", "Ţara şi câinele înţeleg.", "Tara si cainele inteleg", "Țara și câinele înțeleg"),
        (
            "hr",
            "žaba čeka",
            "zaba  www.zaba.hr\u00a0zaba@ceka.hr c\u030ceka 2zaba",
            "žaba  www.zaba.hr\u00a0zaba@ceka.hr c\u030ceka 2žaba",
        ),
    ],
)
def test_known_words(tmp_path, code, training, plain, right):
    assert restored(tmp_path, code, training, plain) == right


def test_context_decides_between_forms_and_neighbours_guide_unknown_words(tmp_path):
    training = "Ono što vidim.\nRekao je što zna.\nPlatio sto kuna.\nDao sto kuna.\nafrički\nafrička\n" * 3
    assert (
        restored(tmp_path, "hr", training, "ono sto zna, dao sto kuna, africkim")
        == "ono što zna, dao sto kuna, afričkim"
    )


def test_an_unknown_name_is_spelled_as_names_are(tmp_path):
    stems = [a + b for a in ("ba", "do", "ku", "mi", "ra", "te", "vo") for b in "klmnrv"]
    training = "".join(f"Vidi {stem.title()}ića i {stem[::-1]}a{stem[2]}ica.\n" for stem in stems)
    assert restored(tmp_path, "hr", training, "Vidi Jugica i jugica") == "Vidi Jugića i jugica"


@pytest.mark.parametrize("code", ["hr", "tr", "ro"])
def test_nothing_but_diacritics_changes(tmp_path, code):
    language, rng = load_language(code), random.Random(0)
    words = list(packaged_frequencies(language, 1500))
    marks = bare_letters(language)
    bare = str.maketrans(marks | {language.upper(a): b.upper() for a, b in marks.items()} | {"İ": "I"})
    pieces = [*words, *map(language.upper, words[:200]), *(word.translate(bare) for word in words), *",.\t<&ß7—é" * 50]
    text = (
        "".join(rng.choice(pieces) + rng.choice(["", " ", " "]) for _ in range(800))
        .replace("dj", "d j")
        .replace("DJ", "D")
    )
    result = restored(tmp_path, code, " ".join(words[::2]), text)
    assert result != text and result.translate(bare) == text.translate(bare)
    assert all(a == b for a, b in zip(text, result, strict=True) if not a.isascii())
    assert lacks_diacritics(text.translate(bare), language) and not lacks_diacritics(text, language)


def test_the_command_keeps_the_layout_and_takes_word_counts(cli, tmp_path):
    (tmp_path / "in.txt").write_bytes("Sto  ce\r\n\r\n\tzivot?".encode("utf-16"))
    (tmp_path / "counts").write_text(unicodedata.normalize("NFD", "što 900\nsto 20\nće 500\nživot 70\n"))
    with open(tmp_path / "out", "wb") as out:
        cli("diacritics", "in.txt", "--lang", "hr", "--train", "counts", cwd=tmp_path, to=out)
    assert (tmp_path / "out").read_bytes() == "Što  će\r\n\r\n\tživot?".encode()
    done = cli("diacritics", "in.txt", "--lang", "hr", "--train", "in.txt", cwd=tmp_path, check=False)
    assert done.returncode and "has no word with a diacritic" in done.stderr
