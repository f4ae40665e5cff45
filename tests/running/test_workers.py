import os
import signal
import sqlite3
import subprocess
import sys
import threading
import time
import types
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing, suppress
from multiprocessing import get_context

import pandas as pd
import psutil
import pytest

import igraph_foodalign as fa
from igraph_foodalign.running import batches
from tests.conftest import unavailable
from tests.studies import assert_identical, diagonal_solver, plain_cost, quiet_study

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def test_local_workers_give_the_same_bits_and_then_leave(webs, study, only_workers, solved_pairs):
    assert_identical(study, fa.align_all(webs, n_jobs=3))
    assert not solved_pairs
    assert not [child for child in psutil.Process().children() if "LokyProcess" in " ".join(child.cmdline())]


def test_the_rewired_null_is_the_same_on_workers(study, only_workers):
    tables = [study.backbone_test(4, null="rewired", samples=4, n_jobs=jobs) for jobs in (1, 2)]
    pd.testing.assert_frame_equal(*tables, check_exact=True)


def test_a_plugin_that_workers_cannot_import_still_runs_there(webs, only_workers, solved_pairs, monkeypatch):
    module = types.ModuleType("made_at_run_time")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    source = """
import numpy as np, igraph_foodalign as fa
def gap(a, b):
    return np.abs(np.log1p(a.to_numpy()).mean(1)[:, None] - np.log1p(b.to_numpy()).mean(1))
@fa.hookimpl
def foodalign_costs():
    return {"gap": gap}
"""
    exec(source, vars(module))
    fa.register(module)
    try:
        found = fa.align_all(webs, cost="gap", n_jobs=2)
        assert not solved_pairs
        assert_identical(found, quiet_study(webs, cost="gap"))
    finally:
        fa.unregister(module)


@pytest.mark.parametrize("why", ["marked", "unpicklable"])
def test_a_cost_that_cannot_travel_runs_on_the_calling_thread(webs, only_workers, solved_pairs, why):
    callers, lock = set(), threading.Lock() if why == "unpicklable" else None

    def cost(a, b):
        callers.add((os.getpid(), threading.get_ident(), id(lock)))
        return plain_cost(a, b)

    cost.main_thread_only = why == "marked"
    by_processes = fa.align_all(webs, cost=cost, n_jobs=2)
    assert not solved_pairs
    with ThreadPoolExecutor(2) as executor:
        by_threads = fa.align_all(webs, cost=cost, executor=executor)
    assert callers == {(os.getpid(), threading.get_ident(), id(lock))}
    for found in (by_processes, by_threads):
        assert_identical(found, quiet_study(webs, cost=plain_cost))
        assert found[found.names[:2]].cost.equals(quiet_study(webs, cost=plain_cost)[found.names[:2]].cost)


def test_a_solver_that_cannot_travel_runs_here(webs):
    lock = threading.Lock()
    with ThreadPoolExecutor(2) as executor, pytest.warns(fa.FoodAlignWarning, match="cannot be sent"):
        found = fa.align_all(
            webs, solver=lambda problem: lock and diagonal_solver(problem), executor=executor
        )
    assert_identical(found, quiet_study(webs, solver=diagonal_solver))


def test_a_lost_local_worker_loses_no_pair(webs, only_workers):
    parent = os.getpid()
    with pytest.warns(fa.FoodAlignWarning, match="worker process was lost"):
        found = fa.align_all(
            webs, cost=lambda a, b: plain_cost(a, b) if os.getpid() == parent else os._exit(1), n_jobs=2
        )
    assert_identical(found, quiet_study(webs, cost=plain_cost))


class Counting(ThreadPoolExecutor):
    def __init__(self, forgetful=False):
        super().__init__(1)
        self.forgetful, self.parcels, self.tasks = forgetful, 0, 0

    def submit(self, function, token, parcel, *rest):
        self.tasks, self.parcels = self.tasks + 1, self.parcels + (parcel is not None)
        if self.forgetful and self.tasks == 5:
            super().submit(batches.forget, token)
        return super().submit(function, token, parcel, *rest)


def test_an_executor_is_sent_the_webs_once_and_works_in_batches():
    webs = fa.synthetic_webs(25, species=10)
    with Counting() as executor, Counting(forgetful=True) as replaced:
        found = fa.align_all(webs, executor=executor)
        assert executor.parcels == 1 and executor.tasks < 300 / 2 and not batches._parcels
        assert_identical(found, fa.align_all(webs, executor=replaced))
        assert 1 < replaced.parcels <= 4


def test_a_process_pool_executor(webs, study):
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        assert_identical(study, fa.align_all(webs, executor=executor))
    with pytest.raises(fa.FoodAlignError, match="executor stopped working"):
        fa.align_all(webs, executor=executor)


RUN = """
import sys, time, igraph_foodalign as fa
from igraph_foodalign.running import batches
from igraph_foodalign.running import runner as running
solve = batches.solve_pair
batches.solve_pair = lambda *pair: (time.sleep(0.02), solve(*pair))[1]
running.WORTH_WORKERS = 0
fa.align_all(fa.synthetic_webs(40, species=12), store=sys.argv[1], n_jobs=2)
"""


