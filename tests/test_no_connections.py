"""With a filled cache, nothing opens a connection, and nothing stores an id of this computer."""

import socket
import sys

import pytest
from huggingface_hub.constants import HF_HUB_CACHE

from encoder_inputs import TINY
from helpers import ROOT, STORED, say_into, sh
from tickerasr.speech.encoder.checkpoint import find_checkpoint
from watching import connections, needs_strace, watched

pytestmark = needs_strace

MODEL = STORED.with_name("format3") / "model"  # over whisper-tiny
TICKERASR = ROOT / ".venv" / "bin" / "tickerasr"
FROM_PYTHON = f"""
import numpy, tickerasr
with tickerasr.Recogniser({str(MODEL)!r}) as recogniser:
    recogniser.transcribe("a.wav")
from tickerasr.pictures.slides.ppocr import read_lines
read_lines(numpy.eye(64, dtype=numpy.uint8) * 255)
"""


def test_the_watch_sees_a_childs_native_connection(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
        sh(*watched(tmp_path / "log"), "bash", "-c", f"(: >/dev/tcp/127.0.0.1/{port}); true")
    (seen,) = connections(tmp_path / "log")
    assert f"htons({port})" in seen


@pytest.mark.parametrize(
    "command",
    [
        (ROOT / "utils" / "choose_encoder.py", "--encoder", TINY, "encoder"),
        (TICKERASR, "transcribe", "--model", MODEL, "a.wav"),
        (TICKERASR, "index", "--model", MODEL, "--index", "index.db", "a.wav"),
        (sys.executable, "-c", FROM_PYTHON),
    ],
    ids=["choose_encoder", "transcribe", "index", "python"],
)
def test_a_command_over_an_encoder_opens_no_connection(tmp_path, command):
    find_checkpoint(TINY)
    say_into(tmp_path / "a.wav", "hava güzel")
    home = tmp_path / "home"
    home.mkdir()
    env = {"HOME": str(home), "XDG_CACHE_HOME": str(home), "HF_HUB_CACHE": HF_HUB_CACHE}
    sh(*watched(tmp_path / "log"), *command, cwd=tmp_path, env=env)
    assert not connections(tmp_path / "log") and not list(home.iterdir())


def test_the_whole_demonstration_opens_none(demo):
    assert not connections(demo.parent / "network.log")


def test_its_model_holds_no_path_of_this_computer(demo):
    files = [path for path in (demo / "model").rglob("*") if path.is_file()]
    assert not [path for path in files for folder in (demo.parent.parent, ROOT) if bytes(folder) in path.read_bytes()]
    assert "the transcripts of its speech" in (demo / "model" / "README.md").read_text()
