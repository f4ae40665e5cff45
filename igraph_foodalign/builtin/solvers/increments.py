"""Products with the links of a large web, in time that grows with how much its species differ.

Diets are sparse or much alike, and mostly both. So each row of a matrix is kept as its difference from the most
similar row before it, and a product is a sparse one followed by running sums. It is exact but for rounding.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.arrays import Floats

LARGE = 1000
"""The number of classes from which this can beat BLAS."""
_SPARSE = 0.04  # the share of entries up to which it does
_BLOCK, _STRIP, _SIGNS = 256, 64, 64


class Increments:
    """Stands for a matrix on the left of `@`."""

    def __init__(self, parents: list[tuple[int, int]], differences: Any) -> None:
        self._parents, self._differences = parents, differences

    def __matmul__(self, right: Floats) -> Floats:
        """Multiply each matrix of a stack."""
        out = np.empty((len(right), self._differences.shape[0], right.shape[2]))
        for product, matrix in zip(out, right, strict=True):
            for start in range(0, matrix.shape[1], _STRIP):  # a strip stays in the processor's cache
                product[:, start : start + _STRIP] = self._differences @ matrix[:, start : start + _STRIP]
            for row, parent in self._parents:
                product[row] += product[parent]
        return out

    @property
    def T(self) -> _OnTheRight:
        return _OnTheRight(self)


class _OnTheRight:
    """Stands for the transposed matrix, on the right of `@`."""

    __array_ufunc__ = None  # so that NumPy leaves the product to this class

    def __init__(self, left: Increments) -> None:
        self._left = left

    def __rmatmul__(self, stack: Floats) -> Floats:
        return (self._left @ stack.mT).mT


def for_products(matrix: Floats) -> Any:
    """The matrix, in the form that multiplies faster."""
    if min(matrix.shape) < LARGE:
        return matrix
    from scipy.sparse import csr_array

    sizes = np.count_nonzero(matrix, axis=1)
    parents: list[tuple[int, int]] = []
    order = np.argsort(sizes, kind="stable")  # no small sum is a difference of large ones
    # Random signs keep the distances between rows well enough, and a poor parent costs only time.
    signs = np.random.RandomState(0).choice([-1.0, 1.0], (matrix.shape[1], _SIGNS))
    points = (matrix @ signs)[order]
    lengths = (points**2).sum(axis=1)
    for start in range(0, len(order), _BLOCK):
        stop = start + _BLOCK
        saved = np.tril(2 * points[start:stop] @ points[:stop].T - lengths[:stop], start - 1)
        rows = np.flatnonzero(saved.max(axis=1) > 0)
        parents += zip(order[start + rows].tolist(), order[saved[rows].argmax(axis=1)].tolist(), strict=True)
    rows, before = np.array(parents, dtype=np.int64).reshape(-1, 2).T
    sparse = csr_array(matrix)
    differences = sparse - csr_array((np.ones(len(rows)), (rows, before)), shape=(len(matrix),) * 2) @ sparse
    return Increments(parents, differences) if differences.nnz < _SPARSE * matrix.size else matrix
