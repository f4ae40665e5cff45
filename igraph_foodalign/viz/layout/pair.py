"""Order the species of two aligned webs so that partners lie close together."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...core.arrays import Floats, Ints, ratio
from ..pair import Pair

_SWEEPS = 12


def _untangle(pair: Pair, groups: list[Floats]) -> list[Ints]:
    """Sort each web by group, and within a group by where a species' partners are. Classes stay whole."""

    def sort(at: int, pull: Floats) -> Ints:
        side = pair.sides[at]
        return np.lexsort((side.shape.name_ranks, side.classes, pull.round(7), groups[at]))

    orders = [sort(at, -side.shape.degrees.astype(float)) for at, side in enumerate(pair.sides)]
    for sweep in range(_SWEEPS):
        at = 1 - sweep % 2
        mass = (pair.mass.T if at else pair.mass)[:, orders[1 - at]]
        centres = ratio((mass * np.arange(mass.shape[1])).sum(axis=1), mass.sum(axis=1), otherwise=-1.0)
        orders[at] = sort(at, centres)
    return orders


def by_level(pair: Pair) -> list[Ints]:
    """Lowest trophic level first."""
    return _untangle(pair, [side.shape.levels for side in pair.sides])


def by_block(pair: Pair) -> list[Ints]:
    """Groups that share their partners, highest trophic level first, and then the unaligned species."""
    mass, size = pair.mass, len(pair.mass)
    # Traces of mass, which the proximal solver leaves everywhere, do not join blocks.
    strong = mass > 0.05 * np.minimum(mass.max(axis=1)[:, None], mass.max(axis=0))
    rows, columns = np.nonzero(strong)
    joins = coo_array((np.ones(len(rows)), (rows, columns + size)), shape=(sum(mass.shape),) * 2)
    count, block = connected_components(joins, directed=False)
    levels = np.concatenate([side.shape.levels for side in pair.sides])
    classes = np.concatenate([pair.sides[0].classes, pair.sides[1].classes + size])
    first_class = np.full(count, classes.max())
    np.minimum.at(first_class, block, classes)
    members = np.bincount(block)
    mean_level = (np.bincount(block, levels) / members).round(7)
    ranks = np.argsort(np.lexsort((first_class, -mean_level, members == 1))).astype(float)
    # Unaligned species of one class are blocks of their own, which must tie so that names order them.
    lowest = np.full(classes.max() + 1, np.inf)
    np.minimum.at(lowest, classes, ranks[block])
    return _untangle(pair, np.split(lowest[classes], [size]))
