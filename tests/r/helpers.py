"""Run R, and Pythons that start R, as child processes: neither may change the process of the tests."""

import os
import re
import signal
import subprocess

from tests.conftest import ROOT

PACKAGE = ROOT / "r_interface"
GUIDE = ROOT / "docs" / "r.md"

# A background job ignores Ctrl-C, and so would its children.
HEEDS_CTRL_C = (
    {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)} if os.name == "posix" else {}
)

SLOW_SOLVER = """
import os, sys, time
import igraph_foodalign as fa

class Witness:
    @fa.hookimpl
    def foodalign_solvers(self):
        parent, version = os.getpid(), sys.version

        def solve(problem):
            if os.getpid() != parent:
                assert sys.version == version, "the worker loaded another libpython"
                open("worker", "w").close()
            elif not os.path.exists("worker"):
                time.sleep(0.5)
            return fa.Solution(problem.weights_a[:, None] * problem.weights_b)

        return {"witness": solve}

fa.register(Witness)
"""
"""A Python plugin that makes a study start worker processes, which then leave the file "worker"."""


def run(command, environment, *, cwd=None, check=True, **variables):
    """Run a command. A variable that is None is unset."""
    merged = {key: os.fspath(value) for key, value in (environment | variables).items() if value is not None}
    result = subprocess.run(
        command,
        env=merged,
        cwd=cwd,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=900,
        **HEEDS_CTRL_C,
    )
    assert result.returncode == 0 or not check, result.stdout + result.stderr
    return result


def script(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


def blocks(language, page):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def examples(language):
    """The code blocks of the guide, but for the one that installs, which is the README's."""
    return [block for block in blocks(language, GUIDE) if "install." not in block]
