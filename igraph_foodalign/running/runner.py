"""Solve the pairs of a study: here, beside local workers, or on the user's executor."""

from __future__ import annotations

import multiprocessing
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..aligning.cohort import Cohort
from ..aligning.solve import class_costs
from ..core.arrays import Floats
from ..core.memory import require_memory
from ..errors import FoodAlignError, warn
from ..store.pairs import PairTable
from . import budget
from .backlog import Backlog
from .batches import (
    Outcome,
    Pair,
    Parcel,
    Refusal,
    can_travel,
    failure_message,
    shared_one_thread,
    solve_into,
)
from .pools import LocalPool, Pool, cores_for, pool_for
from .progress import Progress

WORTH_WORKERS = 3.0
"""Seconds of work below which starting processes gains nothing."""
_SLICE = 0.03  # seconds that this process solves before it sees to the workers again
_COMMIT = 0.5  # seconds between writes, which is the most work that a kill can lose
_QUEUED = 3  # batches a worker


class Runner:
    """The workers and the progress bar of one call, which may solve several studies."""

    def __init__(self, n_jobs: object, executor: object, progress: bool | None, label: str) -> None:
        self.cores = cores_for(n_jobs)
        self.progress = Progress(progress, label)
        self.pool: Pool | None = None if executor is None else pool_for(executor, self.cores)
        self.may_start = executor is None and self.cores > 1 and not multiprocessing.current_process().daemon
        self.by_value = False

    def __enter__(self) -> Runner:
        return self

    def __exit__(self, *error: object) -> None:
        try:
            self.dismiss()
        finally:
            self.progress.close()

    def dismiss(self) -> None:
        """Go on without workers."""
        pool, self.pool, self.may_start = self.pool, None, False
        if pool is not None:
            pool.close()

    def solve(
        self,
        cohort: Cohort,
        table: PairTable,
        wanted: NDArray[np.bool_],
        *,
        in_memory: bool,
        repeats: int = 0,
    ) -> None:
        """Put the `wanted` pairs in the table. `repeats` more studies of this size will follow."""
        backlog = Backlog(wanted, cohort.class_counts)
        self.progress.total = self.progress.done + backlog.pairs * (1 + repeats)
        method = cohort.method
        if (self.pool or self.may_start) and not can_travel(method.solver, method.solver_options):
            if self.pool is not None:
                warn(f"The {method.solver} cannot be sent to workers, so the study runs in this process.")
            self.dismiss()
        with shared_one_thread():
            _Run(self, cohort, table, backlog, in_memory, repeats).finish()


class _Batch(NamedTuple):
    pairs: list[Pair]
    costs: list[Floats] | None
    parcel: Parcel


