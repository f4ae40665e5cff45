"""Job arrays, and Windows and macOS as far as they can be simulated."""

import builtins
import errno
import io
import json
import os
import stat
import subprocess
import sys
import tempfile
import unicodedata
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

import igraph_foodalign as fa
from igraph_foodalign import files
from igraph_foodalign.cli import main
from tests.cli.conftest import contents

pytestmark = pytest.mark.usefixtures("webs", "no_pictures")

# Runs each line that it is sent, and waits for another just before it publishes.
RACER = """
import contextlib, io, json, sys
import igraph_foodalign as fa
from igraph_foodalign.cli import folder, main

def publish(self, original=folder.Folder.publish):
    print(file=sys.__stdout__, flush=True)
    input()
    return original(self)

folder.Folder.publish = publish
fa.Study.report = lambda self, path, **options: path.write_text(str(options["k"]))
for line in sys.stdin:
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()) as err:
        status = main(line.split())
    print(json.dumps([status, err.getvalue()]), flush=True)
"""


@pytest.mark.slow
def test_two_runs_released_together_never_mix_their_results(tmp_path):
    def both(*lines):
        for racer, line in zip(racers, lines, strict=True):
            print(line, file=racer.stdin, flush=True)
        return [racer.stdout.readline() for racer in racers]

    def race(out, flags):
        lines = (
            f"backbone {run} --out {out} --figure-format none --test-k 2 --samples 1 {flags}" for run in runs
        )
        assert both(*lines) == ["\n", "\n"]
        return [json.loads(answer) for answer in both("", "")]

    def whole(folder):
        """A folder's files. Warnings, and so the ledger, depend on who came first."""
        found = {path.as_posix(): data for path, data in contents(folder).items()}
        summary, ledger = (
            json.loads(found.pop(name)) for name in ("summary.json", ".foodalign-backbone.json")
        )
        found = {name: data for name, data in found.items() if not name.startswith("unplaced")}
        return found, summary["backbones"], ledger["files"] | {"summary.json": None}

    runs = ["webs/a.graphml webs/b.graphml -k 3", "webs/b.graphml webs/c.graphml -k 4 --alpha 0"]
    start = {"args": [sys.executable, "-c", RACER], "cwd": tmp_path, "stdin": -1, "stdout": -1, "text": True}
    with subprocess.Popen(**start) as first, subprocess.Popen(**start) as second:
        racers = first, second
        both(
            *(
                f"backbone {run} --out alone{at} --figure-format none --test-k 2 --samples 1"
                for at, run in enumerate(runs)
            )
        )
        both("", "")
        alone = [whole(tmp_path / f"alone{at}") for at in (0, 1)]
        for trial in range(int(os.environ.get("FOODALIGN_RACES", 15))):
            ends, out = race(f"r{trial}", ""), tmp_path / f"r{trial}"
            assert sorted(status for status, _ in ends) == [0, 1]
            loser, (kept,) = ends[1][0], out.glob("unplaced-*")
            assert (whole(out), whole(kept)) == (alone[1 - loser], alone[loser])
            assert "Another run wrote" in ends[loser][1]
            assert kept.name in ends[loser][1]
            assert [status for status, _ in race(f"r{trial}", "--force")] == [0, 0]
            assert whole(out) in alone


@pytest.fixture
def in_excel(monkeypatch):
    """A list of files that can be neither written nor moved, as on Windows while Excel shows them."""
    held = []

    def refusing(function, applies):
        def call(*arguments, **options):
            for path in arguments[:2]:
                if isinstance(path, Path) and path in held and applies(*arguments):
                    raise PermissionError(errno.EACCES, "Permission denied", str(path))
            return function(*arguments, **options)

        return call

    monkeypatch.setattr(files, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=lambda *_: None, LK_NBLCK=2))
    monkeypatch.setattr(builtins, "open", refusing(open, lambda path, mode="r", *_: mode not in ("r", "rb")))
    monkeypatch.setattr(os, "replace", refusing(os.replace, lambda *_: True))
    return held


@pytest.mark.parametrize("name", ["tests.csv", "tests-per-web.csv", "backbones/d.graphml"])
def test_a_result_open_in_excel_stops_the_run_before_the_work(run, in_excel, no_aligning, name):
    run("backbone webs --out r --per-web")
    before = contents("r")
    in_excel.append(Path("r", name))
    no_aligning()
    assert f"{Path('r', name)}: it is open in another program" in run("backbone webs --out r --force").error
    assert contents("r") == before


