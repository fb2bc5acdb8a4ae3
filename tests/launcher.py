"""Starting our commands as forks of one process that has imported the library, as that takes longer than most of them.

Each still has a process of its own, with its own state, streams and exit status. Recipes start theirs afresh.
"""

import importlib
import os
import pkgutil
import runpy
import signal
import subprocess
import sys
import tempfile
import threading
from functools import cache
from pathlib import Path

from tickerasr.work.jobs.child import Child
from tickerasr.work.jobs.serve import serve

ROOT = Path(__file__).parents[1]
TICKERASR = ROOT / ".venv" / "bin" / "tickerasr"
SLOW_TO_IMPORT = "babel.numbers", "cv2", "langcodes", "rapidfuzz.process", "scipy.signal", "wordfreq"  # with no threads


def can_fork(program):
    """The server runs one command at a time. On macOS, a fork may not use the system's libraries."""
    is_ours = program == TICKERASR or (isinstance(program, Path) and program.match("*.py") and ROOT in program.parents)
    return is_ours and sys.platform == "linux" and threading.current_thread() is threading.main_thread()


def forked(command, env, timeout, cwd="."):
    """As subprocess.run, with its output captured as text."""
    with tempfile.NamedTemporaryFile("r") as out, tempfile.NamedTemporaryFile("r") as err:
        status = _server().ask((command, env, os.path.abspath(cwd), timeout, (os.devnull, out.name, err.name)))
        if status == -signal.SIGALRM:
            raise subprocess.TimeoutExpired(command, timeout, out.read(), err.read())
        return subprocess.CompletedProcess(command, status, out.read(), err.read())


@cache
def _server():
    return Child([sys.executable, "-P", __file__])


def _run(request):
    command, env, cwd, timeout, streams = request
    if pid := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    for descriptor, name in enumerate(streams):
        os.dup2(os.open(name, os.O_RDWR | os.O_APPEND), descriptor)
    os.environ.clear()
    os.environ.update(env)
    os.chdir(cwd)
    signal.alarm(timeout)
    sys.argv = command
    program = ROOT / "src" / "tickerasr" / "__main__.py" if command[0] == str(TICKERASR) else command[0]
    runpy.run_path(str(program), run_name="__main__")
    sys.exit()


if __name__ == "__main__":
    commands = pkgutil.iter_modules([ROOT / "src" / "tickerasr" / "cli"], "tickerasr.cli.")
    for module in (*SLOW_TO_IMPORT, *(each.name for each in commands)):
        importlib.import_module(module)
    serve(_run)
