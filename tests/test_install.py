"""The wheel, outside the checkout, and every command's help."""

import platform
import re
import shutil
import sys
import sysconfig

import pytest

from helpers import ROOT, STORED, say_into, sh, write_confs
from tickerasr.cli.main import COMMANDS


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_with_an_example(cli, command):
    shown = cli(command, "--help").stdout
    assert f"example: tickerasr {command}" in shown
    assert not re.search(r"VALUE\s+\(default", shown)  # a setting without its meaning


@pytest.mark.skipif((sys.platform, platform.machine()) != ("linux", "x86_64"), reason="pykaldi has no wheel here")
def test_the_locked_uv_knows_where_to_get_pykaldis_python():
    offered = sh(sys.executable, "-m", "uv", "python", "list", "--all-versions", "--only-downloads", "--offline")
    assert "cpython-3.7." in offered.stdout


@pytest.mark.slow
def test_the_wheel_runs_recipes_and_lays_out_an_editable_copy(tmp_path):
    ignored = shutil.ignore_patterns(".*", "work", "build", "*.egg-info", "__pycache__")
    source, venv, home = (
        shutil.copytree(ROOT, tmp_path / "source", ignore=ignored),
        tmp_path / "an env",
        tmp_path / "home",
    )
    sh(sys.executable, "-m", "venv", "--without-pip", venv)
    pip = [sys.executable, "-m", "pip"]
    if sh(*pip, "--version", check=False).returncode:
        pytest.skip("this Python has no pip")
    sh(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, source)
    shutil.rmtree(source)
    sh(*pip, "--python", venv / "bin" / "python", "install", "--no-deps", next(tmp_path.glob("*.whl")))
    # The dependencies are borrowed, to save a download. That folder's .pth file for the checkout isn't read.
    (next(venv.glob("lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    write_confs(home / "conf", demo="--train-sentences=20 --test-sentences=2")

    def run(*command):
        return sh(*command, cwd=home, env={"PATH": "/usr/bin:/bin"})

    command = venv / "bin" / "tickerasr"
    assert run(command, "--version").stdout.split() == next(tmp_path.glob("*.whl")).name.split("-")[:2]
    options = "--recipe", "asr", "--engine", "portable", "--nj", "1"
    assert "%WER" in run(command, "run", *options, "--conf", "conf", "--stop-stage", "2").stderr
    assert (home / "work" / "asr" / "exp" / "mono" / "final.mdl").exists()
    assert (
        run(command, "transcribe", "--model", STORED / "model", say_into(home / "a.wav", "hava güzel")).stdout
        == "a hava güzel\n"
    )

    run(command, "init", "my asr")
    (home / "my asr" / "conf" / "demo.conf").write_text("--train-sentences=21\n--test-sentences=2\n")
    assert "21 utterances" in run(home / "my asr" / "run.sh", *options, "--stop-stage", "0").stderr
    assert "nothing was changed" in sh(command, "init", "my asr", cwd=home, check=False).stderr
