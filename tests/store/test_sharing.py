"""One store on a shared machine: long runs, other users' locks, and SQLite's own locks."""

import errno
import os
import sqlite3
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

import igraph_foodalign as fa
from igraph_foodalign import files
from igraph_foodalign.store.pairs import PairTable
from tests.studies import assert_identical, plain_cost, quiet_study

fcntl = pytest.importorskip("fcntl")
WEBS = fa.synthetic_webs(4, species=8, connectance=0.25)


def joined_after_one_pair(monkeypatch, second_run):
    """Make the next run stop after it has stored one pair, until `second_run` has ended."""
    monkeypatch.setattr(files, "PATIENCE", 0.05)
    add, outcome = PairTable.add, []

    def pausing(table, rows, failures=()):
        if not (rows := list(rows)):
            return add(table, rows, failures)
        monkeypatch.setattr(PairTable, "add", add)
        first, *rest = rows
        add(table, [first])
        with ThreadPoolExecutor(1) as pool:
            outcome.append(pool.submit(second_run))
        return add(table, rest, failures)

    monkeypatch.setattr(PairTable, "add", pausing)
    return outcome


def test_a_second_run_with_the_same_own_cost_joins_the_first(tmp_path, monkeypatch):
    def run():
        return quiet_study(WEBS, store=tmp_path / "study", cost=plain_cost)

    alone = quiet_study(WEBS, cost=plain_cost)
    second = joined_after_one_pair(monkeypatch, run)
    assert_identical(run(), alone)
    assert_identical(second[0].result(), alone)


def test_a_rival_that_agrees_on_the_first_pair_alone_is_found_out(tmp_path, monkeypatch):
    seen = []

    def rival(a, b):
        seen.append({a.to_numpy().tobytes(), b.to_numpy().tobytes()})
        return plain_cost(a, b, 1.0 if seen[-1] == seen[0] else 0.5)

    def ours(a, b):
        return plain_cost(a, b, 1.0)

    rival.__name__ = rival.__qualname__ = ours.__name__ = ours.__qualname__ = "cost"
    second = joined_after_one_pair(monkeypatch, lambda: quiet_study(WEBS, store=tmp_path / "s", cost=rival))
    with pytest.raises(fa.FoodAlignError, match=r"Another run wrote to .* a store of its own"):
        quiet_study(WEBS, store=tmp_path / "s", cost=ours)
    assert second[0].exception() is None


def as_another_user(monkeypatch, allowed):
    """Refuse to open an existing file but in the allowed modes. Tests may run as root, who may open any."""
    real = os.open

    def guarded(path, flags, *more):
        if os.path.exists(path) and not flags & os.O_EXCL and flags & os.O_ACCMODE not in allowed:
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, flags, *more)

    monkeypatch.setattr(os, "open", guarded)
    monkeypatch.setattr(files, "PATIENCE", 0.05)


def test_a_lock_is_open_to_other_users_under_any_umask(tmp_path):
    before = os.umask(0o077)
    try:
        with files.locked(tmp_path / "study"):
            assert stat.S_IMODE((tmp_path / ".study.lock").stat().st_mode) == 0o666
    finally:
        os.umask(before)


def test_a_lock_that_we_may_only_read_still_makes_us_wait(tmp_path, monkeypatch):
    as_another_user(monkeypatch, [os.O_RDONLY])
    with files.locked(tmp_path / "study"), pytest.raises(fa.FoodAlignError, match="Another run is at work"):
        quiet_study(WEBS, store=tmp_path / "study")
    (tmp_path / ".study.lock").touch()  # as a killed run leaves it
    assert quiet_study(WEBS, store=tmp_path / "study").names == list(WEBS)


def test_a_lock_that_we_cannot_open_stops_the_work(tmp_path, monkeypatch):
    as_another_user(monkeypatch, [])
    (tmp_path / ".study.lock").touch()
    with pytest.raises(fa.FoodAlignError, match=r"\.study\.lock cannot be used \(Permission denied\)"):
        quiet_study(WEBS, store=tmp_path / "study")
    assert not (tmp_path / "study").exists()


def test_a_file_system_without_locks_gets_a_warning(tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    with pytest.warns(fa.FoodAlignWarning, match="has no locks"):
        quiet_study(WEBS).save(tmp_path / "study")
    assert [path.name for path in tmp_path.iterdir()] == ["study"]


def test_loading_keeps_the_locks_that_this_process_holds(tmp_path):
    path = tmp_path / "study"
    quiet_study(WEBS, store=path)
    write = f"import sqlite3; sqlite3.connect({str(path)!r}, timeout=0).execute('BEGIN IMMEDIATE')"
    with closing(sqlite3.connect(path)) as holder:
        holder.execute("BEGIN IMMEDIATE")
        fa.load(path)
        rival = subprocess.run([sys.executable, "-c", write], capture_output=True, text=True)
    assert "database is locked" in rival.stderr
