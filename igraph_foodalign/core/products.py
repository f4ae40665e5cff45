"""Matrix products that pass over zeros, as webs and plans are mostly zeros.

They use no BLAS and no reordered sums, so no library or number of threads changes a bit of them.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numba import boolean
from numba.extending import intrinsic

from .arrays import Floats
from .compiling import loop

_WIDE = 512  # columns of the right factor that stay in the processor's cache


def _lowest_bit(_: Any, bits: Any) -> Any:
    """The place of the lowest 1 among 64 bits."""
    return bits(bits), lambda context, builder, _, given: builder.cttz(
        *given, context.get_constant(boolean, False)
    )


lowest_bit: Any = intrinsic(_lowest_bit)


@loop
def nonzero_bits(matrix: Floats, start: int, stop: int) -> np.uint64:
    """A bit for each of up to 64 entries, in flat order. Walking these beats a branch on every entry."""
    bits = np.uint64(0)
    for k in range(np.uint64(min(stop - start, 64))):
        bits |= np.uint64(matrix.flat[np.uint64(start) + k] != 0) << k
    return bits


@loop
def _next(left: Floats, i: int, top: int, bits: np.uint64) -> tuple[float, np.uint64, np.uint64]:
    """The entry at the lowest bit, or 0 if none is left; its column; and the other bits."""
    k = np.uint64(top) + (lowest_bit(bits) & np.uint64(63))
    return left[np.uint64(i), k] * (bits != 0), k, bits & (bits - np.uint64(1))


@loop
def add_product(left: Floats, right: Floats, out: Floats) -> None:
    """out += left @ right, four entries of a row of `left` at a time."""
    (m, depth), n = left.shape, right.shape[1]
    for first in range(0, n, _WIDE):
        for top in range(0, depth, 64):
            for i in range(m):
                bits = nonzero_bits(left, i * depth + top, (i + 1) * depth)
                while bits:
                    w, p, bits = _next(left, i, top, bits)
                    x, q, bits = _next(left, i, top, bits)
                    y, r, bits = _next(left, i, top, bits)
                    z, s, bits = _next(left, i, top, bits)
                    for j in range(np.uint64(first), np.uint64(min(first + _WIDE, n))):
                        out[i, j] += (w * right[p, j] + x * right[q, j]) + (y * right[r, j] + z * right[s, j])


@loop
def clear(matrix: Floats) -> None:
    for at in range(matrix.size):
        matrix.flat[at] = 0.0


@loop
def transpose(matrix: Floats, out: Floats) -> None:
    for top in range(0, matrix.shape[0], 64):
        for j in range(matrix.shape[1]):
            for i in range(np.uint64(top), np.uint64(min(top + 64, matrix.shape[0]))):
                out[j, i] = matrix[i, j]


@loop
def exp(x: float) -> float:
    """eˣ to 13 digits for −230 ≤ x ≤ 0, as the 1,024th power of a series. A loop can do eight at a time."""
    x, series = x / 1024, 1.0
    for term in range(12, 0, -1):
        series = 1.0 + x * (1.0 / term) * series
    for _ in range(10):
        series *= series
    return series
