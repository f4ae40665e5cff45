"""Kernels on a new machine. Small ones stand in for the package's, which take seconds to compile."""

import os
import subprocess
import sys

import matplotlib
import pytest

from igraph_foodalign.core.compiling import NOTICE

CALLED = "from igraph_foodalign.core.compiling import loop\n@loop\ndef step(x):\n    return x + {}\n"
CALLER = """
from called import step
from igraph_foodalign.core.compiling import kernel
@kernel
def twice(x):
    return step(step(x))
@kernel
def once(x):
    return step(x)
"""
pytestmark = pytest.mark.slow


@pytest.fixture
def start(tmp_path):
    (tmp_path / "called.py").write_text(CALLED.format(1))
    (tmp_path / "caller.py").write_text(CALLER)
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    environment["MPLCONFIGDIR"] = matplotlib.get_cachedir()  # igraph imports it

    def start(**variables):
        return subprocess.Popen(
            [sys.executable, "-B", "-c", "from caller import *; print(twice(0), once(0))"],
            cwd=tmp_path,
            env=environment | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    return start


def test_processes_compile_at_once_say_so_once_and_notice_a_changed_part(start, tmp_path):
    both = [process.communicate() for process in (start(), start())]
    assert ("2 1\n", NOTICE + "\n") in both and set(both) <= {("2 1\n", NOTICE + "\n"), ("2 1\n", "")}
    assert start().communicate() == ("2 1\n", "")
    (tmp_path / "called.py").write_text(CALLED.format(5))
    assert start().communicate() == ("10 5\n", NOTICE + "\n")


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache is elsewhere")
def test_a_read_only_installation_uses_the_users_cache_or_none(start, tmp_path):
    (tmp_path / "__pycache__").write_text("A file in its way stops even root from making the folder.")
    assert start(XDG_CACHE_HOME=str(tmp_path / "cache")).communicate() == ("2 1\n", NOTICE + "\n")
    assert start(XDG_CACHE_HOME=str(tmp_path / "cache")).communicate() == ("2 1\n", "")
    assert start(XDG_CACHE_HOME=str(tmp_path / "__pycache__")).communicate() == ("2 1\n", NOTICE + "\n")
