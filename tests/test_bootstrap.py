"""The default recipe, from the command line."""

import fcntl
import json
import shutil

import pytest

from helpers import ROOT, sh, write_confs
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.lattice.wer import as_characters, total_errors
from tickerasr.studies.demonstration.studio import Studio


def rerun(demo, *options, **more):
    return sh(ROOT / "run.sh", "--work", demo, "--conf", demo.parent / "conf", "--nj", 2, *options, timeout=600, **more)


def stamps(work):
    return {str(path.relative_to(work)): path.stat().st_mtime_ns for path in work.rglob(".*done")}


def test_the_demonstration_learns_to_recognise(demo):
    results = json.loads((demo / "results.json").read_text())
    assert results["ticker"]["wer"] < 2
    assert results["harvest"]["harvested"] > 85 and results["harvest"]["wer"] < 2 and results["harvest"]["wrong"] < 3
    assert results["durations"]["wrong"] > 20
    assert results["harvest"]["harvested"] > results["verbatim"]["harvested"] + 1
    (delivered,) = (row for row in results.values() if row.get("in_model"))
    assert delivered["wer"] < 30 and delivered["cer"] < 4  # 19.3 and 1.8 here. Most of the errors are word breaks
    assert all(row["synthetic"] for row in results.values())
    assert "this is the demonstration" in (demo.parent / "first.log").read_text()
    assert "shown, but not heard" in (demo / "data" / "harvested" / "dropped").read_text()
    train, dev = (
        DataDir.read(demo / "data" / part, need=("text", "wav.scp", "feats.scp")) for part in ("train", "dev")
    )
    assert not {u.id for u in train} & {u.id for u in dev}


def test_a_rerun_redoes_only_what_a_changed_setting_touches(demo):
    before = stamps(demo)
    rerun(demo)
    assert stamps(demo) == before
    (demo.parent / "conf" / "score.conf").write_text("--max-lmwt=21\n")
    rerun(demo, "--stage", "7")
    changed = {name for name, time in stamps(demo).items() if time != before.get(name)}
    assert changed and all(name.endswith(".score.done") for name in changed - {"model/.done"})
    (demo.parent / "conf" / "score.conf").unlink()
    rerun(demo, "--stage", "7")  # other tests take the model


def test_the_model_is_movable_and_transcribes(demo, cli, tmp_path):
    model = shutil.copytree(demo / "model", tmp_path / "moved")
    assert not any(str(demo).encode() in path.read_bytes() for path in model.rglob("*") if path.is_file())
    test = DataDir.read(demo / "data" / "test")
    (tmp_path / "junk.wav").write_bytes(b"not sound")
    done = cli("transcribe", "--model", model, tmp_path / "junk.wav", *test.recordings.values(), check=False)
    assert done.returncode == 1 and "junk.wav: cannot be decoded" in done.stderr
    heard = {key: words for key, *words in map(str.split, done.stdout.splitlines())}
    said = {u.id: u.words for u in test}
    assert total_errors(said, heard).rate < 33 and total_errors(as_characters(said), as_characters(heard)).rate < 5
    (model / "HCLG.fst").write_bytes((model / "HCLG.fst").read_bytes()[:-9])
    assert "HCLG.fst: is missing or damaged" in cli("transcribe", "--model", model, "x.wav", check=False).stderr


