"""A few long tasks of plain Python, here, in processes or on an executor."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from itertools import islice
from typing import TypeVar

import joblib

from ..errors import FoodAlignError, option, warn
from .processes import in_worker
from .runner import ALONE, Runner

Result = TypeVar("Result")


def run_tasks(task: Callable[[int], Result], numbers: Sequence[int], runner: Runner) -> list[Result]:
    """The task's result for each number, in order. It must pickle, and give the same wherever it runs."""
    runner.progress.total, results = len(numbers), []
    if runner.executor is None:
        stream = _on_cores(task, deque(numbers), runner)
    else:
        stream = _on_executor(task, iter(numbers), runner.executor, runner.workers)
    for result in stream:
        results.append(result)
        runner.progress.advance(1)
    return results


def _on_cores(task: Callable[[int], Result], left: deque[int], runner: Runner) -> Iterator[Result]:
    """Processes take seconds to start, so they are started only for what would take longer here."""
    done = 0
    while left and (done < 2 or (time.monotonic() - runner.started) / done * len(left) < 3 * ALONE):
        yield task(left.popleft())
        done += 1
    if (cores := min(runner.cores, len(left))) > 1:
        processes = joblib.Parallel(cores, return_as="generator", max_nbytes=None)
        try:
            for result in processes([in_worker(task, number) for number in left]):
                left.popleft()
                yield result
        except (BrokenExecutor, OSError):
            warn(
                "A worker process was lost, so the work goes on in this process alone. The results are the same."
            )
    yield from map(task, left)


def _on_executor(
    task: Callable[[int], Result], numbers: Iterator[int], executor: Executor, workers: Callable[[], int]
) -> Iterator[Result]:
    flying: deque[Future[Result]] = deque()
    try:
        while True:
            room = max(2 * max(workers(), 1) - len(flying), 0)
            flying.extend(executor.submit(task, number) for number in islice(numbers, room))
            if not flying:
                return
            yield flying.popleft().result()
    except Exception as error:
        raise FoodAlignError(
            f"The executor stopped working ({type(error).__name__}: {error}). Check that its workers run this "
            "version of igraph-foodalign, or leave out " + option("executor") + "."
        ) from error
    finally:
        for future in flying:
            future.cancel()
