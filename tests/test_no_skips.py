"""The option with which CI turns every skip into a failure."""

import sys

from helpers import ROOT, sh

SKIPPING = """
import pytest

@pytest.fixture
def peer():
    pytest.skip("no peer")

def test_fixture(peer): ...

@pytest.mark.skipif(True, reason="no browser")
def test_marked(): ...

def test_import():
    pytest.importorskip("no_such_package")

@pytest.mark.xfail
def test_excused():
    assert False

def test_passing(): ...
"""


def test_a_skip_fails_only_if_that_is_asked_for(tmp_path):
    (tmp_path / "test_some.py").write_text(SKIPPING)
    (tmp_path / "test_whole.py").write_text("import pytest\npytest.skip('no font', allow_module_level=True)\n")
    command = sys.executable, "-m", "pytest", "-p", "conftest", "--continue-on-collection-errors"
    options = {"cwd": tmp_path, "env": {"PYTHONPATH": str(ROOT / "tests"), "PYTEST_ADDOPTS": ""}}
    assert "1 passed, 4 skipped, 1 xfailed" in sh(*command, **options).stdout
    done = sh(*command, "--no-skips", check=False, **options)
    assert done.returncode == 1 and "2 failed, 1 passed, 3 errors" in done.stdout
    assert all(reason in done.stdout for reason in ("no peer", "no browser", "no_such_package", "no font"))
