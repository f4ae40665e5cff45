"""The orders in which species enter a backbone."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Ints
from .scores import Scores
from .ties import at_least, levels

RANKINGS = ("link_support", "role_similarity", "entropy", "forward")


@dataclass(frozen=True, eq=False)
class Ranking:
    order: Ints
    """Vertices, best first."""
    rivals: list[Ints]
    """For each place, the species that had as good a claim to it."""

    def tied(self, k: int) -> list[int]:
        """The species, on both sides of the cut after k, between which only the tie-break decided."""
        inside = set(self.order[:k].tolist())
        groups = [set(rivals.tolist()) for rivals in self.rivals[:k]]
        return list(set().union(*(group for group in groups if not group <= inside)))


def mostly_aligned(scores: Scores) -> np.ndarray:
    return ~at_least(scores.unaligned, 0.5) & ~np.isnan(scores.entropy)


def rank(scores: Scores, links: Ints, tie_break: Ints, rank_by: str, k: int) -> Ranking:
    """The best k species of a web, or all if it has fewer. `tie_break` is each one's place among equals."""
    k = min(k, len(tie_break))
    if rank_by == "forward":
        return _forward(scores, links, tie_break, k)
    if rank_by == "entropy":
        others = len(tie_break) + 1 + levels(scores.unaligned)
        level = np.where(mostly_aligned(scores), levels(1.0 + scores.entropy), others)
    else:
        level = levels(-getattr(scores, rank_by))
    order = np.lexsort((tie_break, level))[:k]
    return Ranking(order, [np.flatnonzero(level == level[vertex]) for vertex in order])


def _forward(scores: Scores, links: Ints, tie_break: Ints, k: int) -> Ranking:
    """Start at the best-supported link, and keep adding the species whose links bring the most support.

    Among species that bring the same, the one with more support in the whole web goes first.
    """
    size = len(tie_break)
    overall, support = levels(-scores.link_support), np.nan_to_num(scores.support)
    order: list[int] = []
    rivals: list[Ints] = []
    if len(links):
        level = levels(-support)
        best = links[level == level.min()]
        ends = levels(-scores.link_support[best].sum(axis=1))
        best = best[ends == ends.min()]
        first = best[np.lexsort(tie_break[best].T[::-1])[0]]
        order = sorted(first.tolist(), key=lambda vertex: (overall[vertex], tie_break[vertex]))
        rivals = [np.unique(best)] * 2
    gain, outside = np.zeros(size), np.ones(size, dtype=bool)
    for place in range(k):
        if place == len(order):
            candidates = np.flatnonzero(outside)
            level = levels(-gain[candidates]) * (size + 1) + overall[candidates]
            rivals.append(candidates[level == level.min()])
            order.append(int(rivals[-1][tie_break[rivals[-1]].argmin()]))
        outside[order[place]] = False
        for end in (0, 1):
            touching = links[:, end] == order[place]
            gain[links[touching, 1 - end]] += support[touching]
    return Ranking(np.array(order[:k], dtype=np.int64), rivals)
