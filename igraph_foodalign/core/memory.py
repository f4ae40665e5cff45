"""Refuse work that cannot fit in memory, before it starts."""

from __future__ import annotations

import sys
from contextlib import suppress
from pathlib import Path

from ..errors import FoodAlignError

_WORTH_CHECKING = 50e6  # bytes
_CGROUP_FILES = {  # version 2, and version 1
    "": ("memory.max", "memory.current", ("active_file", "inactive_file")),
    "memory": (
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_active_file", "total_inactive_file"),
    ),
}


def available_memory() -> float:
    """Bytes that this process can still take: the least of free memory and its own limits."""
    import psutil

    room = [float(psutil.virtual_memory().available)]
    if sys.platform == "linux":
        import resource

        used = psutil.Process().memory_info()
        for limit, taken in ((resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)):
            if (cap := resource.getrlimit(limit)[0]) != resource.RLIM_INFINITY:
                room.append(cap - taken)
        room += _cgroup_room()
    return max(min(room), 0.0)


def _cgroup_room(root: Path = Path("/")) -> list[int]:
    """What is left under each cap that a container or a scheduler has put on this group and those above it.

    All processes of a group count, but not the cached files that the system would drop to make room.
    """
    room = []
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if controllers not in _CGROUP_FILES:
                continue
            cap, used, cached = _CGROUP_FILES[controllers]
            for group in (Path(path), *Path(path).parents):
                folder = root / f"sys/fs/cgroup/{controllers}{group}"
                if (folder / cap).exists() and (text := (folder / cap).read_text().strip()).isdigit():
                    counts = dict(map(str.split, _read(folder / "memory.stat").splitlines()))
                    taken = int(_read(folder / used) or 0) - sum(int(counts.get(name, 0)) for name in cached)
                    room.append(int(text) - max(taken, 0))
    return room


def _read(file: Path) -> str:
    return file.read_text() if file.exists() else ""


def require_memory(needed: float, work: str, remedy: str) -> None:
    """Raise, with the estimate and the remedy, if `work` needs more bytes than there are."""
    if needed > _WORTH_CHECKING and needed > (room := available_memory()):
        raise FoodAlignError(
            f"{work} needs about {needed / 1e9:.2f} GB of memory, and {room / 1e9:.2f} GB is available. "
            + remedy
        )


FEWER_SPECIES = "Use a machine with more memory, or merge or drop species."


def pair_bytes(rows: int, columns: int) -> float:
    """Peak bytes for solving between two webs with these numbers of classes."""
    return 120.0 * rows * columns
