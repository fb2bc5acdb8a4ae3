"""Choosing an engine, and giving pykaldi the Python 3.7 environment that its only wheel needs."""

import fcntl
import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.progress import tell
from tickerasr.settings import Settings, setting

ENGINES = ("auto", "pykaldi", "portable")
_PACKAGES = ("pykaldi==0.2.1", "numpy==1.21.6")
_BACKEND = Path(__file__).with_name("pykaldi_backend.py")
_HOME = Path(sys.prefix) / "pykaldi"


@dataclass(frozen=True)
class EngineOptions(Settings):
    conf = "engine"
    engine: str = setting("auto", choices=ENGINES)
    pykaldi_python: str = ""
    timeout: float = setting(600.0, 1)
    graph_timeout: float = setting(7200.0, 1)


@dataclass(frozen=True)
class EngineChoice:
    name: str
    python: str
    reason: str = ""
    timeout: float = EngineOptions.timeout
    graph_timeout: float = EngineOptions.graph_timeout


def choose_engine(name: str | None = None) -> EngineChoice:
    """The engine called `name`, else the one that the recipe or conf/engine.conf names. `auto` prefers pykaldi."""
    options = EngineOptions.load()
    name = _wanted(name, options)
    limits = options.timeout, options.graph_timeout
    if name == "portable":
        return EngineChoice(name, sys.executable, "as asked", *limits)
    if options.pykaldi_python:
        if not shutil.which(options.pykaldi_python):
            raise TickerAsrError(
                f"{options.pykaldi_python}: is not a program. Correct --pykaldi-python in engine.conf."
            )
        return EngineChoice("pykaldi", options.pykaldi_python, "named in engine.conf", *limits)
    if (_HOME / "ready").exists():
        return EngineChoice("pykaldi", str(_HOME / "bin" / "python"), "it is installed", *limits)
    failure = _HOME / "failure"
    obstacle = _obstacle() or (failure.read_text() if failure.exists() else "pykaldi is not installed")
    if name == "pykaldi":
        raise TickerAsrError(f"--engine pykaldi: {obstacle}. Run `tickerasr setup-pykaldi`, or use --engine portable.")
    return EngineChoice("portable", sys.executable, obstacle, *limits)


def wants_pykaldi(name: str | None = None) -> bool:
    """Whether our own installation of pykaldi would be used, if there were one."""
    options = EngineOptions.load()
    return _wanted(name, options) != "portable" and not options.pykaldi_python


def _wanted(name: str | None, options: EngineOptions) -> str:
    return str(EngineOptions.parse("engine", name or os.environ.get("TICKERASR_ENGINE") or options.engine, "engine"))


def install_pykaldi(*, retry: bool) -> None:
    """Install pykaldi beside this environment. A failure is remembered, and is tried again only with `retry`."""
    if (_HOME / "ready").exists():
        return
    try:
        lock = open(_HOME.with_name(".pykaldi.lock"), "w")  # noqa: SIM115 (closed below)
    except OSError as error:
        raise TickerAsrError(f"pykaldi can't be installed in {_HOME.parent} ({error.strerror})") from None
    with lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # another run may be installing it
        if not (_HOME / "ready").exists():
            _install_once(retry)


def _install_once(retry: bool) -> None:
    if not retry and (_HOME / "failure").exists():
        raise TickerAsrError((_HOME / "failure").read_text())
    obstacle = _obstacle()
    if obstacle:
        raise TickerAsrError(obstacle)
    shutil.rmtree(_HOME, ignore_errors=True)
    try:
        _install()
    except TickerAsrError as error:
        shutil.rmtree(_HOME, ignore_errors=True)
        _HOME.mkdir()
        (_HOME / "failure").write_text(str(error))
        raise
    (_HOME / "ready").touch()


def _obstacle() -> str:
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        return "pykaldi's wheel runs only on x86-64 Linux"
    return ""


def _install() -> None:
    from tickerasr.kaldi.engine.trim import trim_packages  # slow to import, and every command imports this module

    python = next((path for path in _candidates() if _is_python_37(path)), None)
    if python is None:
        raise TickerAsrError("pykaldi needs Python 3.7, and neither PATH, pyenv nor uv has one")
    tell(f"Installing pykaldi into {_HOME} (332 MB to download, 1.5 GB on disk until it is trimmed to 0.2 GB).")
    own = str(_HOME / "bin" / "python")
    pip = [own, "-m", "pip"]
    install = [*pip, "install", "--no-cache-dir", "--no-compile", "--only-binary", ":all:", *_PACKAGES]
    load = [own, "-I", "-c", "import runpy, sys; runpy.run_path(sys.argv[1])", str(_BACKEND)]
    _must_run([python, "-m", "venv", str(_HOME)])
    _must_run([*pip, "install", "pip==24.0"])  # older ones don't know the wheel's manylinux tag
    _must_run(install)
    trim_packages(_HOME / "lib" / "python3.7" / "site-packages", [each.partition("==")[0] for each in _PACKAGES])
    if _run(load, timeout=600)[0]:
        tell("pykaldi doesn't load when it is trimmed, so it is installed again, whole.")
        _must_run([*install, "--force-reinstall"])
        _must_run(load)
    _must_run([*pip, "uninstall", "--yes", "pip", "setuptools"])


def _must_run(command: list[str]) -> None:
    code, output = _run(command, timeout=3600)
    if code:
        raise TickerAsrError(f"installing pykaldi failed ({output.strip().rpartition(chr(10))[2]})")


def _candidates() -> Iterator[str]:
    yield "python3.7"
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    yield from map(str, sorted(pyenv.glob("versions/3.7*/bin/python"), reverse=True))
    uv = [sys.executable, "-m", "uv", "python"]
    if _run([*uv, "install", "3.7"], timeout=600)[0] == 0:
        yield _run([*uv, "find", "--no-project", "3.7"], timeout=30)[1].strip()


def _is_python_37(python: str) -> bool:
    return _run([python, "-c", "import sys; sys.exit(sys.version_info[:2] != (3, 7))"], timeout=30)[0] == 0


def _run(command: list[str], timeout: float) -> tuple[int, str]:
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=timeout)
    except (OSError, subprocess.TimeoutExpired) as error:
        return 1, str(error)
    return done.returncode, done.stderr if done.returncode else done.stdout