class _Run:
    def __init__(
        self,
        runner: Runner,
        cohort: Cohort,
        table: PairTable,
        backlog: Backlog,
        in_memory: bool,
        repeats: int,
    ) -> None:
        self.runner, self.cohort, self.table, self.backlog = runner, cohort, table, backlog
        self.in_memory, self.repeats = in_memory, repeats
        self.flying: dict[Future[Any], _Batch] = {}
        self.parcel: Parcel | None = None
        self.cost_travels = True
        self.unwritten = Outcome()
        self.counted = 0
        self.written_at = time.monotonic()

    def finish(self) -> None:
        try:
            while self.backlog.pairs or self.flying:
                self._consider_workers()
                self._see_to_workers()
                if self.backlog.pairs and (
                    self.runner.pool is None or isinstance(self.runner.pool, LocalPool)
                ):
                    self._solve_here()
                elif self.flying:
                    wait(self.flying, timeout=0.2, return_when=FIRST_COMPLETED)
                self._report()
        finally:
            for future in self.flying:
                if future.done():
                    with suppress(Exception, CancelledError):
                        self.unwritten.rows += future.result().rows
                elif not isinstance(self.runner.pool, LocalPool):  # its processes are killed instead
                    future.cancel()
            self._write()

    def _solve_here(self) -> None:
        pairs, before = self.backlog.take(_SLICE), self.unwritten.seconds
        solve_into(self.unwritten, self.cohort.prepared, self.cohort.method, pairs)
        self.backlog.record(pairs, self.unwritten.seconds - before)

    def _report(self) -> None:
        finished = len(self.unwritten.rows) + len(self.unwritten.failures)
        self.runner.progress.advance(finished - self.counted)
        self.counted = finished
        if time.monotonic() - self.written_at > _COMMIT:
            if self.in_memory:  # a plugin's plans can be fuller than was reckoned with
                size = sum(len(row[-2]) + len(row[-1] or b"") for row in self.unwritten.rows)
                require_memory(20.0 * size, "The next part of this study", budget.USE_A_STORE)
            self._write()

    def _write(self) -> None:
        if self.unwritten.rows or self.unwritten.failures:
            self.table.add(self.unwritten.rows, self.unwritten.failures)
        self.unwritten, self.counted, self.written_at = Outcome(), 0, time.monotonic()

    def _consider_workers(self) -> None:
        runner = self.runner
        if (
            runner.may_start
            and self.backlog.pairs > 1
            and self.backlog.seconds_left(self.repeats) > WORTH_WORKERS
        ):
            runner.may_start = False
            wanted = min(runner.cores, self.backlog.pairs) - 1
            if workers := budget.affordable_workers(self.cohort, wanted, in_memory=self.in_memory):
                try:
                    runner.pool = LocalPool(workers)
                except Exception as error:
                    self._go_alone(f"Worker processes could not be started ({error})")

    def _see_to_workers(self) -> None:
        if self.runner.pool is None:
            return
        try:
            for future in [future for future in self.flying if future.done()]:
                self._collect(future)
            if (pool := self.runner.pool) is None:
                return
            with _blaming_the_pool():
                room = _QUEUED * pool.workers()
            while self.backlog.pairs and len(self.flying) < room:
                share = self.backlog.seconds_left() / (2 * room)  # smaller towards the end
                self._send(pool, self.backlog.take(min(pool.batch_seconds, max(share, 0.01))))
        except _PoolError as error:
            cause = f"{type(error.__cause__).__name__}: {error.__cause__}".partition("\n")[0]
            if not isinstance(self.runner.pool, LocalPool):
                kept = "Use store= to keep" if self.in_memory else "A run with the same store keeps"
                raise FoodAlignError(
                    f"The executor stopped working ({cause}). {kept} the finished pairs."
                ) from error
            self._go_alone(f"A worker process was lost ({cause})")

    def _go_alone(self, why: str) -> None:
        for batch in self.flying.values():
            self.backlog.give_back(batch.pairs)
        self.flying.clear()
        self.runner.dismiss()
        warn(f"{why}, so the study goes on in this process alone. The results are the same.")

    def _shared_parcel(self, pool: Pool) -> Parcel:
        if self.parcel is None:
            self.cost_travels = can_travel(self.cohort.method.cost)
            with _blaming_the_pool():
                self.parcel = Parcel.of(
                    self.cohort, with_cost=self.cost_travels, by_value=self.runner.by_value
                )
                pool.share(self.parcel)
        return self.parcel

    def _send(
        self, pool: Pool, pairs: list[Pair], costs: list[Floats] | None = None, again: bool = False
    ) -> None:
        try:
            parcel = self._shared_parcel(pool)
            if costs is None and not self.cost_travels:
                pairs, costs = self._costs_here(pairs)
            with _blaming_the_pool():
                self.flying[pool.submit(pairs, costs, with_parcel=again)] = _Batch(pairs, costs, parcel)
        except _PoolError:
            self.backlog.give_back(pairs)
            raise

    def _costs_here(self, pairs: list[Pair]) -> tuple[list[Pair], list[Floats]]:
        costs = {}
        for a, b in pairs:
            first, second = self.cohort.prepared[a], self.cohort.prepared[b]
            try:
                costs[a, b] = class_costs(first, second, self.cohort.method.cost, either_order=True)
            except Exception as error:
                self.unwritten.failures.append((a, b, failure_message(first, second, error)))
        return list(costs), list(costs.values())

    def _collect(self, future: Future[Any]) -> None:
        pool = self.runner.pool
        if pool is None:
            return
        error = CancelledError("its tasks were cancelled") if future.cancelled() else future.exception()
        if isinstance(error, BrokenExecutor | CancelledError) or (error and isinstance(pool, LocalPool)):
            raise _PoolError from error
        batch = self.flying.pop(future)
        if error is not None:
            self._isolate(pool, batch, error)
        elif not isinstance(answer := future.result(), Refusal):
            self.unwritten.rows += answer.rows
            self.unwritten.failures += answer.failures
            self.backlog.record(batch.pairs, answer.seconds)
        elif answer.reason is None or batch.parcel is not self.parcel:
            self._send(pool, batch.pairs, batch.costs, again=batch.parcel is self.parcel)
        else:
            self.backlog.give_back(batch.pairs)
            if self.runner.by_value:
                self._go_alone(f"A worker cannot load the study ({answer.reason})")
            self.runner.by_value, self.parcel = True, None

    def _isolate(self, pool: Pool, batch: _Batch, error: BaseException) -> None:
        """A batch failed whole, as when it keeps killing Dask workers. Find the pair that is to blame."""
        if len(batch.pairs) == 1:
            a, b = batch.pairs[0]
            message = failure_message(self.cohort.prepared[a], self.cohort.prepared[b], error)
            self.unwritten.failures.append((a, b, message))
        else:
            for pair in batch.pairs:
                self._send(pool, [pair])


class _PoolError(Exception):
    """The workers as a whole cannot go on. Its cause says why."""


@contextmanager
def _blaming_the_pool() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise _PoolError from error
