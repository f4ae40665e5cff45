"""Install outside the checkout and do the main job. The dependencies are this environment's."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.conftest import ROOT, unavailable

pytestmark = pytest.mark.slow


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture
def pip():
    if subprocess.run([sys.executable, "-m", "pip", "--version"], capture_output=True).returncode:
        pytest.skip("this environment has no pip")
    return lambda *arguments: run(sys.executable, "-m", "pip", *arguments, "--no-deps", "--quiet")


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_does_the_main_job(source, pip, tmp_path):
    if source == "wheel":
        pip("wheel", ROOT, "--wheel-dir", tmp_path)
        [package] = tmp_path.glob("*.whl")
    elif shutil.which("git") and (ROOT / ".git").exists():
        package = f"git+{ROOT.as_uri()}"
    else:
        unavailable("not a git checkout")
    site = tmp_path / "site"
    pip("install", package, "--target", site)
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    assert str(site) in run(
        sys.executable, "-c", "import igraph_foodalign as fa; print(fa.__file__)", **outside
    )
    assert (site / "igraph_foodalign" / "py.typed").exists()
    if source == "wheel":  # with no compiler on the path, and nothing compiled yet
        outside["env"] |= {"PATH": "", "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        assert json.loads(run(site / "bin" / "foodalign", "demo", "--out", "out", "--json", **outside))
        assert (tmp_path / "out" / "report.html").stat().st_size > 10_000
    else:
        assert "backbone" in run(site / "bin" / "foodalign", "--help", **outside)


def test_the_plugin_guide_gives_a_working_plugin(pip, tmp_path):
    guide = (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")
    files = re.findall(r"^`([\w.]+)`:\n\n(?:<!--.*?-->\n)?```\w+\n(.*?)^```", guide, re.MULTILINE | re.DOTALL)
    for name, text in files:
        (tmp_path / name).write_text(text)
    pip("install", tmp_path, "--target", tmp_path / "site")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    assert "1 passed" in run(
        sys.executable, "-m", "pytest", "test_generality.py", cwd=tmp_path, env=environment
    )
