"""The workers that a study can use: local processes, or the user's executor."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from numbers import Real
from typing import Any

from ..errors import FoodAlignError
from .batches import Outcome, Parcel, Refusal, forget, serve, warm_up


def cores_for(n_jobs: object) -> int:
    """The number of processes that `n_jobs` means, as in joblib: -1 is every core, -2 all but one."""
    if n_jobs is None:
        return 1
    if not isinstance(n_jobs, Real) or isinstance(n_jobs, bool) or n_jobs % 1 != 0 or n_jobs == 0:
        raise FoodAlignError(f"n_jobs must be a number of processes, or -1 for every core, not {n_jobs!r}.")
    jobs = int(n_jobs)  # type: ignore[call-overload]
    if jobs > 0:
        return jobs
    from joblib import cpu_count

    return max(cpu_count() + 1 + jobs, 1)


class Pool:
    """Any `concurrent.futures` executor. It cannot address a worker, so webs go with the first batches."""

    batch_seconds = 0.1

    def __init__(self, executor: Any, workers: int) -> None:
        self.executor, self._workers = executor, workers
        self._parcel: Parcel | None = None
        self._unsent = 0

    def workers(self) -> int:
        """How many can take a batch now."""
        return self._workers

    def share(self, parcel: Parcel) -> None:
        """Make this the study that batches belong to."""
        self.release()
        self._parcel, self._unsent = parcel, self._workers

    def release(self) -> None:
        if self._parcel is not None:
            forget(self._parcel.token)  # threads keep it in this process
        self._parcel = None

    def submit(self, pairs: Any, costs: Any, *, with_parcel: bool) -> Future[Outcome | Refusal]:
        assert self._parcel is not None
        parcel = self._parcel if with_parcel or self._unsent > 0 else None
        self._unsent -= 1
        return self.executor.submit(serve, self._parcel.token, parcel, pairs, costs)

    def close(self) -> None:
        self.release()


class LocalPool(Pool):
    """Processes of our own, from joblib's loky, which needs no `if __name__ == "__main__"` and no fork.

    `joblib.Parallel` would leave this process idle while the workers start, and keep them after the call.
    """

    def __init__(self, workers: int) -> None:
        from joblib.externals.loky import ProcessPoolExecutor

        threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        executor = ProcessPoolExecutor(workers, env=threads, initializer=_following(os.getpid()))
        super().__init__(executor, workers)
        try:
            with _children_deaf_to_ctrl_c():
                self._starting = [executor.submit(warm_up) for _ in range(workers)]
        except BaseException:  # such as the Ctrl-C that was held back
            self.close()
            raise

    def workers(self) -> int:
        """Those that have started: a batch sent sooner could be the one that the whole study waits for."""
        return sum(future.done() for future in self._starting)

    def close(self) -> None:
        super().close()
        self.executor.shutdown(wait=True, kill_workers=True)


@contextmanager
def _children_deaf_to_ctrl_c() -> Iterator[None]:
    """Processes started here inherit a blocked SIGINT, so one that is still starting prints no traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    from joblib.externals.loky.backend import resource_tracker as loky_tracker

    for tracker in (resource_tracker, loky_tracker):
        tracker.ensure_running()  # which unblocks the signal, if it has to start
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _following(parent: int) -> Callable[[], None]:
    """What a worker does first. A closure travels as code, so it runs before the slow imports do."""
    import psutil

    def follow() -> None:
        # Ctrl-C reaches every process of a terminal's job. Only the parent should act on it.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        threading.Thread(target=leave_with_parent, daemon=True).start()

    def leave_with_parent() -> None:
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    return follow


def pool_for(executor: object, cores: int) -> Pool:
    distributed = sys.modules.get("distributed")
    if distributed is not None and isinstance(executor, distributed.Client):
        from .dask_pool import DaskPool

        return DaskPool(executor)
    if isinstance(executor, Executor):
        return Pool(executor, getattr(executor, "_max_workers", None) or cores)
    raise FoodAlignError(
        f"executor must be a Dask distributed.Client or a concurrent.futures.Executor, not {executor!r:.80}."
    )
