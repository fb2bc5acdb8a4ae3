"""The index, as its files are moved, linked, changed, deleted and unplugged."""

import os
import shutil
import sqlite3
import threading
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from helpers import STORED
from tickerasr.cli.index import main
from tickerasr.errors import TickerAsrError
from tickerasr.media.audio import write_wav
from tickerasr.search import catalogue, missing
from tickerasr.search.query import search
from tickerasr.search.store import Passage, opened
from tickerasr.work.outputs import locks

pytestmark = pytest.mark.usefixtures("in_tmp_path")


def record(name, word):
    write_wav(Path(name), [np.resize(np.array(list(word.encode())), 48000)])
    Path(name).with_suffix(".srt").write_text(f"1\n00:00:00,500 --> 00:00:02,500\nBugün {word} geldi.\n")


def delete(name):
    Path(name).unlink()
    Path(name).with_suffix(".srt").unlink()


def index(*arguments, into="i.db"):
    return main([*arguments, "--index", into, "--lang", "tr", "--sources", "subtitles"])


def hits(word="geldi"):
    with opened(Path("i.db")) as stored:
        return sorted(os.path.relpath(hit.path) for hit in search(stored, [[[word]]], 99).hits)


@pytest.fixture
def library():
    names = ["lib/a.wav", "lib/b.wav", "lib/usb/2020/c.wav"]
    for name, word in zip(names, ("ayva", "zerdali", "ceviz"), strict=True):
        record(name, word)
    assert index("lib") == 0 and hits() == names
    return names


@pytest.mark.parametrize("left", ["nothing", "a dangling link", "an empty folder", "a folder with a note"])
@pytest.mark.parametrize("disk", ["lib", "lib/usb"])
def test_an_unplugged_disk_loses_nothing_until_the_user_says_so(library, capsys, disk, left):
    os.rename(disk, "away")
    if left == "a dangling link":
        os.symlink("nowhere/disk", disk)
    elif left != "nothing":
        os.mkdir(disk)
    if left == "a folder with a note":
        Path(disk, "NOT MOUNTED.txt").touch()
    rest = [name for name in library if not name.startswith(f"{disk}/")]
    assert index("lib") == (0 if rest else 1)
    if rest and left == "nothing":  # a folder that was deleted from a disk that is there
        assert hits() == rest
        return
    assert hits() == library and "plugged" in capsys.readouterr().err
    assert index("lib", "--forget-missing") == 0 and hits() == rest


def test_a_disk_whose_mount_point_goes_with_it_loses_nothing(monkeypatch):
    for module in (catalogue, missing):
        monkeypatch.setattr(module, "disk_of", lambda folder: "usb" if "usb" in folder.parts else "own")
    record("media/other/a.wav", "ayva")
    record("media/usb/b.wav", "biber")
    index("media")
    shutil.rmtree("media/usb")
    index("media")
    assert hits("biber") == ["media/usb/b.wav"]


def test_an_unreadable_folder_loses_nothing(library, monkeypatch):
    def refusing(function, lowest):
        def call(path, *rest, **options):
            if isinstance(path, (str, Path)) and lowest in f"{path}/":
                raise PermissionError(13, "Permission denied", path)
            return function(path, *rest, **options)

        return call

    with monkeypatch.context() as patch:  # as root may read any folder
        for name, lowest in {"stat": "usb/2020", "lstat": "usb/2020", "scandir": "usb/", "listdir": "usb/"}.items():
            patch.setattr(os, name, refusing(getattr(os, name), f"lib/{lowest}"))
        index("lib")
    assert hits() == library


def test_a_link_to_an_unplugged_disk_is_kept_until_it_is_deleted(library):
    record("disk/d.wav", "dut")
    for name in ("d.wav", "d.srt"):
        os.symlink(f"../disk/{name}", f"lib/{name}")
    index("lib")
    os.rename("disk", "away")
    assert index("lib") == 1 and hits("dut") == ["lib/d.wav"]
    delete("lib/d.wav")
    assert index("lib") == 0 and hits() == library


def test_subtitles_that_are_a_link_to_an_unplugged_disk_are_kept(library):
    Path("lib/a.srt").unlink()
    os.symlink("../disk/a.srt", "lib/a.srt")
    index("lib")
    assert hits() == library


def test_a_moved_folder_keeps_its_entries_and_a_copy_takes_none_from_an_unplugged_disk(library, capsys):
    os.rename("lib", "new")
    capsys.readouterr()
    index("new")
    moved = [name.replace("lib", "new") for name in library]
    assert hits() == moved and "indexed" not in capsys.readouterr().out
    os.rename("new/usb", "away")
    os.mkdir("new/usb")
    record("new/copy.wav", "ceviz")
    index("new")
    assert hits("ceviz") == ["new/copy.wav", moved[2]]


