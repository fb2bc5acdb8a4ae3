"""After an upgrade, what a changed method made is made again, the rest is kept, and nobody's edits are lost."""

import ast
import json
import os
import shutil
import time

import pytest

from helpers import ROOT, STORED, say_into, sh
from tickerasr.harvest.videos import extract_sounds
from tickerasr.languages.language import load_language
from tickerasr.pictures.reading.cache import seed_when_needed
from tickerasr.pictures.reading.options import SeedRequest
from tickerasr.search.indexing import Indexer
from tickerasr.search.store import opened
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.versions import VERSIONS
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step, digest

LIBRARY = sorted((ROOT / "src").rglob("*.py"))
SCRIPTS = sorted(path for at in ("egs/*/local", "local", "steps", "utils", "tools") for path in ROOT.glob(f"{at}/*.py"))


def methods_in(path):
    """Of each step that may be found current. One that is only ever built has no need of a version."""
    text = path.read_text()
    nodes = list(ast.walk(ast.parse(text))) if "Step(" in text else []
    always_built = [node.value for node in nodes if getattr(node, "attr", "") in ("building", "_digest")]
    for node in nodes:
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Step" and node not in always_built:
            if any(each.arg == "maker" for each in node.keywords):
                continue
            named = [ast.literal_eval(each.value) for each in node.keywords if each.arg == "method"]
            yield named[0] if named else path.stem if path in SCRIPTS else f"a step with no method= in {path}"


def test_every_step_has_a_version_and_every_version_is_used():
    methods = {method for path in LIBRARY + SCRIPTS for method in methods_in(path)}
    assert not methods - VERSIONS.keys(), "add these to src/tickerasr/versions.py"
    library = "".join(path.read_text() for path in LIBRARY if path.name != "versions.py")
    assert [name for name in VERSIONS.keys() - methods if f'"{name}"' not in library] == []
    assert len({path.stem for path in SCRIPTS}) == len(SCRIPTS)


def make(out, text="made\n"):
    step = Step(out, [], method="extract_sound")
    if not step.is_current():
        with step.building() as draft:
            for name in ("lexicon.txt", "other.txt"):
                (draft / name).write_text(text)
    return (out / "lexicon.txt").read_text()


def as_released(folder):
    """Releases up to da1b7be wrote no version."""
    stamp = json.loads((folder / ".done").read_text())
    del stamp["signature"]["version"], stamp["written"], stamp["maker"], stamp["place"]
    (folder / ".done").write_text(json.dumps(stamp))


def test_a_step_is_redone_once_for_a_new_version(tmp_path, monkeypatch):
    assert make(tmp_path / "out", "old") == make(tmp_path / "out", "new") == "old"
    monkeypatch.setitem(VERSIONS, "extract_sound", VERSIONS["extract_sound"] + 1)
    assert make(tmp_path / "out", "new") == make(tmp_path / "out", "newer") == "new"
    assert [path.name for path in tmp_path.glob("*out*")] == ["out"]


def test_unfinished_work_of_an_old_version_is_not_resumed(tmp_path, monkeypatch):
    def is_resumed():
        with (
            pytest.raises(KeyboardInterrupt),
            Step(tmp_path / "out", [], method="extract_sound").resumable() as scratch,
        ):
            found = (scratch / "weights").exists()
            (scratch / "weights").touch()
            raise KeyboardInterrupt
        return found

    assert [is_resumed(), is_resumed()] == [False, True]
    monkeypatch.setitem(VERSIONS, "extract_sound", VERSIONS["extract_sound"] + 1)
    assert not is_resumed()


def test_a_script_whose_method_changed_redoes_what_a_release_left(tmp_path):
    (tmp_path / "a.txt").write_text("Hello there.\n")
    command = ROOT / "utils" / "normalise_text.py", "--lang", "en", tmp_path / "a.txt", tmp_path / "out"
    sh(*command)
    assert "up to date" in sh(*command).stderr
    as_released(tmp_path / "out")
    assert "up to date" not in sh(*command).stderr


def test_the_sound_that_the_second_release_extracted_is_kept(tmp_path):
    path = say_into(tmp_path / "a.wav", "hava")
    folder = tmp_path / "audio" / "a"
    folder.mkdir(parents=True)
    (folder / "sound.wav").write_text("as it was")
    signature = {"inputs": [digest(path)], "settings": [[2, 0, ""], ["tr"]]}
    stamp = {"format": 1, "signature": signature, "files": {}, "outputs": ["sound.wav"]}
    (folder / ".done").write_text(json.dumps(stamp))
    extract_sounds({"a": path}, tmp_path / "audio", load_language("tr"), Jobs(1, "inline"))
    assert (folder / "sound.wav").read_bytes() == b"as it was"


def test_an_edited_file_is_kept_when_its_step_is_redone(tmp_path, monkeypatch, capsys):
    out = tmp_path / "dict"
    make(out)
    as_released(out)
    (out / "lexicon.txt").write_text("by hand\n")
    with Step(out, [], part="mfcc").building() as draft:
        (draft / "other.txt").write_text("by a later step\n")
    for name in ("lexicon.txt", "other.txt"):
        os.utime(out / name, (time.time() + 60,) * 2)
    monkeypatch.setitem(VERSIONS, "extract_sound", 2)
    assert make(out) == "made\n"
    (kept,) = tmp_path.glob(".dict.edited-*/*")
    assert (kept.name, kept.read_text()) == ("lexicon.txt", "by hand\n")
    assert str(kept.parent) in capsys.readouterr().err


def test_the_index_reads_again_only_what_a_changed_method_read(tmp_path, monkeypatch, compute):
    path = say_into(tmp_path / "a.wav", "hava")

    def update():
        with opened(tmp_path / "index.db", write=True) as index:
            indexer = Indexer(index, ["ticker", "captions"], load_language("tr"), None, compute)
            stale = indexer.stale(path)
            assert list(indexer.update([stale])) == [(0, True)]
            return list(stale.signatures)

    assert [update(), update()] == [["ticker", "captions", "frames"], []]
    monkeypatch.setitem(VERSIONS, "read_captions", VERSIONS["read_captions"] + 1)
    assert update() == ["captions"]


def test_a_cached_reader_of_an_old_version_is_not_used(tmp_path, monkeypatch, compute):
    def copy_stored(request, folder):
        with Step(folder, []).building() as draft:
            shutil.copytree(STORED / "glyphs", draft, dirs_exist_ok=True)

    def wanted():
        return seed_when_needed(SeedRequest(load_language("en"), compute))

    monkeypatch.setattr("tickerasr.pictures.reading.cache.cache_folder", lambda: tmp_path)
    monkeypatch.setattr("tickerasr.pictures.reading.cache.ensure_seed", copy_stored)
    wanted()()
    assert not callable(wanted())
    monkeypatch.setitem(VERSIONS, "seed_reader", VERSIONS["seed_reader"] + 1)
    assert callable(wanted())


def test_encoded_sound_of_an_old_version_is_not_used(monkeypatch):
    spec = EncoderSpec("name", "", "digest", (1,))
    before = spec.key
    monkeypatch.setitem(VERSIONS, "encoder_rows", VERSIONS["encoder_rows"] + 1)
    assert spec.key != before
