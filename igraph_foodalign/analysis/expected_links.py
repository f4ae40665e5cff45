"""The link probabilities that a web's degrees alone imply.

Eᵤᵥ = xᵤyᵥ / (1 + xᵤyᵥ) for u ≠ v, with x and y such that each species expects its real numbers of consumers
and resources. Degrees can leave no choice: a plant eats nothing, a predator may eat everything, and nothing
is linked within one side of a two-sided web. There x or y would be 0 or infinite, and a fit would never end.
So those pairs are found first and keep their 0 or 1, and the rest has a finite solution.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats
from ..core.classes import Classes

_TOLERANCE = 1e-10  # in the logarithms of x and y
_MOST_SWEEPS = 2000  # real webs take 10 to 70


def expected_links(classes: Classes) -> Floats:
    """The counterpart of `classes.links`: the expected share of links from each class to each class."""
    pairs = np.outer(classes.sizes, classes.sizes)
    possible, links = pairs - np.diag(classes.sizes), np.rint(classes.links * pairs)
    free = _free(links > 0, links < possible)
    return np.where(free, _fitted(links * free, possible * free), links) / pairs


def _free(linked: NDArray[np.bool_], unlinked: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The pairs on a cycle of links and gaps in turn. Only along those can links move and degrees stay."""
    from scipy.sparse import csgraph, csr_array

    none = np.zeros_like(linked)
    moves = np.vstack([np.hstack([none, unlinked]), np.hstack([linked.T, none])])
    part = csgraph.connected_components(csr_array(moves), connection="strong")[1]
    return part[: len(linked), None] == part[len(linked) :]


def _fitted(links: Floats, possible: Floats) -> Floats:
    """Newton steps in log x and log y in turn. One of at most 1 always raises the likelihood."""
    odds, degrees = np.ones(links.shape), [links.sum(axis, keepdims=True) for axis in (0, 1)]
    for _ in range(_MOST_SWEEPS):
        for axis in (0, 1):
            expected = possible * odds / (absent := 1.0 + odds)
            slope = (expected / absent).sum(axis, keepdims=True) + 1e-300
            step = (degrees[axis] - expected.sum(axis, keepdims=True)) / slope
            odds *= np.exp(step / np.maximum(size := np.abs(step), 1.0))
        if size.max() < _TOLERANCE and np.allclose(expected.sum(0), degrees[0], rtol=1e-8, atol=0):
            break
    return possible * odds / (1.0 + odds)
