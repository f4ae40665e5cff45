"""Solve the pairs of a study: built-in methods on threads, Python plugins through joblib, or on an executor."""

from __future__ import annotations

import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from itertools import chain
from numbers import Real
from typing import Any, Protocol

import joblib
import numpy as np
from numpy.typing import NDArray

from ..aligning.cohort import Cohort
from ..aligning.rows import Failure, Row
from ..core.arrays import one_thread
from ..core.memory import require_memory
from ..errors import FoodAlignError, option, warn
from ..registry.plugin import BUILT_IN
from . import budget
from .batches import Batch, Outcome, batches, failure, solve_batch, with_costs
from .parcels import Parcel, WorkerError, can_travel, packed, serve
from .processes import in_worker
from .progress import Progress

ALONE = 2.0
"""Seconds that a Python plugin runs here before processes are started, which take about as long."""
_COMMIT = 0.5  # seconds between writes
_PATIENCE = 30.0  # seconds without an answer before a cluster with no workers is mentioned


class Table(Protocol):
    def add(self, rows: Iterable[Row], failures: Iterable[Failure]) -> None: ...


def cores_for(n_jobs: object) -> int:
    """The number of cores that `n_jobs` means, as in joblib: -1 is every core, -2 all but one."""
    if n_jobs is None:
        return 1
    if not isinstance(n_jobs, Real) or isinstance(n_jobs, bool) or n_jobs % 1 != 0 or n_jobs == 0:
        raise FoodAlignError(
            option("n_jobs") + f" must be a number of processes, or -1 for every core, not {n_jobs!r}."
        )
    jobs = int(n_jobs)  # type: ignore[call-overload]
    return jobs if jobs > 0 else max(joblib.cpu_count() + 1 + jobs, 1)


class Runner:
    """Where one call works, and its progress bar. It may solve several studies."""

    def __init__(self, n_jobs: object, executor: Any, progress: bool | None, label: str) -> None:
        self.cores, self.client = cores_for(n_jobs), None
        self.progress, self.started = Progress(progress, label), time.monotonic()
        distributed = sys.modules.get("distributed")
        if distributed is not None and isinstance(executor, distributed.Client):
            if executor.status != "running" or executor.asynchronous:
                raise FoodAlignError(
                    "executor is a Dask client that is closed or asynchronous. Give a running one."
                )
            self.client, executor = executor, executor.get_executor(pure=False)
        elif executor is not None and not isinstance(executor, Executor):
            raise FoodAlignError(
                f"executor must be a Dask distributed.Client or a concurrent.futures.Executor, not {executor!r:.80}."
            )
        self.executor: Executor | None = executor

    def __enter__(self) -> Runner:
        return self

    def __exit__(self, *error: object) -> None:
        self.progress.close()

    def workers(self) -> int:
        """Those of the executor, now."""
        if self.client is not None:
            return sum(self.client.nthreads().values())
        return getattr(self.executor, "_max_workers", None) or self.cores

    def solve(
        self, cohort: Cohort, table: Table, wanted: NDArray[np.bool_], *, in_memory: bool, later: int = 0
    ) -> None:
        """Put each pair a < b that is `wanted[a, b]` in the table. `later` more pairs follow in other calls."""
        pairs = sum(int(row[a + 1 :].sum()) for a, row in enumerate(wanted))
        self.progress.total = self.progress.done + pairs + later
        run, method = _Run(self, cohort, table, in_memory), cohort.method
        travels = can_travel(method.solver, method.solver_options)
        if self.executor is not None and not travels:
            warn(f"The {method.solver} cannot be sent to workers, so the study runs in this process.")
            self.executor, self.cores = None, 1
        cores = budget.affordable_workers(cohort, min(self.cores, pairs), in_memory=in_memory)
        work = batches(cohort, wanted, cores if self.executor is None else max(self.workers(), 2))
        try:
            with one_thread():
                if self.executor is not None:
                    run.on_executor(self.executor, work)
                elif cores > 1 and travels and run.cost_travels and not method.built_in:
                    run.on_processes(cores, work)
                elif cores > 1 and method.solver.origin == BUILT_IN:
                    run.on_threads(cores, work)
                else:
                    run.here(work)
        finally:
            run.write()