def test_users_videos_with_bad_ones_among_them(demo, tmp_path):
    videos, work = tmp_path / "my videos", tmp_path / "work"
    for number, name in enumerate(["a/haber.avi", "b/haber.avi", "-İçin: 'JOB' .avi"], 1):
        (videos / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(demo / "rendered" / "videos" / f"bulletin{number:02d}.avi", videos / name)
    (videos / "corrupt.mp4").write_bytes(b"\0\0\0 ftyp" + bytes(999))
    Studio().render(videos / "mute.avi", 2)
    Studio().render(videos / "plain.avi", 5, sound=next((demo / "rendered" / "test" / "wav").iterdir()))
    before = {path: path.stat().st_mtime_ns for path in videos.rglob("*")}
    shutil.copytree(demo / "exp" / "glyphs", work / "exp" / "glyphs")
    barely = "--num-iters=1 --max-iter-inc=1"  # the Gaussians of stage 5 are never used here
    conf = write_confs(tmp_path / "conf", **dict.fromkeys(("mono", "tri", "lda_mllt", "sat"), barely))
    options = "--videos", "my videos", "--lang", "tr", "--work", work, "--stop-stage", 5, "--conf", conf
    done = sh(ROOT / "egs/bootstrap/run.sh", *options, cwd=tmp_path, timeout=900)
    for message in ("corrupt.mp4: cannot be decoded", "mute.avi: it has no sound", "plain.avi: no ticker"):
        assert message in done.stderr
    log = (work / "run.log").read_text()
    assert "Preparing the reader" not in log and "this is the demonstration" not in done.stderr
    assert f"Not trained on: {next(iter(DataDir.read(work / 'data' / 'test').recordings))}\n" in log
    assert [len(DataDir.read(work / "data" / part).recordings) for part in ("harvested", "train", "test")] == [3, 2, 1]
    assert all(utterance.confidence for utterance in DataDir.read(work / "data" / "test"))
    assert {path: path.stat().st_mtime_ns for path in videos.rglob("*")} == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--videos", "."], "--videos needs --lang"),
        (["--videos", ".", "--lang", "tr"], "holds no videos"),
        (["--videos", "nowhere", "--lang", "tr"], "nowhere: no such folder"),
        (["--lang", "xx"], "no such language"),
        (["--stage", "two"], "--stage must be a whole number"),
        (["--stage=2"], "with a space"),
        (["--frobnicate", "1"], "unknown option --frobnicate"),
        (["--recipe", "none"], "no such recipe"),
        (["--videos", ".", "--lang", "tr", "--text", "absent.txt"], "absent.txt: cannot be read"),
        (["--conf", "."], "tri.conf:2: unknown setting --leaves"),
        (["--videos", ".", "--lang", "tr", "--pairing", "luck"], "--pairing must be sound or durations"),
        (["--videos", ".", "--lang", "tr", "--seed-model", "."], "is not a model"),
        (["--stage", "5"], "is not a whole data directory"),
    ],
)
def test_mistakes_get_messages(tmp_path, options, message):
    (tmp_path / "tri.conf").write_text("\n--leaves=5\n")
    done = sh(ROOT / "run.sh", "--work", "w", *options, cwd=tmp_path, check=False)
    assert done.returncode and message in done.stderr


def test_a_mistyped_folder_is_refused_before_anything_is_set_up(tmp_path):
    done = sh(ROOT / "run.sh", "--work", "w", "--videos", "nowhere", "--lang", "tr", cwd=tmp_path, check=False)
    assert done.returncode and "engine:" not in done.stderr and not (tmp_path / "w").exists()


def test_only_unusable_videos_is_an_error_that_says_why(tmp_path):
    (tmp_path / "bad.mp4").write_text("text")
    done = sh(ROOT / "run.sh", "--work", "w", "--videos", ".", "--lang", "tr", cwd=tmp_path, check=False)
    assert done.returncode and "No file can be used" in done.stderr and "cannot be decoded" in done.stderr


def test_a_second_run_in_one_work_directory_is_refused(tmp_path):
    with open(tmp_path / ".lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert "another run is using it" in sh(ROOT / "run.sh", "--work", tmp_path, check=False).stderr


@pytest.mark.parametrize(
    "script",
    sorted(p for d in ("egs/*/local", "local", "steps", "utils") for p in ROOT.glob(f"{d}/*.py")),
    ids=lambda p: p.name,
)
@pytest.mark.slow
def test_every_script_has_help_with_an_example(script):
    assert f"{script.parent.name}/{script.name} " in sh(script, "--help").stdout.partition("example:")[2]
