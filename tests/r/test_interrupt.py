"""Ctrl-C returns to R's prompt, and the session goes on."""

import os
import signal
import subprocess
import time

import psutil
import pytest

from tests.r.helpers import HEEDS_CTRL_C, SLOW_SOLVER

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="needs process groups")]

# Left alone, each run would take far longer than the test waits. It writes a file once it is about to solve.
SESSION = """
library(foodalign)
reticulate::py_run_file("witness.py", convert = FALSE)
webs <- synthetic_webs(120, species = 60, kind = "Community")
reached <- function(name) invisible(file.create(name))
after <- function(calls, name) function(web) { if (!(calls <<- calls - 1)) reached(name); rep(1, 60) }
run <- function(webs, ...) align_all(webs, preset = "links", ...)
few <- run(webs[1:6], weights = after(30, "link-test"))
{ run(webs, n_jobs = 1, weights = after(120, "alone")); reached("finished") }
{ run(webs, n_jobs = 2, weights = after(120, "threads")); reached("finished") }
{ link_test(few, 2000, n_jobs = 2); reached("finished") }
{ run(webs[1:6], cost = function(a, b) { reached("in-r"); repeat Sys.sleep(0.01) }); reached("finished") }
{ align_all(webs, n_jobs = 2, solver = "witness"); reached("finished") }
tryCatch(run(webs, weights = after(120, "handled")), interrupt = function(i) reached("handler"))
print(align_all(webs[1:3]))
"""


def wait_until(condition, process):
    deadline = time.monotonic() + 300
    while not condition():
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.05)


def test_ctrl_c_returns_to_the_prompt(r_environment, tmp_path):
    (tmp_path / "witness.py").write_text(SLOW_SOLVER)
    (tmp_path / "typed.R").write_text(SESSION + 'q("no")\n')
    with (tmp_path / "typed.R").open() as typed, (tmp_path / "console").open("w") as console:
        process = psutil.Popen(
            ["R", "--interactive", "--no-save", "--no-echo", "--no-readline"],
            stdin=typed,
            stdout=console,
            stderr=subprocess.STDOUT,
            cwd=tmp_path,
            env=r_environment,
            start_new_session=True,
            **HEEDS_CTRL_C,
        )
    try:
        for stage in ("alone", "threads", "link-test", "in-r", "worker", "handled"):
            wait_until((tmp_path / stage).exists, process)
            time.sleep(0.7)
            if (
                stage == "worker"
            ):  # as on a busy machine: R lags, so a worker is halfway through sending a result
                process.suspend()
                time.sleep(3)
            os.killpg(process.pid, signal.SIGINT)
            if stage == "worker":
                time.sleep(0.5)
                process.resume()
        process.wait(120)
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
    printed = (tmp_path / "console").read_text()
    assert not (tmp_path / "finished").exists() and "Error:" not in printed, printed
    assert (tmp_path / "handler").exists() and "Study of 3 webs" in printed, printed


def test_ctrl_c_is_never_lost_between_r_and_python(r):
    """A quick R cost passes control to and fro, so the signals land on both sides and between them."""
    printed = r(
        """
        webs <- synthetic_webs(60, species = 10, kind = "Community")
        invisible(align_all(webs[1:2]))
        for (attempt in 1:25) {
          sent <- FALSE
          cost <- function(a, b) {
            if (!sent) system(sprintf("(sleep %f; kill -INT %d) &", 0.05 + attempt / 250, Sys.getpid()))
            sent <<- TRUE
            abs(outer(log1p(rowSums(a)), log1p(rowSums(b)), "-"))
          }
          tryCatch(align_all(webs, cost = cost, n_jobs = 1), interrupt = function(i) cat("interrupted "))
          stopifnot(nrow(motif_roles(webs[[1]])) == 10)
        }
        """
    )
    assert printed.split() == ["interrupted"] * 25