def stored_pairs(path):
    with suppress(sqlite3.Error), closing(sqlite3.connect(f"file:{path}?mode=rw", uri=True)) as connection:
        return connection.execute("SELECT count(*) FROM pairs").fetchone()[0]
    return 0


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@posix
@pytest.mark.filterwarnings("ignore::igraph_foodalign.FoodAlignWarning")
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_a_stopped_run_resumes_to_the_same_result(tmp_path, solved_pairs, stop):
    path = tmp_path / "store"
    with open(tmp_path / "errors", "w") as errors:
        process = psutil.Popen([sys.executable, "-c", RUN, path], stderr=errors, start_new_session=True)
    try:
        until(lambda: stored_pairs(path) or process.poll() is not None)
        children = process.children()
        if stop == "SIGINT":
            os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        else:
            process.kill()
        process.wait(60)
    finally:
        with suppress(psutil.Error):
            process.kill()

    def gone(child):
        with suppress(psutil.Error):
            return child.status() == psutil.STATUS_ZOMBIE
        return True

    until(lambda: all(map(gone, children)))
    kept, webs = stored_pairs(path), fa.synthetic_webs(40, species=12)
    assert 0 < kept < 780 and children
    resumed = quiet_study(webs, store=path)
    assert len(solved_pairs) == 780 - kept
    assert_identical(resumed, quiet_study(webs))


@posix
def test_ctrl_c_does_not_reach_a_worker_that_is_still_starting():
    code = """
import os, signal, time, psutil
from igraph_foodalign.running.pools import LocalPool
pool = LocalPool(1)
workers = psutil.Process().children()
while not pool.workers():
    for worker in workers:
        os.kill(worker.pid, signal.SIGINT)
    time.sleep(0.005)
print(pool.executor.submit(int, "7").result())
pool.close()
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == ("7\n", "")


@posix
def test_a_kill_in_the_middle_of_a_write_is_undone(webs, study, tmp_path):
    path = tmp_path / "store"
    code = (
        "import os, sqlite3, sys; c = sqlite3.connect(sys.argv[1]); c.execute('PRAGMA cache_size = 1'); "
        "c.execute('UPDATE pairs SET plan = zeroblob(99999)'); os.kill(os.getpid(), 9)"
    )
    study.save(path)
    subprocess.run([sys.executable, "-c", code, path])
    assert (tmp_path / "store-journal").exists()
    assert_identical(study, fa.load(path))
    subprocess.run([sys.executable, "-c", code, path])
    other = quiet_study(webs, alpha=0)
    other.save(path, overwrite=True)
    assert_identical(other, fa.load(path))


def test_ctrl_c_keeps_every_finished_pair(webs, tmp_path, monkeypatch):
    solve, calls = batches.solve_pair, iter(range(7))

    def interrupted(*pair):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        return solve(*pair)

    monkeypatch.setattr(batches, "solve_pair", interrupted)
    with pytest.raises(KeyboardInterrupt):
        quiet_study(webs, store=tmp_path / "store")
    assert stored_pairs(tmp_path / "store") == 7


@pytest.fixture(scope="module")
def client():
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        unavailable("Dask's distributed is not installed")
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "allowed_failures": 1},
            silence_logs=50,
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_dask_gives_the_same_bits_and_keeps_nothing(webs, study, client, solved_pairs):
    assert_identical(study, fa.align_all(webs, executor=client))
    assert not solved_pairs
    assert not any(client.run(lambda: len(batches._parcels)).values())
    options = {"k": 4, "null": "rewired", "samples": 2}
    assert study.backbone_test(executor=client, **options).equals(study.backbone_test(n_jobs=1, **options))


@posix
def test_a_lost_dask_worker_loses_no_pair(webs, client, tmp_path):
    marker = tmp_path / "killed"

    def cost(a, b):
        with suppress(FileExistsError):
            marker.touch(exist_ok=False)
            os.kill(os.getpid(), signal.SIGKILL)
        return plain_cost(a, b)

    with warnings.catch_warnings():
        warnings.simplefilter("error", fa.FoodAlignWarning)
        found = fa.align_all(webs, cost=cost, executor=client, store=tmp_path / "store")
    assert marker.exists()
    assert_identical(found, quiet_study(webs, cost=plain_cost))


def test_a_batch_that_fails_whole_is_split_to_find_the_pair():
    class Fragile(ThreadPoolExecutor):
        def submit(self, function, token, parcel, pairs, costs):
            return super().submit(
                lambda: 1 / 0 if (9, 12) in pairs else function(token, parcel, pairs, costs)
            )

    with Fragile(1) as executor, pytest.warns(fa.FoodAlignWarning, match="1 of 190 pairs"):
        found = fa.align_all(fa.synthetic_webs(20, species=10), executor=executor)
    assert list(found.failed) == [("synthetic_10", "synthetic_13")]
