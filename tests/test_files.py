import gzip
import lzma
import unicodedata

import pytest

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, replacing, write_lines
from tickerasr.text.language import load_language

LINES = {
    "tr": ["Şişli'de ığdır İÇİN", "öğün çözüldü"],
    "hr": ["Šišmiši žive u Đakovu", "čuče u kući"],
    "ru": ["Летучие мыши защищены законом", "Ёж съел ещё"],
    "sr": ["Ђурђевак и љубичица", "Шишмиш чучи"],
}


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("utf-32"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.rstrip().encode(),
        lambda text: unicodedata.normalize("NFD", text).encode(),
        lambda text: text.replace(" ", "\u00a0").encode(),
        lambda text: gzip.compress(text.encode()),
        lambda text: lzma.compress(text.encode("utf-16")),
    ],
)
@pytest.mark.parametrize("code", LINES)
def test_every_way_of_saving_reads_the_same(tmp_path, code, save):
    (tmp_path / "f").write_bytes(save("\n".join(LINES[code]) + "\n"))
    assert list(read_lines(tmp_path / "f")) == LINES[code]


@pytest.mark.parametrize(
    ("code", "text", "codepage"),
    [
        ("tr", "tr", "cp1254"), ("hr", "hr", "cp1250"), ("hr", "hr", "iso8859-2"), ("ru", "ru", "cp1251"),
        ("ru", "ru", "koi8-r"), ("ru", "ru", "cp866"), ("sr", "sr", "cp1251"), ("sr", "hr", "cp1250"),
    ],
)  # fmt: skip
def test_the_language_settles_the_code_page(tmp_path, code, text, codepage):
    (tmp_path / "f").write_bytes("\n".join(LINES[text]).encode(codepage))
    assert list(read_lines(tmp_path / "f", load_language(code).legacy)) == LINES[text]


def test_an_unclear_code_page_names_the_file_and_the_option(tmp_path, monkeypatch):
    (tmp_path / "odd.txt").write_bytes(LINES["ru"][0].encode("cp1251"))
    with pytest.raises(TickerAsrError, match=r"odd\.txt.*--encoding"):
        list(read_lines(tmp_path / "odd.txt", load_language("en").legacy))
    monkeypatch.setenv("TICKERASR_ENCODING", "cp1251")
    assert list(read_lines(tmp_path / "odd.txt")) == LINES["ru"][:1]


def test_a_code_page_that_the_language_does_not_use_is_not_misread(tmp_path):
    (tmp_path / "f").write_bytes("işçi i ş ç i\nçay ç a y".encode("cp1250"))
    with pytest.raises(TickerAsrError, match="code page is unclear"):
        list(read_lines(tmp_path / "f", load_language("tr").legacy))


@pytest.mark.parametrize(
    "content",
    [bytes(range(256)) * 9 + bytes(999), gzip.compress(b"some text\n" * 999)[:-20]],
    ids=["binary", "cut off"],
)
def test_binary_and_cut_off_files_are_refused_by_name(tmp_path, content):
    (tmp_path / "bad").write_bytes(content)
    with pytest.raises(TickerAsrError, match="bad: is"):
        list(read_lines(tmp_path / "bad"))


def test_a_terminals_colours_are_not_part_of_a_word(tmp_path):
    (tmp_path / "f").write_text("heavy \x1b[01;31m\x1b[Ksnow\x1b[m\x1b[K falls [31m]\n")
    assert list(read_lines(tmp_path / "f")) == ["heavy snow falls [31m]"]


def test_a_failed_write_leaves_the_old_file(tmp_path):
    write_lines(tmp_path / "f", ["old"])
    with pytest.raises(RuntimeError), replacing(tmp_path / "f") as draft:
        draft.write_text("half")
        raise RuntimeError
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("f", "old\n")]
