import os
import shutil
import sys

import pytest

from tests.conftest import ROOT, unavailable
from tests.r.helpers import PACKAGE, run


@pytest.fixture(scope="session")
def r_environment(tmp_path_factory):
    """The variables of a process in which R finds the package, freshly installed, and this Python."""
    if not shutil.which("Rscript"):
        unavailable("R is not installed: tools/setup-r.sh names what is needed")
    needed = 'for (p in commandArgs(TRUE)) if (!nzchar(system.file(package = p))) cat("", p)'
    if missing := run(
        ["Rscript", "-e", needed, "reticulate", "igraph", "png", "testthat"], os.environ
    ).stdout:
        unavailable(f"R lacks the packages{missing}: see tools/setup-r.sh")
    library = tmp_path_factory.mktemp("r-library")
    run(["R", "CMD", "INSTALL", "--no-docs", "--no-test-load", "-l", library, PACKAGE], os.environ)
    return os.environ | {
        "R_LIBS": os.pathsep.join(filter(None, [str(library), os.environ.get("R_LIBS")])),
        "RETICULATE_PYTHON": sys.executable,
        "RETICULATE_USE_MANAGED_VENV": "no",  # a new reticulate would download a Python
        "PYTHONPATH": str(ROOT),
        "WORKON_HOME": str(tmp_path_factory.mktemp("no-environments")),
        "LC_ALL": "C.UTF-8",
    }


@pytest.fixture
def r(r_environment, tmp_path):
    """Run R code in a new process and in the test's folder, and give what it prints."""

    def run_code(code, **variables):
        script = tmp_path / "script.R"
        script.write_text(f"library(foodalign)\n{code}\n", encoding="utf-8")
        return run(["Rscript", script], r_environment, cwd=tmp_path, **variables).stdout

    return run_code
