"""A command replaces or removes only files that it wrote itself, and that nobody has changed."""

import json
import os
import shutil
import threading
import time

import numpy as np
import pytest

from helpers import STORED
from tickerasr.cli import export, read
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.media.audio import write_wav
from tickerasr.pictures.reading.glyph_model import GlyphModel
from tickerasr.work.outputs.folders import write_note
from tickerasr.work.step import DIGESTS, Step

SOUND = np.arange(48000, dtype=np.int16)


def put(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def held(folder):
    """Without stamps and logs."""
    paths = (path for path in folder.rglob("*") if path.is_file() and not path.name.endswith((".done", ".log")))
    return {str(path.relative_to(folder)): path.read_bytes().decode("latin-1") for path in paths}


def make(out, files, inputs=(), logged=True, **options):
    """Run a step, and say whether it had to."""
    step = Step(out, inputs, repr(files), **options)
    if step.is_current():
        return False
    with step.building(logged=logged) as draft:
        put(draft, files)
    return True


def as_released(folder):
    for path in folder.rglob("*.done"):
        stamp = json.loads(path.read_text())
        path.write_text(json.dumps({key: stamp[key] for key in ("format", "signature", "files", "outputs")}))


def corpus(folder, count=3):
    write_wav(folder / "audio" / "news" / "sound.wav", [SOUND])
    utterances = [Utterance(f"news-{at}", "news", "news", at, at + 1, "hava") for at in range(count)]
    step = Step(folder / "data" / "corpus", [], count)
    with step.building() as draft:
        DataDir(utterances, {"news": str(folder / "audio" / "news" / "sound.wav")}).write(draft)
    return step.out


def run_export(data, out, form="nemo"):
    export.main([str(data), "--format", form, "--out", str(out), "--lang", "tr"])


MINE = {".git/HEAD": "ref", "LICENSE": "mine", "checkpoints/1.pt": "weights", "encoder/config.json": "{}"}


@pytest.mark.parametrize("is_old", [False, True])
def test_a_remade_step_leaves_what_others_put_in_its_folder(tmp_path, is_old):
    out = tmp_path / "model"
    make(out, {"a": "1", "phones/old": "1", "gone/b": "1"})
    if is_old:
        as_released(out)
    put(out, MINE | {"phones/mine": "mine"})
    (out / "link").symlink_to(tmp_path)
    assert not make(out, {"a": "1", "phones/old": "1", "gone/b": "1"})
    assert make(out, {"a": "2", "phones/new": "2"})
    assert (out / "link").is_symlink() and not (out / "gone").exists()
    assert held(out) == MINE | {"phones/mine": "mine", "a": "2", "phones/new": "2"}
    assert [path.name for path in tmp_path.iterdir()] == ["model"]


def test_changed_files_and_those_in_the_way_are_kept(tmp_path, capsys):
    out = tmp_path / "out"
    make(out, {"text": "one", "stale": "one", "sound": b"\0one"})
    mine = {"text": "ONE", "stale": "", "sound": b"\0ONE", "new": "mine", "folder": "mine", "file/x": "mine"}
    put(out, mine)
    new = {"text": "two", "sound": "\0two", "new": "two", "folder/x": "two", "file": "two"}
    make(out, new)
    (kept,) = tmp_path.glob(".out.edited-*")
    assert held(out) == new and held(kept) == mine | {"sound": "\0ONE"}
    assert str(kept) in capsys.readouterr().err


def test_parts_and_steps_within_go_with_their_model(tmp_path):
    out = tmp_path / "tri"
    make(out, {"final.mdl": "1"})
    make(out, {"data/mfcc.ark": "1"}, part="mfcc")
    make(out / "decode", {"lat": "1"})
    make(out / "decode", {"result.json": "1"}, part="score")
    make(out / "graph", {"HCLG.fst": "1"})
    shutil.copytree(out / "graph", out / "graph_kept")
    make(out / "corpus", {"clip": "1"}, logged=False, maker="export")
    put(out, {"decode/notes": "mine"})
    make(out, {"final.mdl": "2"})
    assert held(out) == {"final.mdl": "2", "decode/notes": "mine", "graph_kept/HCLG.fst": "1", "corpus/clip": "1"}
    assert make(out / "decode", {"lat": "1"}) and make(out, {"data/mfcc.ark": "1"}, part="mfcc")


def test_features_do_not_overwrite_those_that_kaldi_made(tmp_path):
    put(tmp_path / "train", {"feats.scp": "kaldi's"})
    make(tmp_path / "train", {"feats.scp": "ours"}, part="mfcc")
    assert [path.read_text() for path in tmp_path.glob(".train.edited-*/feats.scp")] == ["kaldi's"]


def test_a_stamp_cannot_reach_outside_its_folder(tmp_path):
    put(tmp_path, {"other/x": "mine"})
    make(tmp_path / "out", {"sub/x": "mine"})
    as_released(tmp_path)
    shutil.rmtree(tmp_path / "out" / "sub")
    (tmp_path / "out" / "sub").symlink_to(tmp_path / "other")
    stamp = json.loads((tmp_path / "out" / ".done").read_text())
    stamp["outputs"] += ["../other/x", str(tmp_path / "other" / "x")]
    (tmp_path / "out" / ".done").write_text(json.dumps(stamp))
    make(tmp_path / "out", {"y": "2"})
    assert held(tmp_path / "other") == {"x": "mine"}


def test_another_steps_folder_is_refused_except_within_a_recipe(tmp_path, monkeypatch):
    make(tmp_path / "test", {"text": "1"}, method="import_data")
    with pytest.raises(TickerAsrError, match="the output of import_data"):
        Step(tmp_path / "test", [], method="hold_out").is_current()
    monkeypatch.setenv(DIGESTS, str(tmp_path / ".digests"))
    assert make(tmp_path / "test", {"text": "2"}, method="hold_out")


def test_a_kill_at_any_moment_of_the_exchange_loses_nothing_and_leaves_nothing_trusted(tmp_path, monkeypatch):
    old, new = ({"utt2spk": text, "text": text, f"only/{text}": text} for text in ("old", "new"))

    def counted(function):
        def call(*arguments, **options):
            if not budget.pop():
                budget.append(False)
                raise KeyboardInterrupt
            return function(*arguments, **options)

        return call

    for allowed in range(1, 99):
        out = tmp_path / str(allowed) / "out"
        make(out, old)
        make(out / "graph", {"HCLG.fst": "old"})
        put(out, MINE)
        budget = [False] + [True] * allowed
        with monkeypatch.context() as patch:
            for name in ("replace", "unlink", "rmdir"):
                patch.setattr(os, name, counted(getattr(os, name)))
            try:
                make(out, new)
                break
            except KeyboardInterrupt:
                pass
        seen = {name: text for name, text in held(out).items() if name in old | new}
        assert "utt2spk" not in seen or seen in (old, new)
        if seen not in (old, new):
            with pytest.raises(TickerAsrError, match="half written"):
                Step(tmp_path / "next", [out / "text"])
        make(out, new)
        assert {name: text for name, text in held(out).items() if ".tmp" not in name and text} == MINE | new
        assert not list(out.parent.rglob("*.edited-*"))
    assert 10 < allowed < 98


@pytest.mark.parametrize("damage", [b"", b"\0wh", b"\0whale"])
def test_a_damaged_output_is_made_again(tmp_path, damage):
    files = {"final.mdl": b"\0whole", "lexicon.txt": "a\n"}
    make(tmp_path / "out", files)
    put(tmp_path / "out", {"lexicon.txt": "b\n"})
    assert not make(tmp_path / "out", files)
    put(tmp_path / "out", {"final.mdl": damage, "lexicon.txt": "a\n"})
    os.utime(tmp_path / "out" / "final.mdl", (time.time() + 1,) * 2)
    assert make(tmp_path / "out", files) and held(tmp_path / "out")["final.mdl"] == "\0whole"
    assert len(list(tmp_path.glob(".out.edited-*"))) == (damage == b"\0whale")


def test_sound_that_is_cut_short_is_made_again_under_an_old_stamp_too(tmp_path):
    write_wav(tmp_path / "a.wav", [SOUND])
    files = {"sound.wav": (tmp_path / "a.wav").read_bytes()}
    make(tmp_path / "out", files)
    as_released(tmp_path)
    assert not make(tmp_path / "out", files)
    os.truncate(tmp_path / "out" / "sound.wav", 30000)
    assert make(tmp_path / "out", files)


@pytest.mark.parametrize("name", ["HCLG.fst", "words.txt", ".done"])
def test_any_damage_in_the_cache_is_mended(tmp_path, monkeypatch, name):
    monkeypatch.setenv("TICKERASR_CACHE", str(tmp_path))
    files = {"HCLG.fst": "\0graph", "words.txt": "a 1\nb 2\n"}
    make(tmp_path / "graph", files, method="term_graph")
    os.truncate(tmp_path / "graph" / name, 4)
    assert make(tmp_path / "graph", files, method="term_graph") and held(tmp_path / "graph") == files


def test_a_run_recovers_from_a_damaged_stamp(tmp_path, monkeypatch):
    monkeypatch.setenv(DIGESTS, str(tmp_path / ".digests"))
    make(tmp_path / "out", {"a": "1"})
    os.truncate(tmp_path / "out" / ".done", 9)
    assert make(tmp_path / "out", {"a": "1"}) and make(tmp_path / "out", {"b": "2"})
    assert held(tmp_path) == {"out/b": "2"}


def test_an_edited_card_stays_and_an_edited_report_is_kept(tmp_path):
    model = tmp_path / "model"
    make(model, {"model.json": "1"}, logged=False, maker="make_model")
    for text in ("first", "second"):
        write_note(model / "README.md", [text])
        write_note(tmp_path / "report.html", [text])
    assert not list(tmp_path.rglob("*.edited-*"))
    put(tmp_path, {"model/README.md": "mine", "report.html": "mine"})
    make(model, {"model.json": "2"}, logged=False, maker="make_model")
    write_note(model / "README.md", ["third"])
    write_note(tmp_path / "report.html", ["third"])
    assert [held(model)[name] for name in ("README.md", "README.auto.md")] == ["mine", "third\n"]
    assert [path.read_text() for path in tmp_path.glob(".edited-*/report.html")] == ["mine"]


@pytest.mark.parametrize("is_old", [False, True])
def test_exporting_again_keeps_the_users_files(tmp_path, is_old):
    out = tmp_path / "out"
    run_export(corpus(tmp_path), out)
    if is_old:
        as_released(out)
    put(out, MINE | {"README.md": "my card"})
    os.utime(out / "README.md", (time.time() + 60,) * 2)
    for _ in range(2):
        run_export(corpus(tmp_path, 2), out, "huggingface")
    assert held(out).items() >= (MINE | {"README.md": "my card"}).items() and (out / "README.auto.md").exists()
    assert len(list(out.rglob("*.flac")) + list(out.rglob("*.wav"))) == 2 and not list(out.glob("*manifest*"))


@pytest.mark.parametrize("name", ["train_manifest.json", "train/metadata.jsonl"])
def test_an_export_neither_replaces_nor_moves_a_changed_list_or_a_file_in_its_way(tmp_path, name):
    data, out = corpus(tmp_path), tmp_path / "out"
    run_export(data, out)
    put(out, {name: "corrected"})
    before = held(out)
    with pytest.raises(TickerAsrError, match=name):
        run_export(data, out, "huggingface")
    assert held(out) == before


def test_an_export_is_written_where_it_was_asked_for(tmp_path, monkeypatch):
    data = corpus(tmp_path)
    disk, here = tmp_path / "disk", tmp_path / "here"
    put(disk, {"lost+found/1": "x"})
    here.mkdir()
    (tmp_path / "link").symlink_to(disk)
    (tmp_path / "unplugged").symlink_to(tmp_path / "usb" / "corpus")
    monkeypatch.chdir(here)
    monkeypatch.setattr(os.path, "ismount", lambda path: path == disk)
    nodes = [path.stat().st_ino for path in (disk, here)]
    for out in (tmp_path / "link", ".") * 2:
        run_export(data, out)
    assert (tmp_path / "link").is_symlink() and [path.stat().st_ino for path in (disk, here)] == nodes
    assert "README.md" in os.listdir(".") and (disk / "README.md").exists()
    with pytest.raises(TickerAsrError, match="Plug its disk in"):
        run_export(data, tmp_path / "unplugged")


def test_the_second_of_two_exports_waits(tmp_path, monkeypatch):
    out = tmp_path / "out"
    second = threading.Thread(target=run_export, args=(corpus(tmp_path, 2), out))
    is_waiting = threading.Event()
    monkeypatch.setattr("tickerasr.work.outputs.locks.tell", lambda message: is_waiting.set())
    with Step(out, [], maker="export").building(logged=False) as draft:
        second.start()
        assert is_waiting.wait(60)
        put(draft, {"first": "1"})
    second.join()
    assert "first" not in held(out) and len(held(out)["train_manifest.json"].splitlines()) == 2


@pytest.mark.parametrize("is_old", [False, True])
def test_a_glyph_model_replaces_only_a_glyph_model(tmp_path, is_old):
    make(tmp_path / "models" / "model", {"model.json": "{}"}, logged=False, maker="make_model")
    make(tmp_path / "tri", {"final.mdl": "1"})
    glyphs = GlyphModel.read(STORED / "glyphs")
    glyphs.save(tmp_path / "glyphs")
    if is_old:
        as_released(tmp_path)
    before = held(tmp_path)
    for name, cause in {"models/model": "a recogniser", "models": "other steps' folders", "tri": "output of"}.items():
        with pytest.raises(TickerAsrError, match=cause):
            read.main(["never-opened.mp4", "--lang", "tr", "--save-model", str(tmp_path / name)])
    assert held(tmp_path) == before
    put(tmp_path / "glyphs", MINE)
    GlyphModel.read(tmp_path / "glyphs").save(tmp_path / "glyphs")
    glyphs.save(tmp_path / "glyphs")
    assert held(tmp_path / "glyphs").items() >= MINE.items()
    GlyphModel.read(tmp_path / "glyphs")


@pytest.mark.parametrize("is_old", [False, True])
@pytest.mark.parametrize("carry", [shutil.move, shutil.copytree])
def test_a_moved_or_copied_work_directory_has_its_own_sound(tmp_path, monkeypatch, carry, is_old):
    monkeypatch.setattr("sys.argv", ["step.py", str(tmp_path / "old" / "data" / "corpus")])
    corpus(tmp_path / "old")
    if is_old:
        as_released(tmp_path)
    carry(tmp_path / "old", tmp_path / "new place")
    data = tmp_path / "new place" / "data" / "corpus"
    assert DataDir.read(data).recordings == {"news": str(tmp_path / "new place" / "audio" / "news" / "sound.wav")}
    run_export(data, tmp_path / "out")


def test_another_work_directorys_sound_is_not_taken_for_ones_own(tmp_path):
    theirs = DataDir.read(corpus(tmp_path / "theirs"))
    corpus(tmp_path / "ours")
    with Step(tmp_path / "ours" / "data" / "test", []).building() as draft:
        theirs.write(draft)
    shutil.move(tmp_path / "ours", tmp_path / "moved")
    assert DataDir.read(tmp_path / "moved" / "data" / "test").recordings == theirs.recordings