class _Run:
    """One study. Only the calling thread touches the table."""

    def __init__(self, runner: Runner, cohort: Cohort, table: Table, in_memory: bool) -> None:
        self.runner, self.table, self.in_memory = runner, table, in_memory
        self.sides, self.method = cohort.prepared, cohort.method
        self.cost_travels = can_travel(cohort.method.cost)
        self.unwritten, self.counted, self.written_at = Outcome(), 0, time.monotonic()

    def here(self, work: Iterable[Batch], until: float = np.inf) -> None:
        for batch in work:
            solve_batch(batch, self.sides, self.method, self.unwritten, self._report)
            self._report()
            if time.monotonic() > until:
                return

    def on_threads(self, cores: int, work: Iterator[Batch]) -> None:
        stop = threading.Event()
        flying: dict[Future[Outcome], Batch] = {}
        threads = ThreadPoolExecutor(cores, "foodalign")

        def submit(batch: Batch) -> Future[Outcome]:
            return threads.submit(solve_batch, batch, self.sides, self.method, Outcome(), stop.is_set)

        try:
            self._fly(work, submit, lambda: cores, flying)
        finally:
            stop.set()
            threads.shutdown()
            self._salvage(flying)

    def on_processes(self, cores: int, work: Iterator[Batch]) -> None:
        self.here(work, until=self.runner.started + ALONE)
        if (first := next(work, None)) is None:
            return
        method, sent = packed(self.method, with_cost=True), deque[Batch]()

        def tasks() -> Iterator[Any]:
            for batch in chain([first], work):
                sent.append(batch)
                yield in_worker(serve, Parcel.of(batch, self.sides, method))

        try:
            for outcome in joblib.Parallel(cores, return_as="generator", max_nbytes=None)(tasks()):
                sent.popleft()
                self._keep(outcome)
        except (WorkerError, BrokenExecutor, OSError) as error:
            self._go_alone(error, chain(sent or [first], work))

    def on_executor(self, executor: Executor, work: Iterator[Batch]) -> None:
        method = packed(self.method, with_cost=self.cost_travels)
        flying: dict[Future[Outcome], Batch] = {}

        def submit(batch: Batch) -> Future[Outcome]:
            try:
                return executor.submit(serve, Parcel.of(batch, self.sides, method))
            except Exception as error:
                raise BrokenExecutor(f"{type(error).__name__}: {error}") from error

        try:
            self._fly(work, submit, self.runner.workers, flying)
        except WorkerError as error:
            self._go_alone(error, chain([flying.pop(future) for future in list(flying)], work))
        except (BrokenExecutor, CancelledError, OSError) as error:
            kept = "A run with the same store keeps"
            if self.in_memory:
                kept = "Use " + option("store", ...) + " to keep"
            cause = _cause(error) or "its tasks were cancelled"
            raise FoodAlignError(
                f"The executor stopped working ({cause}). " + kept + " the finished pairs."
            ) from error
        finally:
            self._salvage(flying)

    def _fly(
        self,
        work: Iterator[Batch],
        submit: Callable[[Batch], Future[Outcome]],
        workers: Callable[[], int],
        flying: dict[Future[Outcome], Batch],
    ) -> None:
        """Keep two batches a worker in flight. Waiting tasks are also what makes an adaptive cluster grow."""
        count, asked, answered = workers(), time.monotonic(), time.monotonic()
        while True:
            while len(flying) < 2 * max(count, 1) and (batch := next(work, None)):
                if not self.cost_travels:
                    batch = with_costs(batch, self.sides, self.method, self.unwritten)
                flying[submit(batch)] = batch
            if not flying:
                return
            for future in wait(flying, timeout=0.2, return_when=FIRST_COMPLETED).done:
                error, batch = future.exception(), flying[future]
                if isinstance(error, WorkerError | BrokenExecutor | CancelledError):
                    raise error
                del flying[future]
                if error is None:
                    self._keep(future.result())
                elif len(batch.pairs) == 1:
                    self.unwritten.failures.append(failure(batch.pairs[0], self.sides, error))
                else:  # as when it keeps killing Dask workers: find the pair that is to blame
                    singles = (Batch([pair], batch.costs) for pair in batch.pairs)
                    flying.update((submit(single), single) for single in singles)
            if time.monotonic() - asked > 1.0:
                count, asked = workers(), time.monotonic()
                answered = asked if count else answered
                if asked - answered > _PATIENCE:
                    answered = np.inf
                    warn("The Dask cluster has no workers. The study waits for one; Ctrl-C stops it.")

    def _salvage(self, flying: dict[Future[Outcome], Batch]) -> None:
        for future in flying:
            if not future.cancel() and future.done() and future.exception() is None:
                self.unwritten.rows += future.result().rows

    def _go_alone(self, error: BaseException, work: Iterable[Batch]) -> None:
        why = (
            "A worker cannot load the study"
            if isinstance(error, WorkerError)
            else "A worker process was lost"
        )
        warn(
            f"{why} ({_cause(error)}), so the study goes on in this process alone. The results are the same."
        )
        self.runner.executor, self.runner.cores = None, 1
        self.here(work)

    def _keep(self, outcome: Outcome) -> None:
        self.unwritten.rows += outcome.rows
        self.unwritten.failures += outcome.failures
        self._report()

    def _report(self) -> None:
        """Show the progress, and write what is due."""
        finished = len(self.unwritten.rows) + len(self.unwritten.failures)
        self.runner.progress.advance(finished - self.counted)
        self.counted = finished
        if time.monotonic() - self.written_at > _COMMIT:
            if self.in_memory:  # a plugin's plans can be fuller than was reckoned with
                size = sum(len(row[-2]) + len(row[-1] or b"") for row in self.unwritten.rows)
                require_memory(20.0 * size, "The next part of this study", budget.USE_A_STORE)
            self.write()

    def write(self) -> None:
        if self.unwritten.rows or self.unwritten.failures:
            self.table.add(self.unwritten.rows, self.unwritten.failures)
        self.unwritten.rows, self.unwritten.failures = [], []
        self.counted, self.written_at = 0, time.monotonic()


def _cause(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0]
