"""Trophic levels."""

from __future__ import annotations

import igraph
import numpy as np

from .arrays import Floats, one_thread, ratio

_MANY = 2000  # species


def trophic_levels(links: np.ndarray) -> tuple[Floats, bool]:
    """Prey-averaged levels of a resource × consumer matrix: 1 if basal, else 1 more than the mean resource.

    A loop that nothing feeds has no such levels, so its species with the fewest resources, and of those
    the most consumers, are taken as basal. The flag says whether that happened.
    """
    diet = np.array(links, dtype=float).T
    starved = _without_food(diet)
    if len(starved):
        resources, consumers, ends = (
            diet.sum(axis=1),
            diet.sum(axis=0),
            np.argwhere(links[np.ix_(starved, starved)]),
        )
        loop = np.array(
            igraph.Graph(len(starved), ends.tolist(), directed=True).components("strong").membership
        )
        source, target = loop[ends].T
        rank = (resources * (consumers.max() + 1) - consumers)[starved]
        for each in np.setdiff1d(loop, target[source != target]):
            diet[starved[(loop == each) & (rank == rank[loop == each].min())]] = 0.0
    with one_thread():
        levels = _solve(np.eye(len(diet)) - ratio(diet, diet.sum(axis=1)[:, None]))
    return levels.round(6).astype(float), bool(len(starved))


def _without_food(diet: Floats) -> np.ndarray:
    """The species that no chain of links joins to a basal species."""
    eaten_by = diet.T != 0
    fed = newly_fed = ~eaten_by.any(axis=0)
    while newly_fed.any():
        newly_fed = eaten_by[newly_fed].any(axis=0) & ~fed
        fed = fed | newly_fed
    return np.flatnonzero(~fed)


def _solve(system: Floats) -> Floats:
    """The levels of a large web are found sooner by iteration, which seldom needs many steps."""
    ones = np.ones(len(system))
    if len(system) > _MANY:
        from scipy.sparse.linalg import gmres

        levels, failed = gmres(system, ones, rtol=1e-13, restart=60, maxiter=2)
        if not failed:
            return np.asarray(levels)
    return np.linalg.solve(system, ones).astype(float)
