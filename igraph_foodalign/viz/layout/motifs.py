"""Where the species of a motif stand in its small drawing."""

from __future__ import annotations

from itertools import permutations
from typing import NamedTuple

import numpy as np

from ...builtin.profiles.bipartite_motifs import MOTIFS
from ...builtin.profiles.motifs import ROLES
from ...core.arrays import Floats

_PEAK = np.array([(0, 0), (1, 0), (0.5, 1)])
_VALLEY = np.array([(0.5, 0), (0, 1), (1, 1)])
_STAIRS = np.array([(0.1, 0), (1, 0.5), (0.1, 1)])


def motif_of(role: str) -> tuple[Floats, list[tuple[int, int]], int]:
    """A role's motif: where its species stand in a unit square, its links, and which species has the role.

    Consumers stand above their resources where they can, and all roles of a motif get the same drawing.
    """
    links = []
    for letter, (first, second) in zip(ROLES[role], ((0, 1), (1, 2), (0, 2)), strict=True):
        links += [(first, second)] * (letter in "om") + [(second, first)] * (letter in "im")
    height = [sum((consumer == at) - (resource == at) for resource, consumer in links) for at in range(3)]

    def renumbered(order: tuple[int, ...]) -> list[tuple[int, int]]:
        return sorted((order.index(resource), order.index(consumer)) for resource, consumer in links)

    order = min(permutations(range(3)), key=lambda order: ([height[at] for at in order], renumbered(order)))
    low, middle, high = sorted(height)
    corners = _PEAK if low == middle else _VALLEY if middle == high else _STAIRS
    return corners, renumbered(order), order.index(0)


class Role(NamedTuple):
    """A motif in a unit square, with the `focal` species in this role."""

    name: str
    motif: str
    corners: Floats
    links: list[tuple[int, int]]
    focal: int


def three_species_roles() -> list[Role]:
    return [Role(role, role[:2], *motif_of(role)) for role in ROLES]


def positions(side: int) -> list[Role]:
    """The positions of the rows (0) or the columns (1) of two-sided webs. Rows stand below columns."""
    found = []
    for number, (matrix, rows, columns) in enumerate(MOTIFS, 1):
        x = np.concatenate([0.5 + (np.arange(n) - (n - 1) / 2) / max(n - 1, 1.6) for n in matrix.shape])
        corners = np.column_stack([x, np.repeat([0, 1], matrix.shape)])
        links = [(row, len(rows) + column) for row, column in np.argwhere(matrix).tolist()]
        for position in sorted(set(columns if side else rows)):
            found.append(Role(f"np{position}", str(number), corners, links, (rows + columns).index(position)))
    return found
