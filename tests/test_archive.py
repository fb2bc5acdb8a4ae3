"""Drafting and indexing whole folders: in jobs, on Slurm, after a kill, and with a model from the Hub."""

import hashlib
import json
import shutil
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from helpers import ROOT, STORED, say_into, sh, write_confs
from test_asr import needs_slurm
from tickerasr.media.audio import RATE, read_audio, write_wav
from tickerasr.progress import time_left
from tickerasr.speech.recognition.remembered import Remembered
from tickerasr.speech.recognition.transcribe import Transcript
from tickerasr.timed.words import Word
from tickerasr.work.jobs import allotment

MODEL = STORED / "model"
SAID = {"2019/a": "bugün hava güzel", "2020/a": "yarın yağmur var", "b": "hava güzel", "c": "yağmur var"}
WITHOUT_KALDI = """
import sys
from tickerasr.cli.main import main
from tickerasr.kaldi.engine.client import Engine
Engine.decode = lambda *_: sys.exit("it was heard again")
main()
"""


@pytest.fixture
def archive(tmp_path, monkeypatch):
    """Each is followed by a minute of silence, which makes them worth two processes."""
    monkeypatch.setenv("TICKERASR_CACHE", str(tmp_path / "cache"))
    for name, text in SAID.items():
        path = say_into(tmp_path / "in" / f"{name}.wav", text)
        write_wav(path, [read_audio(path), np.zeros(62 * RATE)])
    return tmp_path / "in"


def drafts_in(folder):
    paths = folder.rglob("*.txt")
    return {str(path.relative_to(folder).with_suffix("")): " ".join(path.read_text().split()[1:]) for path in paths}


def test_a_folder_is_drafted_in_jobs_with_its_own_layout_and_a_bad_file_stops_nothing(cli, archive, tmp_path):
    (archive / "bad.mp3").write_text("no sound")
    done = cli("transcribe", "--model", MODEL, archive, "--out", tmp_path / "out", "--nj", 2, check=False)
    assert done.returncode == 1 and done.stderr.count("error:") == 1 and "bad.mp3" in done.stderr
    assert drafts_in(tmp_path / "out") == SAID
    (archive / "bad.mp3").unlink()
    printed = cli("transcribe", "--model", MODEL, archive, "--nj", 2, "--remember", "false").stdout
    assert [line.split(maxsplit=1)[1] for line in printed.splitlines()] == list(SAID.values())


def test_an_empty_folder_is_named(cli, tmp_path):
    assert "holds no recordings" in cli("transcribe", "--model", MODEL, tmp_path, check=False).stderr


def test_what_was_indexed_is_not_heard_again_unless_it_or_a_setting_changes(cli, archive, tmp_path):
    cli("index", archive, "--index", tmp_path / "a.db", "--model", MODEL, "--sources", "speech", "--nj", 2)
    assert "2020/a.wav" in cli("search", "--index", tmp_path / "a.db", "yarın").stdout
    command = sys.executable, "-c", WITHOUT_KALDI, "transcribe", "--model", MODEL, "--nj", 1
    sh(*command, archive, "--out", tmp_path / "out")
    assert drafts_in(tmp_path / "out") == SAID
    assert "heard again" in sh(*command, archive / "b.wav", "--beam", 9, check=False).stderr
    say_into(archive / "b.wav", "bugün")
    assert "heard again" in sh(*command, archive / "b.wav", check=False).stderr


def test_a_killed_command_hears_only_what_it_had_not(cli, archive, tmp_path):
    command = [ROOT / ".venv" / "bin" / "tickerasr", "transcribe", "--model", MODEL, "--nj", "1", archive]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.kill()
    heard = {path: path.stat().st_ino for path in tmp_path.glob("cache/heard/*/[!.]*")}
    assert len(cli(*command[1:]).stdout.splitlines()) == len(SAID)
    assert heard and all(path.stat().st_ino == number for path, number in heard.items())


def test_a_remembered_transcript_keeps_its_warnings_and_is_of_no_use_without_its_recording(archive, tmp_path):
    transcript = Transcript(((Word("gizli", 0.5, 1.0, 0.75, speaker="Ali"),),), 2.0)
    Remembered(archive / "b.wav", "a model").keep(transcript, [f"warning: {archive / 'b.wav'}: is damaged"])
    moved = (archive / "b.wav").rename(tmp_path / "moved.wav")
    assert Remembered(moved, "a model").recall() == (transcript, [f"warning: {moved}: is damaged"])
    assert not Remembered(moved, "another").recall()
    (file,) = tmp_path.glob("cache/heard/*/*")
    assert b"gizli" not in file.read_bytes() and not file.read_bytes().startswith(b"x\x9c")
    file.write_bytes(file.read_bytes()[:-1])
    assert not Remembered(moved, "a model").recall()


