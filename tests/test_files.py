import gzip
import lzma
import re
import resource
import unicodedata

import pytest

from tickerasr.cli.script import each_file
from tickerasr.errors import TickerAsrError, explain
from tickerasr.files import read_lines, replacing, using_the_cache, write_lines
from tickerasr.languages.documents.reader import read_document
from tickerasr.languages.language import load_language
from tickerasr.work.outputs.locks import locked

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


CZECH = "Šest žen šťastně čeká na nádraží."
POLISH = "Zażółć gęślą jaźń, śpiewa mąż."


@pytest.mark.parametrize(
    ("lines", "codepage"),
    [
        (LINES["tr"], "cp1254"), (LINES["hr"], "cp1250"), (LINES["hr"], "iso8859-2"), (LINES["ru"], "cp1251"),
        (LINES["ru"], "koi8-r"), (LINES["ru"], "cp866"), (LINES["sr"], "cp1251"), ([CZECH], "iso8859-2"),
        ([CZECH], "cp1250"), ([POLISH], "iso8859-2"), ([POLISH], "cp1250"), (["El niño está aquí."], "mac-roman"),
        (["今天天气很好，我们一起去公园散步。"], "gb18030"),
    ],
)  # fmt: skip
def test_a_code_page_is_found(tmp_path, lines, codepage):
    (tmp_path / "f").write_bytes("\n".join(lines).encode(codepage))
    assert list(read_lines(tmp_path / "f")) == lines


@pytest.mark.parametrize("head", ["", '<meta charset="iso-8859-2">', '<meta charset="utf-8">'])
@pytest.mark.parametrize(("code", "text"), [("cs", CZECH), ("pl", POLISH)])
def test_a_page_in_latin_2(tmp_path, code, text, head):
    (tmp_path / "a.html").write_bytes(f"<html><head>{head}</head><p>{text}</p>".encode("iso8859-2"))
    assert read_document(tmp_path / "a.html", load_language(code)) == [text]


@pytest.mark.parametrize("encoding", ["utf-8", "iso8859-2", "utf-16-le"])
def test_the_first_accent_may_come_late(tmp_path, encoding):
    (tmp_path / "f").write_bytes(("plain words in a line\n" * 60_000 + CZECH).encode(encoding))
    assert list(read_lines(tmp_path / "f"))[-2:] == ["plain words in a line", CZECH]


def test_a_guess_from_few_letters_is_told_and_the_option_overrides_it(tmp_path, monkeypatch, capsys):
    (tmp_path / "few.txt").write_bytes(CZECH.encode("iso8859-2"))
    (tmp_path / "wide.txt").write_bytes(CZECH.encode("utf-16"))
    assert list(read_lines(tmp_path / "few.txt")) == [CZECH]
    assert re.search("few.txt: was read as iso8859-2, which gives 'Šest'.*--encoding", capsys.readouterr().err)
    monkeypatch.setenv("TICKERASR_ENCODING", "cp1250")
    assert next(read_lines(tmp_path / "few.txt")).startswith("©est ľen")
    assert list(read_lines(tmp_path / "wide.txt")) == [CZECH]
    monkeypatch.setenv("TICKERASR_ENCODING", "hex")
    with pytest.raises(TickerAsrError, match="no such encoding"):
        list(read_lines(tmp_path / "few.txt"))


@pytest.mark.parametrize(
    "text", ["é", "BM +AGE- ~{ab~}", '<meta charset="koi8-r"> šest', "two\0 žene in a padded export"]
)
def test_valid_utf8_is_never_anything_else(tmp_path, text):
    (tmp_path / "f").write_text(f"{text}\n")
    assert list(read_lines(tmp_path / "f")) == [text.replace("\0", "")]


@pytest.mark.parametrize("before", ["café\n", "\ufeffplain\n", "güneşli gün\n" * 100_000], ids=["one", "mark", "late"])
def test_a_stray_byte_makes_no_code_page_of_utf8(tmp_path, before):
    (tmp_path / "f").write_bytes(before.encode() + b"it\x92s\n")
    with pytest.raises(TickerAsrError, match=f"f:{len(before.splitlines()) + 1}: has a byte that isn't UTF-8"):
        list(read_lines(tmp_path / "f"))


def test_a_language_file_may_still_list_code_pages(tmp_path):
    (tmp_path / "own.toml").write_text('name = "Own"\nletters = "ab"\ncodepages = ["cp1252"]\n')
    assert load_language(str(tmp_path / "own.toml")).letters == "ab"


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


@pytest.mark.parametrize("name", ["a" * 245 + ".txt", "ğ" * 125 + ".json", "a." + "b" * 250])
def test_the_longest_names_can_be_written(tmp_path, name):
    write_lines(tmp_path / name, ["text"])
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "text\n")]


def test_a_name_that_is_too_long_costs_only_its_own_file(tmp_path, capsys):
    paths = [tmp_path / ("a" * 251 + ".wav"), tmp_path / "b.wav"]
    assert each_file(paths, lambda _, path: write_lines(path.with_suffix(".TextGrid"), ["text"])) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["b.TextGrid"]
    assert "aaa.TextGrid: File name too long. Choose a shorter name." in capsys.readouterr().err


@pytest.mark.parametrize("is_there", [True, False])
def test_a_link_is_written_through(tmp_path, is_there):
    (tmp_path / "disk").mkdir()
    if is_there:
        (tmp_path / "disk" / "real").write_text("old")
    (tmp_path / "link").symlink_to("disk/real")
    write_lines(tmp_path / "link", ["new"])
    assert (tmp_path / "link").is_symlink()
    assert [(path.name, path.read_text()) for path in (tmp_path / "disk").iterdir()] == [("real", "new\n")]


def test_a_link_to_an_unplugged_disk_is_named_and_left(tmp_path):
    (tmp_path / "link").symlink_to("disk/real")
    with pytest.raises(OSError) as raised:
        write_lines(tmp_path / "link", ["new"])
    assert explain(raised.value).startswith(f"{tmp_path}/disk/real: No such file")
    assert [path.name for path in tmp_path.iterdir()] == ["link"]


def test_a_full_disk_is_told_with_the_path(tmp_path):
    write_lines(tmp_path / "f", ["old"])
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(OSError) as raised:
            write_lines(tmp_path / "f", ["new"] * 1000)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert explain(raised.value).startswith(f"{tmp_path}/f: File too large. Free some space")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("f", "old\n")]


def test_an_unusable_cache_names_its_variable(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("TICKERASR_CACHE", str(tmp_path / "file" / "cache"))
    message = "file/cache: the cache cannot be used.*Set TICKERASR_CACHE"
    with pytest.raises(TickerAsrError, match=message):
        load_language.__wrapped__("sw")
    with pytest.raises(TickerAsrError, match=message), using_the_cache(), locked(tmp_path / "file" / "cache" / "graph"):
        pass
