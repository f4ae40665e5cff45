"""Work on each web of a study in turn, on threads. Kernels and NumPy run outside the interpreter's lock."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from ..core.memory import available_memory

_WORTH_IT = 20  # webs; for fewer, starting threads takes longer than the work


def for_each(work: Callable[[int], object], webs: Sequence[int], cores: int, each_bytes: float) -> None:
    """Call `work` for every web, on as many threads as there are cores and memory for."""
    if len(webs) < _WORTH_IT or (cores := int(min(cores, available_memory() / 2 // each_bytes))) < 2:
        for at in webs:
            work(at)
        return
    with ThreadPoolExecutor(cores, "foodalign") as threads:
        list(threads.map(work, webs))  # after an error or Ctrl-C, this cancels those that have not begun
