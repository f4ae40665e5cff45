"""Gather the species of two aligned webs into a few groups of like species, tier by trophic tier."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints
from ..pair import Pair, Side
from ..subjects import Shape

TOP_TIER = 5
"""It holds all the levels from this one up."""
_MOST = 4  # groups in a tier
_FEWEST = 3  # species a group, on average, in the web that has fewer in the tier


@dataclass(frozen=True, eq=False)
class Group:
    tier: int
    species: Ints
    """Its vertices, best connected first."""
    aligned: bool
    """False for the species of a tier that are mostly unaligned."""


def tiers_of(shape: Shape) -> Ints:
    return np.minimum(shape.levels.astype(np.int64), TOP_TIER)


def grouped(pair: Pair, most: int) -> list[list[Group]]:
    """Each web's groups, from the bottom up: about `most`, and one for the unaligned species of each tier.

    A tier is divided no more finely than both webs resolve it, so 31 algae stay together opposite 4 sources.
    """
    counts = np.array(
        [
            np.bincount(tiers_of(side.shape)[side.unaligned <= 0.5], minlength=TOP_TIER + 1)
            for side in pair.sides
        ]
    )
    parts, fewer = counts.max(axis=0).clip(0, 1), counts.min(axis=0)
    while parts.sum() < most and (divisible := (fewer >= _FEWEST * (parts + 1)) & (parts < _MOST)).any():
        parts[(divisible * np.sqrt(fewer) / (parts + 1)).argmax()] += 1
    return [_groups(side, parts) for side in pair.sides]


def _groups(side: Side, parts: Ints) -> list[Group]:
    shape, order = side.shape, side.shape.by_degree()
    consumers, resources = (
        np.sqrt(np.bincount(end, minlength=len(shape)) / len(shape)) for end in shape.links.T
    )
    places = np.column_stack([np.log2(shape.levels), resources, -consumers])
    groups = []
    for tier in np.unique(tiers_of(shape)).tolist():
        inside = order[tiers_of(shape)[order] == tier]
        left = side.unaligned[inside] > 0.5
        if left.any():
            groups.append(Group(tier, inside[left], aligned=False))
        if not left.all():
            labels = _clusters(places[inside[~left]], int(parts[tier]))
            alike = [inside[~left][labels == label] for label in np.unique(labels)]
            alike.sort(key=lambda species: places[species].mean(axis=0).sum())
            groups += [Group(tier, species, aligned=True) for species in alike]
    return groups


def _clusters(points: Floats, most: int) -> Ints:
    """Ward's clusters. The points are sorted first, so that the order of species breaks no tie."""
    from scipy.cluster.hierarchy import fcluster, linkage

    labels, order = np.zeros(len(points), dtype=np.int64), np.lexsort(points.T)
    if (most := min(most, len(np.unique(points, axis=0)))) > 1:
        labels[order] = fcluster(linkage(points[order], "ward"), most, "maxclust")
    return labels
