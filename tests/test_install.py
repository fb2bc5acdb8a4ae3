"""The wheel, outside the checkout, and every command's help."""

import importlib.metadata
import platform
import re
import shutil
import sys
import sysconfig
from pathlib import Path

import pytest

from helpers import ROOT, STORED, say_into, sh, write_confs
from tickerasr.cli.main import COMMANDS
from tickerasr.kaldi.formats.datadir import DataDir

LIGHT_LOCK = ROOT / "tools" / "requirements-transcribe.txt"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_with_an_example(cli, command):
    shown = cli(command, "--help").stdout
    assert f"example: tickerasr {command}" in shown
    assert not re.search(r"VALUE\s+\(default", shown)  # a setting without its meaning


@pytest.mark.skipif((sys.platform, platform.machine()) != ("linux", "x86_64"), reason="pykaldi has no wheel here")
def test_the_locked_uv_knows_where_to_get_pykaldis_python():
    offered = sh(sys.executable, "-m", "uv", "python", "list", "--all-versions", "--only-downloads", "--offline")
    assert "cpython-3.7." in offered.stdout


def test_the_lock_for_transcribing_has_the_main_locks_versions():
    light, full = (path.read_text().splitlines() for path in (LIGHT_LOCK, ROOT / "tools" / "requirements.txt"))
    names = {line.partition("==")[0] for line in light}
    assert light[1:] == [line for line in full if line.partition("==")[0] in names]


def test_the_packages_for_transcribing_are_enough_and_other_commands_name_what_they_lack(tmp_path):
    site = tmp_path / "site"
    site.mkdir()
    for name in set(re.findall(r"^([\w-]+)==", LIGHT_LOCK.read_text(), re.MULTILINE)):
        package = importlib.metadata.distribution(name)
        for top in {file.parts[0] for file in package.files} - {"..", *(path.name for path in site.iterdir())}:
            (site / top).symlink_to(Path(package.locate_file(top)))
    sh(sys.executable, "-m", "venv", "--without-pip", tmp_path / "env")
    (next(tmp_path.glob("env/lib/*/site-packages")) / "light.pth").write_text(f"{site}\n{ROOT / 'src'}\n")

    def python(*arguments, **options):
        return sh(tmp_path / "env" / "bin" / "python", *arguments, cwd=tmp_path, **options)

    say_into(tmp_path / "a.wav", "hava güzel")
    (tmp_path / "a.txt").write_text("Hava güzel.")
    command = "-m", "tickerasr"
    network = "--model", STORED.with_name("format2") / "model"
    assert python(*command, "transcribe", "--model", STORED / "model", "a.wav").stdout == "a hava güzel\n"
    assert "güzel" in python(*command, "align", *network, "a.wav", "a.txt").stdout
    python(*command, "index", *network, "--index", "a.db", "a.wav")
    assert "hava güzel" in python(*command, "search", "--index", "a.db", "hava").stdout
    python("-c", "import tickerasr.speech.encoder.graph, onnxruntime, safetensors, huggingface_hub.file_download")
    (tmp_path / "data").mkdir()
    for arguments in ([*command, "run"], [*command, "review", "."], [ROOT / "utils" / "write_report.py", "."]):
        done = python(*arguments, check=False)
        assert done.returncode == 1
        assert re.fullmatch(r"error: this needs the Python package (jax|matplotlib), .*setup.sh'? --all\n", done.stderr)


def test_the_newest_python_transcribes_as_this_one_does(demo, cli, tmp_path):
    newest = shutil.which("python" + re.search(r"Python 3\.\d+ to (3\.\d+)", (ROOT / "README.md").read_text())[1])
    if not newest:
        pytest.skip("the newest Python that the README names is not on PATH")
    shutil.copytree(ROOT / "tools", tmp_path / "tools")
    shutil.copytree(ROOT / "src", tmp_path / "src", ignore=shutil.ignore_patterns("__pycache__"))
    sh(tmp_path / "tools" / "setup.sh", "--only-transcribe", env={"PYTHON": newest}, timeout=900)
    assert (tmp_path / ".venv" / "lib" / Path(newest).name).is_dir()
    sounds = list(DataDir.read(demo / "data" / "test").recordings.values())[:3]
    for model in (demo / "model", STORED.with_name("format3") / "model"):
        command = "transcribe", "--model", model, *sounds, "--engine", "portable", "--remember", "false"
        heard = sh(tmp_path / ".venv" / "bin" / "tickerasr", *command).stdout
        assert heard == cli(*command).stdout and len(heard.split()) > 2 * len(sounds)


@pytest.mark.slow
def test_the_wheel_runs_recipes_and_lays_out_an_editable_copy(tmp_path):
    source, venv, home = (tmp_path / name for name in ("source", "an env", "home"))
    made = shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT, source, ignore=lambda at, names: made(at, names) | ({"work"} if at == str(ROOT) else set()))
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

    assert (venv / "share" / "tickerasr" / LIGHT_LOCK.name).read_text() == LIGHT_LOCK.read_text()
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
