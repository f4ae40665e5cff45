"""Work on a second core gives the same files, and never hides a fault."""

import multiprocessing
import os
import sys
import threading
import time
import warnings

import pytest

from igraph_foodalign.cli.aside import aside
from tests.cli.conftest import contents

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


@pytest.fixture(autouse=True)
def no_other_threads(monkeypatch):
    """Earlier tests leave idle ones."""
    monkeypatch.setattr(threading, "active_count", lambda: 1)


def test_the_work_is_done_elsewhere_only_with_a_second_core():
    with aside(os.getpid, 2) as result:
        assert result() not in (None, os.getpid())
    with aside(os.getpid, 1) as result:
        assert result() is None


@pytest.mark.parametrize(
    "work", [lambda: 1 / 0, lambda: warnings.warn("doubt", stacklevel=1) or 1, lambda: os._exit(1)]
)
def test_a_fault_is_left_for_the_caller_to_meet(work, capfd):
    with aside(work, 2) as result:
        assert result() is None
    assert capfd.readouterr() == ("", "")


def test_work_that_nobody_waits_for_is_ended():
    before = set(multiprocessing.active_children())
    with pytest.raises(KeyboardInterrupt), aside(lambda: time.sleep(600), 2):
        raise KeyboardInterrupt
    assert set(multiprocessing.active_children()) <= before


@pytest.mark.slow
def test_the_files_do_not_depend_on_the_cores(run, webs):
    for jobs in (1, 2):
        assert run(f"backbone webs --preset links --draw a --jobs {jobs} --out r{jobs}").status == 0
    assert contents("r1") == contents("r2")
