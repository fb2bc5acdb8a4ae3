"""Whose run a work directory holds, and what leaves it with a recording."""

import os
import shutil

import numpy as np
import pytest

from helpers import ROOT, sh
from test_owning import as_released, held, make, put
from tickerasr.errors import TickerAsrError
from tickerasr.files import sha256
from tickerasr.languages.language_files import cached_copy
from tickerasr.media.audio import write_wav
from tickerasr.runs.identity import claim
from tickerasr.runs.removed import forget_removed, refuse_if_unplugged
from tickerasr.speech.encoder.store import has_all_rows


def run_on(work, videos, rounds=1):
    """Steps in the shape of the main job's. Each holds the names of the recordings that it was made from."""
    files = {path.stem: path for path in sorted(videos.rglob("*.wav"))}
    for name, path in files.items():
        make(work / "exp" / "strips" / name, {"problem": name}, [path])
        make(work / "exp" / "text" / "subtitles" / name, {"stories": name}, [path])
        make(work / "audio" / name, {"sound.wav": path.read_text()}, [path])
        make(work / "audio" / "all-surveys" / name, {"speech": name}, [work / "audio" / name / "sound.wav"])
        put(work / "encoded" / "key", {f"{sha256(path)[:32]}.f16": name})
    make(work / "exp" / "text" / "videos", {"videos": " ".join(files)}, logged=False)
    make(work / "data" / "loose", {"text": " ".join(files)}, [work / "audio" / name / "sound.wav" for name in files])
    earlier = work / "data" / "loose"
    for number in range(1, rounds + 1):
        make(work / "data" / f"matched{number}", {"text": " ".join(files)}, [earlier])
        earlier = work / "data" / f"matched{number}"
    make(work / "exp" / "glyphs", {"glyphs": "letters"})
    return lambda: forget_removed(work, files, work / "exp" / "text" / "videos")


@pytest.fixture
def videos(tmp_path):
    put(tmp_path / "videos", {"a/first.wav": "first", "b/secret.wav": "secret", "b/third.wav": "third"})
    return tmp_path / "videos"


def test_a_removed_recording_leaves_the_work_directory(tmp_path, videos):
    work = tmp_path / "work"
    assert run_on(work, videos, rounds=3)() == ""
    put(work, {"data/.matched4.tmp/text": "secret", "review/answers.jsonl": "secret", "audio/secret/notes": "mine"})
    (videos / "b" / "secret.wav").unlink()
    refuse_if_unplugged(work, videos)
    forget = run_on(work, videos)
    before = {name: text for name, text in held(work).items() if "secret" not in text}
    assert forget() == "secret"
    assert held(work) == before | {"review/answers.jsonl": "secret"}
    assert forget() == ""


@pytest.mark.parametrize("gap", ["empty folder", "dangling folder", "dangling file"])
def test_an_unplugged_disk_removes_nothing(tmp_path, videos, gap):
    work = tmp_path / "work"
    run_on(work, videos)
    before = held(work)
    shutil.rmtree(videos / "b")
    if gap == "dangling folder":
        (videos / "b").symlink_to(tmp_path / "usb")
    else:
        (videos / "b").mkdir()
    for name in ("secret", "third") if gap == "dangling file" else ():
        (videos / "b" / f"{name}.wav").symlink_to(tmp_path / "usb" / name)
    with pytest.raises(TickerAsrError, match="Plug its disk in"):
        refuse_if_unplugged(work, videos)
    assert forget_removed(work, ["first"], work / "exp" / "text" / "videos") == "" and held(work) == before


@pytest.mark.parametrize("is_old", [False, True])
def test_a_run_on_a_users_recordings_is_replaced_by_no_other_kind(tmp_path, videos, is_old):
    work = tmp_path / "work"
    claim(work, "demonstration", "tr")
    claim(work, "own", "de")
    claim(work, "own", "sw")  # nothing has been made yet
    run_on(work, videos)
    if is_old:
        as_released(work)
        (work / ".run.json").write_text('{"lang": "sw"}')
    with pytest.raises(TickerAsrError, match="which the demonstration would replace"):
        claim(work, "demonstration", "sw")
    with pytest.raises(TickerAsrError, match="a run in Swahili, which one in Turkish would replace"):
        claim(work, "own", "tr")
    (tmp_path / "my.toml").write_text('base = "sw"\nname = "Kiunguja"\n')
    for same in ("swa", str(tmp_path / "my.toml"), "sw"):
        claim(work, "own", same)


def test_a_copy_of_an_earlier_releases_demonstration_is_still_one(tmp_path, monkeypatch):
    old = tmp_path / "old"
    monkeypatch.setattr("sys.argv", ["step.py", str(old / "data" / "loose")])
    put(old / "rendered" / "videos", {"bulletin.wav": "synthetic"})
    run_on(old, old / "rendered" / "videos")
    as_released(old)
    work = shutil.copytree(old, tmp_path / "new")
    claim(work, "demonstration", "tr")
    claim(work, "own", "sw")


@pytest.mark.parametrize("recipe", sorted(path.name for path in (ROOT / "egs").iterdir()))
def test_no_recipes_demonstration_starts_on_a_users_run(tmp_path, videos, recipe):
    work = tmp_path / "work"
    claim(work, "own", "sw")
    run_on(work, videos)
    done = sh(
        ROOT / "run.sh", "--recipe", recipe, "--engine", "portable", "--stop-stage", 0, "--work", work, check=False
    )
    assert done.returncode and "holds a run on your recordings" in done.stderr


@pytest.mark.parametrize(("rows", "is_whole"), [(150, True), (149, False), (1, False), (0, False)])
def test_encoded_sound_that_is_cut_short_is_not_trusted(tmp_path, rows, is_whole):
    write_wav(tmp_path / "sound.wav", [np.zeros(48100)])
    np.zeros((rows, 8), np.float16).tofile(tmp_path / "rows.f16")
    assert has_all_rows(tmp_path / "rows.f16", tmp_path / "sound.wav", 8) == is_whole


def test_a_cached_language_that_is_cut_short_is_written_again():
    values = {"name": "Cut short", "letters": "abc"}
    path = cached_copy(values, "cut.toml")
    whole = path.read_text()
    os.truncate(path, 9)
    assert cached_copy(values, "cut.toml").read_text() == whole