@pytest.mark.parametrize("checked", [True, False], ids=["during the work", "after the last check"])
def test_a_result_opened_later_leaves_no_mixture_and_keeps_the_work(run, in_excel, monkeypatch, checked):
    run("backbone webs --out r")
    before, align_all = contents("r"), fa.align_all
    monkeypatch.setattr(
        fa, "align_all", lambda *a, **k: in_excel.append(Path("r/tests.csv")) or align_all(*a, **k)
    )
    if not checked:
        monkeypatch.setattr("igraph_foodalign.cli.folder.require_closed", lambda path: None)
    message = run("backbone webs --out r --force -k 3").error
    (kept,) = Path("r").glob("unplaced-*")
    assert str(Path("r/tests.csv")) in message
    assert "open in another program" in message
    assert str(kept) in message
    assert len(pd.read_csv(kept / "backbones.csv")) == 4 * 3
    kept.rename("elsewhere")
    assert contents("r") == before


def test_a_folder_that_denies_writing_is_tried_once(run, monkeypatch, no_aligning):
    """On Windows os.access says yes to such a folder, so tempfile tries other names without end."""
    tries = []

    def denied(path, *_, **__):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied", str(path))

    Path("r").mkdir()
    no_aligning()
    monkeypatch.setattr(os, "mkdir", denied)
    monkeypatch.setattr(tempfile, "_get_candidate_names", lambda: pytest.fail("tempfile was used"))
    assert "Cannot write r: Access is denied" in run("backbone webs --out r").error
    assert len(tries) == 1


def test_no_folder_that_results_pass_through_is_for_its_owner_alone(run, monkeypatch):
    """On Windows a file keeps the permissions of the folder in which it was made."""
    modes, mkdir, mask = set(), os.mkdir, os.umask(0o022)
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: modes.add(mode) or mkdir(path, mode))
    try:
        assert run("backbone webs --out r").status == 0
    finally:
        os.umask(mask)
    assert modes == {0o777}
    assert all(path.stat().st_mode & stat.S_IROTH for path in Path("r").rglob("*"))


@pytest.mark.parametrize(("on_disk", "typed"), [("NFD", "NFC"), ("NFC", "NFD")])
def test_a_name_matches_however_its_accent_is_written(run, on_disk, typed):
    Path("webs", unicodedata.normalize(on_disk, "Rivière.csv")).write_text("prey,predator\na,b\nb,c\n")
    name = unicodedata.normalize(typed, "Rivière")
    assert run(f"align webs --web {name} --web a").status == 0
    assert run(f"backbone webs -k 2 --out r --draw {name} --draw {name[:-1]}*").status == 0
    assert Path("r/backbones/Rivière.graphml").exists()


@pytest.mark.parametrize(("terminal", "written"), [(False, "Å鱼".encode()), (True, b"\xc5\\u9c7c")])
def test_redirected_output_is_utf_8(run, monkeypatch, terminal, written):
    class Stream(io.TextIOWrapper):
        def isatty(self):
            return terminal

    Path("lake.csv").write_text("source,target\nÅ鱼,b\nb,c\n", encoding="utf-8")
    streams = {name: Stream(io.BytesIO(), "cp1252") for name in ("stdout", "stderr")}
    with monkeypatch.context() as patch:
        for name, stream in streams.items():
            patch.setattr(sys, name, stream)
        assert main(["roles", "lake.csv"]) == 0
    assert all(written in stream.buffer.getvalue() for stream in streams.values())


def test_wildcards_are_expanded_in_paths_alone(run):
    """A shell of Windows passes them on as they were typed."""
    Path("webs").rename("webs[1]")
    Path("webs[1]/~$a.graphml").write_text("the mark of an open file")
    assert run("backbone webs[1]/*.graphml --json").json["webs"] == list("abcd")
    assert run("roles webs[1]/b.* --json").json["web"] == "b"
    assert run("backbone webs[1]/?.graphml --out r --draw *").status == 0
    assert "*.csv" in run("inspect webs[1]/*.csv").error
