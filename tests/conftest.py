import contextlib
import os
import subprocess
from pathlib import Path

import pytest

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.engine.install import choose_engine, install_pykaldi, wants_pykaldi
from tickerasr.work.jobs.runner import Jobs

pytest.register_assert_rewrite("helpers")
from helpers import ROOT, Tones, sh  # noqa: E402
from watching import watched  # noqa: E402

RECIPE_RUNS = ("demo", "found", "lectures", "trained", "radio", "work", "aired", "field")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests that share a recipe's run share a process, so that it runs once."""
    for item in items:
        if run := next((fixture for fixture in RECIPE_RUNS if fixture in item.fixturenames), None):
            item.add_marker(pytest.mark.xdist_group(run))
            item.add_marker(pytest.mark.slow)
    items.sort(key=urgency)


def urgency(item):
    """The longest first, so that the workers end together: the main job, and then the other slow tests."""
    return "demo" not in item.fixturenames, not item.get_closest_marker("slow")


def pytest_configure(config):
    """Each worker keeps to its share of the cores, so that its recipes start no more processes than can run."""
    if hasattr(config, "workerinput") and hasattr(os, "sched_setaffinity"):
        number = int(config.workerinput["workerid"].removeprefix("gw"))
        cores = sorted(os.sched_getaffinity(0))
        os.sched_setaffinity(0, cores[number :: config.workerinput["workercount"]] or cores)


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail a test that would be skipped, as CI does")


def without_skip(report, config):
    if report.skipped and config.getoption("--no-skips"):
        reason = report.longrepr[-1] if isinstance(report.longrepr, tuple) else "it is expected to fail"
        report.outcome = "failed"
        report.longrepr = f"--no-skips lets no test be left out. {reason}"
        vars(report).pop("wasxfail", None)  # or pytest would not count the failure
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    return without_skip((yield), item.config)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return without_skip((yield), collector.config)


@pytest.fixture(autouse=True, scope="session")
def _isolated(tmp_path_factory, pytestconfig):
    """The tests see the library's defaults and a cache of their own, whatever the user has set."""
    for name in [name for name in os.environ if name.startswith("TICKERASR_")]:
        del os.environ[name]
    os.environ["TICKERASR_ENCODER"] = "none"  # those of the encoder name the smallest
    own = tmp_path_factory.getbasetemp()
    # The workers' folders lie in the run's. With one cache for all, a language's reader is prepared once.
    os.environ["TICKERASR_CACHE"] = str((own.parent if hasattr(pytestconfig, "workerinput") else own) / "cache")
    # uv keeps pykaldi's Python in the user's data directory, where it must outlast the tests.
    shared = os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")
    os.environ.setdefault("UV_PYTHON_INSTALL_DIR", os.path.join(shared, "uv", "python"))
    os.environ["XDG_DATA_HOME"] = str(own / "share")


@pytest.fixture(autouse=True)
def data_home(tmp_path_factory, monkeypatch):
    """One for each test, or a review's answers would be found by the next test that has the same sound."""
    folder = tmp_path_factory.mktemp("share")
    monkeypatch.setenv("XDG_DATA_HOME", str(folder))
    return folder


@pytest.fixture
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def compute_for(name):
    try:
        if wants_pykaldi(name):
            install_pykaldi(retry=False)
        return Compute(Jobs(2), choose_engine(name))
    except TickerAsrError as error:
        pytest.skip(str(error))


@pytest.fixture(scope="session", params=["pykaldi", "portable"])
def compute(request):
    return compute_for(request.param)


@pytest.fixture(scope="session")
def pykaldi():
    return compute_for("pykaldi")


@pytest.fixture(scope="session")
def portable():
    return compute_for("portable")


@pytest.fixture(scope="session")
def tones(tmp_path_factory):
    return Tones(tmp_path_factory.mktemp("tones"))


@pytest.fixture(scope="session")
def demo(tmp_path_factory) -> Path:
    """The work directory of the default recipe, run on less data in an awkwardly named place."""
    base = tmp_path_factory.mktemp("demo") / "a JOB's place"
    (base / "conf").mkdir(parents=True)
    (base / "conf" / "demo.conf").write_text("--num-videos=3\n--stories-per-video=12\n--test-sentences=12\n")
    (base / "conf" / "vocabulary.conf").write_text("--max-words=1000\n")
    for rung in ("tri", "lda_mllt", "sat"):
        (base / "conf" / f"{rung}.conf").write_text("--num-iters=13\n--max-iter-inc=8\n--realign-iters=6\n")
    with contextlib.suppress(TickerAsrError):
        install_pykaldi(retry=False)  # so that the run has nothing left to download
    command = *watched(base / "network.log"), ROOT / "run.sh", "--work", "work", "--conf", "conf", "--nj", 2
    done = sh(*command, cwd=base, timeout=900)
    (base / "first.log").write_text(done.stderr + done.stdout)
    return base / "work"


@pytest.fixture(scope="session")
def cli():
    """Run `tickerasr ...` as a user would."""

    def call(*arguments, check=True, **options) -> subprocess.CompletedProcess:
        return sh(ROOT / ".venv" / "bin" / "tickerasr", *arguments, check=check, **options)

    return call