@pytest.mark.slow
@needs_slurm
def test_both_commands_run_as_slurm_jobs(cli, archive, tmp_path):
    script = 'tickerasr transcribe "$@" --out out && tickerasr index "$@" --index a.db --sources speech'
    options = archive, "--model", MODEL, "--cmd", "slurm", "--nj", 2
    env = {"TICKERASR_CONF": str(write_confs(tmp_path / "conf", slurm="--network-options="))}
    sh(ROOT / "tools" / "local_slurm.sh", "sh", "-c", script, "sh", *options, cwd=tmp_path, env=env)
    assert drafts_in(tmp_path / "out") == SAID and not list(tmp_path.glob("cache/jobs/*"))
    assert "2020/a.wav" in cli("search", "--index", tmp_path / "a.db", "yarın").stdout


def test_the_time_left_is_not_fooled_by_what_an_earlier_run_had_done():
    assert time_left([(0, 0), (1, 500), (11, 510), (21, 520)], 600) == 80
    assert time_left([(0, 0)], 600) is None


@pytest.mark.parametrize(
    ("membership", "files", "slurm", "cores"),
    [
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, "", 3),
        (
            "4:cpu,cpuacct:/",
            {"cpu,cpuacct/cpu.cfs_quota_us": "50000", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
            "",
            1,
        ),
        ("4:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, "", 64),
        ("0::/", {}, "6", 6),
    ],
)
def test_threads_follow_the_control_group_and_slurm(tmp_path, monkeypatch, membership, files, slurm, cores):
    for name, text in {"own": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(allotment, "_GROUPS", tmp_path)
    monkeypatch.setattr(allotment, "_MEMBERSHIP", tmp_path / "own")
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", slurm)
    assert allotment.cores() == cores


class Hub(BaseHTTPRequestHandler):
    """Serves `server.folder` as any model."""

    def do_HEAD(self):
        self.server.asked += 1
        folder, address = self.server.folder, self.path.partition("?")[0]
        files = {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
        if "/tree/" in address:
            listing = [
                {"type": "file", "path": name, "size": len(own), "oid": hashlib.sha1(own).hexdigest()}
                for name, own in files.items()
            ]
            data = json.dumps(listing).encode()
        elif address.startswith("/api/"):
            data = json.dumps({"id": "a/b", "sha": "a" * 40, "siblings": [{"rfilename": n} for n in files]}).encode()
        else:
            data = files.get(address.split("/", 5)[-1])
        self.send_response(404 if data is None else 200)
        found = {"X-Error-Code": "EntryNotFound"} if data is None else {"ETag": hashlib.sha1(data).hexdigest()}
        for name, value in (found | {"X-Repo-Commit": "a" * 40, "Content-Length": len(data or b"")}).items():
            self.send_header(name, value)
        self.end_headers()
        return data or b""

    def do_GET(self):
        self.wfile.write(self.do_HEAD())

    def log_message(self, *arguments):
        pass


def test_a_model_is_downloaded_once_by_its_name_and_a_wrong_path_is_not_taken_for_one(tmp_path):
    sound = say_into(tmp_path / "work" / "a.wav", "hava güzel")
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        server.folder, server.asked = shutil.copytree(MODEL, tmp_path / "served"), 0
        env = {"HF_ENDPOINT": f"http://127.0.0.1:{server.server_port}", "HF_HOME": str(tmp_path / "home")}
        env |= {"HF_HUB_CACHE": str(tmp_path / "hub"), "HF_HUB_OFFLINE": "0", "no_proxy": "127.0.0.1"}
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()

        def transcribe(model):
            command = sys.executable, "-m", "tickerasr", "transcribe", "--model", model, sound
            return sh(*command, env=env, cwd=tmp_path, check=False)

        assert "is not a model" in transcribe("work/model").stderr and not server.asked
        assert transcribe("somebody/turkish").stdout == "a hava güzel\n"
        asked = server.asked
        assert transcribe("somebody/turkish").stdout == "a hava güzel\n" and server.asked == asked
        (server.folder / "model.json").unlink()
        assert "tickerasr didn't train it" in transcribe("somebody/whisper").stderr
        server.shutdown()
