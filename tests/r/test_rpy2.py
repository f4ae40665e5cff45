"""igraph_foodalign.r. What starts R is in rpy2_cases.py, which runs in a process of its own."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.conftest import ROOT, unavailable
from tests.r.helpers import examples, run

pytestmark = pytest.mark.slow

MESSAGE = """
import igraph_foodalign as fa
import igraph_foodalign.r

a, b = fa.synthetic_webs(2, species=8).values()
assert fa.align(a, b).converged
try:
    fa.r.to_r(a)
except fa.FoodAlignError as error:
    print(error)
"""


@pytest.fixture
def with_rpy2(r_environment):
    if find_spec("rpy2") is None:
        unavailable("rpy2 is not installed: tools/setup-r.sh installs it")
    return r_environment


def test_the_cases_that_start_r(with_rpy2):
    cases = Path(__file__).with_name("rpy2_cases.py")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", cases]
    assert " passed" in run(command, with_rpy2, cwd=ROOT).stdout


def test_round_trips_in_the_c_locale(with_rpy2):
    cases = Path(__file__).with_name("rpy2_cases.py")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", cases, "-k", "round_trip"]
    assert " passed" in run(command, with_rpy2, cwd=ROOT, LC_ALL="C").stdout


def test_the_guide_runs(with_rpy2, tmp_path):
    check = "import os; assert os.environ.get('LD_LIBRARY_PATH') is None"
    code = "\n".join([*examples("python"), check])
    assert "to_r" in code
    run([sys.executable, "-c", code], with_rpy2, cwd=tmp_path, LD_LIBRARY_PATH=None)


def test_without_r_the_rest_works_and_the_module_says_so(tmp_path):
    printed = run([sys.executable, "-c", MESSAGE], os.environ, cwd=ROOT, PATH=tmp_path, R_HOME=None).stdout
    assert "R was not found" in printed


@pytest.mark.skipif(os.name != "posix", reason="uses a shell script")
@pytest.mark.parametrize(("version", "extra"), [("4.2.2", "r-legacy"), ("4.5.1", "r")])
def test_an_rpy2_that_does_not_suit_r_gets_advice(version, extra, tmp_path):
    (tmp_path / "R").write_text(f"#!/bin/sh\necho 'R version {version} (2025-01-01)'\n")
    (tmp_path / "R").chmod(0o755)
    (tmp_path / "rpy2").mkdir()
    (tmp_path / "rpy2" / "__init__.py").write_text("raise Exception(\"symbol 'R_getVar' not found\")")
    variables = {"PATH": tmp_path, "PYTHONPATH": tmp_path, "R_HOME": None}
    printed = run([sys.executable, "-c", MESSAGE], os.environ, cwd=ROOT, **variables).stdout
    assert "R_getVar" in printed and f"R {version} needs the extra '{extra}'" in printed


@pytest.mark.skipif(os.name != "posix", reason="uses a shell script")
def test_on_windows_r_is_found_through_the_registry(tmp_path):
    """R is not on the PATH there. A stand-in for rpy2 gives the folder that the registry would."""
    (tmp_path / "R-4.5" / "bin").mkdir(parents=True)
    (tmp_path / "R-4.5" / "bin" / "R").touch(0o755)
    (tmp_path / "rpy2").mkdir()
    (tmp_path / "rpy2" / "robjects.py").touch()
    (tmp_path / "rpy2" / "__init__.py").touch()
    (tmp_path / "rpy2" / "situation.py").write_text(
        "import os; r_home_from_registry = lambda: os.getenv('KEY')"
    )
    code = """
import types
import igraph_foodalign as fa
from igraph_foodalign.r.rpy2_bridge import session

session.sys = types.SimpleNamespace(platform="win32")
try:
    print(session.start().__name__)
except fa.FoodAlignError as error:
    print(error)
"""
    variables = {"PATH": tmp_path, "PYTHONPATH": tmp_path, "R_HOME": None}
    for key, said in ((tmp_path / "R-4.5", "rpy2.robjects"), (None, "R was not found")):
        assert said in run([sys.executable, "-c", code], os.environ, cwd=ROOT, KEY=key, **variables).stdout


def test_the_r_packages_module_does_not_import_rpy2():
    code = "import sys, igraph_foodalign.r.reticulate_bridge.serve; assert 'rpy2' not in sys.modules"
    run([sys.executable, "-c", code], os.environ, cwd=ROOT)
