"""A Dask cluster as a pool of workers."""

from __future__ import annotations

import time
from contextlib import suppress
from typing import Any

from distributed import Client, WorkerPlugin

from ..errors import FoodAlignError, warn
from .batches import Parcel, forget, keep
from .pools import Pool

_PATIENCE = 30.0  # seconds without a worker before the user is told


class _Delivery(WorkerPlugin):
    """Gives the webs to every worker, also one that joins later. Scattered data would die with its worker."""

    def __init__(self, parcel: Parcel) -> None:
        self.parcel = parcel

    def setup(self, worker: Any) -> None:
        keep(self.parcel)

    def teardown(self, worker: Any) -> None:
        forget(self.parcel.token)


class DaskPool(Pool):
    batch_seconds = 0.5

    def __init__(self, client: Client) -> None:
        if client.status != "running" or client.asynchronous:
            raise FoodAlignError(
                "executor is a Dask client that is closed or asynchronous. Give a running one."
            )
        super().__init__(client.get_executor(pure=False), 0)
        self.client = client
        self._asked, self._last_seen = -1e9, time.monotonic()

    def workers(self) -> int:
        if (now := time.monotonic()) - self._asked > 1.0:
            self._asked, self._workers = now, sum(self.client.nthreads().values())
            if self._workers:
                self._last_seen = now
            elif now - self._last_seen > _PATIENCE:
                self._last_seen = float("inf")
                warn("The Dask cluster has no workers. The study waits for one; Ctrl-C stops it.")
        return max(self._workers, 1)  # waiting tasks are what makes an adaptive cluster grow

    def share(self, parcel: Parcel) -> None:
        super().share(parcel)
        self._unsent = 0
        self.client.register_plugin(_Delivery(parcel), name=f"foodalign-{parcel.token}")

    def release(self) -> None:
        if self._parcel is not None and self.client.status == "running":
            with suppress(Exception):  # a cluster that is gone holds nothing
                self.client.unregister_worker_plugin(f"foodalign-{self._parcel.token}")
        super().release()
