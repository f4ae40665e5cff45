"""Products of a web's sparse matrices with smooth plans, which are padded for `lanes`."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints
from .compiling import loop, part
from .lanes import WIDTH, filled, load, load_column, store
from .products import DEEP, WIDE, plus_four


class Fours(NamedTuple):
    """The entries of some matrices that are not 0, in the groups of four that `add_product` adds at a time."""

    starts: Ints
    """The first group of each matrix, and the end of the last."""
    places: Ints
    """For each group, its four columns and then its row."""
    values: Floats


@part
def fours_of(matrices: Floats) -> Fours:
    (layers, size, _), count, group = matrices.shape, 0, -1
    for at in range(matrices.size):
        count += matrices.flat[at] != 0
    most = count // 4 + layers * size * (size // DEEP + 1)
    starts = np.zeros((np.int64(1), layers + 1), np.int64)[0]
    places, values = np.zeros((most, np.int64(5)), np.int64), np.zeros((most, np.int64(4)))
    for layer in range(layers):
        for top in range(0, size, DEEP):
            for i in range(size):
                count = 0
                for k in range(top, min(top + DEEP, size)):
                    if matrices[layer, i, k] != 0:
                        group += count % 4 == 0
                        places[group, 4], places[group, count % 4] = i, k
                        values[group, count % 4] = matrices[layer, i, k]
                        count += 1
        starts[layer + 1] = group + 1
    return Fours(starts, places, values)


@loop
def add_fours(left: Fours, layer: int, right: Floats, out: Floats) -> None:
    """out += left[layer] @ right, to the bits of `add_product`."""
    starts, places, values = left
    for first in range(0, out.shape[1], WIDE):
        for at in range(np.uint64(starts[layer]), np.uint64(starts[layer + 1])):
            i, rows = places[at, 4], (places[at, 0], places[at, 1], places[at, 2], places[at, 3])
            factors = values[at, 0], values[at, 1], values[at, 2], values[at, 3]
            for j in range(first, min(first + WIDE, out.shape[1]), WIDTH):
                store(out, i, j, plus_four(out, i, j, factors, right, rows))


@loop
def turn(matrix: Floats, out: Floats) -> None:
    """Put the transpose in `out`."""
    for i in range(0, matrix.shape[0], WIDTH):
        for j in range(matrix.shape[1]):
            store(out, j, i, load_column(matrix, i, j))


@loop
def weigh_rows(weights: Floats, matrix: Floats, out: Floats) -> None:
    """out = weights @ matrix, for one row of weights. Each sum runs down the rows in their order."""
    for j in range(0, matrix.shape[1], WIDTH):
        store(out, 0, j, filled(0.0))
    for top in range(0, matrix.shape[0], WIDTH):
        for j in range(0, matrix.shape[1], WIDTH):
            total = load(out, 0, j)
            for i in range(WIDTH):
                total = total + weights[0, np.uint64(top + i)] * load(matrix, top + i, j)
            store(out, 0, j, total)
