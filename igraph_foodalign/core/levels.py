"""Trophic levels."""

from __future__ import annotations

import igraph
import numpy as np

from .arrays import Floats, one_thread, ratio


def trophic_levels(links: np.ndarray) -> tuple[Floats, bool]:
    """Prey-averaged levels of a resource × consumer matrix: 1 if basal, else 1 more than the mean resource.

    A loop that nothing feeds has no such levels, so its species with the fewest resources, and of those
    the most consumers, are taken as basal. The flag says whether that happened.
    """
    size, diet, ends = len(links), links.T.astype(float), np.argwhere(links)
    resources, consumers = diet.sum(axis=1), diet.sum(axis=0)
    loop = np.array(igraph.Graph(size, ends.tolist(), directed=True).components("strong").membership)
    source, target = loop[ends].T
    unfed = np.setdiff1d(loop[resources > 0], target[source != target])
    for each in unfed:
        rank = np.where(loop == each, resources * (consumers.max() + 1) - consumers, np.inf)
        diet[rank == rank.min()] = 0.0
    with one_thread():
        levels = np.linalg.solve(np.eye(size) - ratio(diet, diet.sum(axis=1)[:, None]), np.ones(size))
    return levels.round(6).astype(float), bool(len(unfed))
