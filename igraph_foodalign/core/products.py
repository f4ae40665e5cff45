"""Matrix products that pass over zeros, as webs and plans are mostly zeros.

They use no BLAS and no reordered sums, so no library or number of threads changes a bit of them.
"""

from __future__ import annotations

import numpy as np

from .arrays import Floats
from .compiling import loop

DEEP, _WIDE = 128, 512  # a panel of the right factor that stays in the processor's cache


@loop
def add_product(left: Floats, right: Floats, out: Floats, found: np.ndarray) -> None:
    """out += left @ right, four entries of a row of `left` at a time. `found` has room for `DEEP` + 1 numbers."""
    (m, depth), n = left.shape, right.shape[1]
    for first in range(0, n, _WIDE):
        for top in range(0, depth, DEEP):
            for i in range(m):
                count = np.uint64(0)  # unsigned, so that no index is checked for counting from the end
                for k in range(np.uint64(top), np.uint64(min(top + DEEP, depth))):
                    found[count] = k
                    count += np.uint64(left[i, k] != 0)
                for at in range(0, np.int64(count), 4):
                    more = np.int64(count) - 1 - at
                    p, q, r, s = (
                        found[at],
                        found[at + min(more, 1)],
                        found[at + min(more, 2)],
                        found[at + min(more, 3)],
                    )
                    w, x, y, z = (
                        left[i, p],
                        left[i, q] * (more > 0),
                        left[i, r] * (more > 1),
                        left[i, s] * (more > 2),
                    )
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
