"""The pairs that are still to be solved, handed out in batches of about equal duration."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Ints
from .batches import Pair

_OVERHEAD = 1000  # a pair costs as much as this many cells of its plan before any is filled
_FIRST_GUESS = 3e-7  # seconds a cell, for the default solver


class Backlog:
    """Pairs are listed as they are needed, so their number takes no memory beyond `wanted`."""

    def __init__(self, wanted: NDArray[np.bool_], class_counts: Ints) -> None:
        self._counts = class_counts.tolist()
        self.pairs = self._work = 0
        for a, count in enumerate(self._counts):
            partners = class_counts[a + 1 :][wanted[a, a + 1 :]]
            self.pairs += len(partners)
            self._work += count * int(partners.sum()) + _OVERHEAD * len(partners)
        self._total_work = self._work
        self._fresh = self._listed(wanted)
        self._returned: deque[Pair] = deque()
        self._batches = self._timed_work = 0
        self._timed_seconds = 0.0

    @staticmethod
    def _listed(wanted: NDArray[np.bool_]) -> Iterator[Pair]:
        for a in range(len(wanted)):
            for b in np.flatnonzero(wanted[a, a + 1 :]).tolist():
                yield a, a + 1 + b

    def _size(self, pair: Pair) -> int:
        return self._counts[pair[0]] * self._counts[pair[1]] + _OVERHEAD

    def _rate(self) -> float:
        return self._timed_seconds / self._timed_work if self._timed_work else _FIRST_GUESS

    def seconds_left(self, repeats: int = 0) -> float:
        """On one core, counting `repeats` further studies like this one."""
        return (self._work + repeats * self._total_work) * self._rate()

    def take(self, seconds: float) -> list[Pair]:
        """At least one pair, and only one until the pace is known."""
        batch: list[Pair] = []
        work, allowed = 0, seconds / max(self._rate(), 1e-12) if self._timed_work else 0
        while self.pairs and (not batch or work < allowed):
            batch.append(self._returned.popleft() if self._returned else next(self._fresh))
            work += self._size(batch[-1])
            self.pairs -= 1
        self._work -= work
        return batch

    def give_back(self, batch: list[Pair]) -> None:
        self._returned.extend(batch)
        self.pairs += len(batch)
        self._work += sum(map(self._size, batch))

    def record(self, batch: list[Pair], seconds: float) -> None:
        """Learn the pace, mostly from recent batches. The first is left out: it also loads libraries."""
        self._batches += 1
        if self._batches > 1:
            self._timed_work = self._timed_work * 7 // 8 + sum(map(self._size, batch))
            self._timed_seconds = self._timed_seconds * 7 / 8 + seconds