def test_one_file_is_one_entry_by_whatever_name(library, capsys, monkeypatch):
    os.mkdir("other")
    os.symlink("lib", "link")
    os.symlink("../lib/b.wav", "other/alias.wav")
    os.symlink("../lib/usb", "other/more")
    capsys.readouterr()
    index("link", "other", "link/b.wav")
    with monkeypatch.context() as patch:
        patch.chdir("other")
        index("../lib", into="../i.db")
    assert hits() == library and "indexed" not in capsys.readouterr().out
    delete("lib/b.wav")
    index("link")
    assert hits("zerdali") == [] and len(hits()) == 2


def test_the_doubles_and_strays_of_an_earlier_release_are_mended(library):
    os.symlink("lib", "link")
    with opened(Path("i.db"), write=True) as stored:
        files = stored.files()
        for name in ("gone/../lib/a.wav", "link/a.wav", "deleted link/a.wav", "lib/../lib/b.wav"):
            _, marks, digest = files[Path("lib", Path(name).name).absolute()]
            number = stored.put_file(Path(name).absolute(), marks, digest)
            stored.put_passages(number, "subtitles", digest, [Passage(0, 1, "ayva geldi", [0, 1])])
            if name == "link/a.wav":
                stored.put_passages(number, "speech", digest, [Passage(0, 1, "duyulan", [0])])
        stored.put_passages(99, "speech", "", [Passage(0, 1, "sahipsiz", [0])])
    delete("lib/b.wav")
    index("lib")
    assert hits() == ["lib/a.wav", "lib/usb/2020/c.wav"] and hits("duyulan") == ["lib/a.wav"]
    assert b"sahipsiz" not in Path("i.db").read_bytes()


@pytest.mark.parametrize("change", ["deleted", "recorded over", "damaged", "deleted by an earlier release"])
def test_no_trace_of_a_recording_stays_in_the_file(library, change):
    with opened(Path("i.db"), write=True) as stored:
        number, _, digest = stored.files()[Path("lib/b.wav").absolute()]
        stories = [Passage(at, at + 1, f"zerdali{at} gizli", [at, at]) for at in range(2000)]
        stored.put_passages(number, "speech", digest, stories)
        stored.put_frames(number, digest, [(0.0, b"a face" * 9000)])
    if change == "recorded over":
        record("lib/b.wav", "biber")
    elif change == "damaged":
        Path("lib/b.wav").write_text("junk")
    else:
        delete("lib/b.wav")
    if change == "deleted by an earlier release":
        with closing(sqlite3.connect("i.db")) as db:
            db.executescript(f"""
                PRAGMA secure_delete = OFF; DROP TABLE scrubbed; DROP TABLE disks;
                DELETE FROM words WHERE rowid IN (SELECT id FROM stories WHERE file = {number});
                DELETE FROM stories WHERE file = {number}; DELETE FROM sources WHERE file = {number};
                DELETE FROM frames WHERE file = {number}; DELETE FROM files WHERE id = {number};""")
    index("lib")
    content = Path("i.db").read_bytes()
    assert not any(trace in content for trace in (b"erdali", b"gizli", b"a face"))
    assert hits("ayva") == ["lib/a.wav"] and sorted(os.listdir()) == ["i.db", "lib"]


def test_a_second_command_waits_for_the_first(monkeypatch):
    record("lib/a.wav", "ayva")
    os.symlink("i.db", "link.db")
    waits = threading.Event()
    monkeypatch.setattr(locks, "tell", lambda message: waits.set())
    second = threading.Thread(target=index, args=["lib"], kwargs={"into": "link.db"})
    with opened(Path("i.db"), write=True):
        second.start()
        assert waits.wait(60) and hits() == []
    second.join()
    assert hits() == ["lib/a.wav"] and Path("link.db").is_symlink()


def test_a_file_that_sqlite_takes_for_empty_is_left_alone():
    Path("byte").write_text("\n")
    with closing(sqlite3.connect("tableless")) as db:
        db.execute("PRAGMA user_version = 7")
    for path in (Path("byte"), Path("tableless")):
        before = path.read_bytes()
        with pytest.raises(TickerAsrError, match="is not an index"):
            index(".", into=path.name)
        assert path.read_bytes() == before


def test_the_first_formats_entries_outlast_more_indexing():
    shutil.copyfile(STORED / "index.db", "i.db")
    record("lib/a.wav", "ayva")
    index("lib")
    assert hits("ayva") == ["lib/a.wav"] and hits("yagmur") == [os.path.relpath("/archive/news.mp4")]
