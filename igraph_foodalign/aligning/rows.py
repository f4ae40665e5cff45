"""A solved pair as a compact row, which is how it leaves a worker and how a store holds it."""

from __future__ import annotations

import json
import math
import struct
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..core.arrays import Floats
from .solve import PairResult

_NUMBERS = struct.Struct("<3q4d")
_FLOAT = np.dtype("<f8")
_INDEX = {width: np.dtype(f"<u{width}") for width in (1, 2, 4)}

Row = tuple[Any, ...]
"""The columns of a store's table `pairs`, in order."""
Failure = tuple[int, int, str]


class Summary(NamedTuple):
    """The leading columns of a row."""

    a: int
    b: int
    entries: int
    converged: int
    iterations: int
    objective: float
    gap: float
    violation: float
    dissimilarity: float


def encode(a: int, b: int, result: PairResult, classes: int) -> Row:
    """The row of a pair whose larger web has this many classes."""
    index = _INDEX[1 if classes <= 2**8 else 2 if classes <= 2**16 else 4]
    parts = (result.mass, _FLOAT), (result.cost, _FLOAT), (result.rows, index), (result.columns, index)
    plan = b"".join([values.astype(kind, copy=False).tobytes() for values, kind in parts])
    costs = None
    if result.full_cost is not None:
        costs = zlib.compress(result.full_cost.astype(_FLOAT, copy=False).tobytes(), 1)
    reals = result.objective, result.gap, result.violation, result.dissimilarity
    # SQLite keeps neither the sign of a zero nor NaN, which it turns into NULL.
    numbers = (
        len(result.mass),
        int(result.converged),
        int(result.iterations),
        *[float(x) + 0.0 for x in reals],
    )
    details = json.dumps(dict(result.details)) if result.details else None
    return (a, b, *numbers, details, _checksum(numbers, plan), plan, costs)


def _checksum(numbers: Sequence[Any], plan: bytes) -> int:
    known = [0.0 if number is None or number != number else number for number in numbers]
    return zlib.crc32(plan, zlib.crc32(_NUMBERS.pack(*known)))


def verify(row: Row) -> None:
    if _checksum(row[2:9], row[11]) != row[10]:
        raise ValueError("the checksum of a pair is wrong")


def decode(row: Row, shape: tuple[int, int] | None = None) -> PairResult:
    """The result in a row, with web a as rows. Given the plan's shape, it has the full costs too."""
    verify(row)
    entries, converged, iterations, *reals, details, _, plan, costs = row[2:]
    floats = np.frombuffer(plan, _FLOAT, 2 * entries)
    index = _INDEX[(len(plan) // entries - 16) // 2 if entries else 1]
    places = np.frombuffer(plan, index, offset=16 * entries).astype(np.intp)
    full_cost: Floats | None = None
    if costs is not None and shape is not None:
        raw = zlib.decompressobj().decompress(costs, 8 * shape[0] * shape[1] + 1)
        full_cost = np.frombuffer(raw, _FLOAT).reshape(shape)
    objective, gap, violation, dissimilarity = [math.nan if real is None else real for real in reals]
    return PairResult(
        rows=places[:entries],
        columns=places[entries:],
        mass=floats[:entries],
        cost=floats[entries:],
        objective=objective,
        converged=bool(converged),
        iterations=iterations,
        gap=gap,
        violation=violation,
        dissimilarity=dissimilarity,
        details=json.loads(details) if details else {},
        full_cost=full_cost,
    )
