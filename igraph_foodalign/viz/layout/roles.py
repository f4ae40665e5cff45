"""Where the roles of a consensus stand from left to right. Their heights are given. Lengths are in points."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Floats, Ints


def spread(y: Floats, radii: Floats, reach: Floats, links: Ints, weights: Floats, width: float) -> Floats:
    """Move one role at a time to its best place: clear of other roles and of links, and else near the middle.

    `reach` is half the width of each role with its label, which stands just over or under it.
    """
    count, random = len(y), np.random.RandomState(0)
    tall = np.abs(y[:, None] - y) < radii[:, None] + radii + 16
    touching = (links[:, :, None] == np.arange(count)).any(axis=1)

    def cost(x: Floats) -> Floats:
        """Of each of some layouts, one a row."""
        apart = np.abs(x[:, :, None] - x[:, None])
        discs = np.hypot(apart, y[:, None] - y) < radii[:, None] + radii + 6
        labels = tall * np.clip(1 - apart / (reach[:, None] + reach + 6), 0, None) ** 0.3
        points = x + 1j * y
        start, way = points[:, links[:, 0], None], np.diff(points[:, links]) + 1e-9
        gap = np.abs(points[:, None] - start - np.clip(((points[:, None] - start) / way).real, 0, 1) * way)
        crossed = weights[:, None] * ~touching * np.clip(1 - gap / (radii + 22), 0, None)
        short = weights * np.clip(1 - (np.abs(way[:, :, 0]) - radii[links].sum(axis=1)) / 70, 0, None)
        central = ((x / width - 0.5) ** 2).sum(axis=1)
        covered = (30 * discs + 2 * labels).sum(axis=(1, 2))
        return covered + 3 * crossed.sum(axis=(1, 2)) + 2 * short.sum(axis=1) + central

    edge, ends = np.minimum(reach, width / 2), []
    for _ in range(max(60 // count, 1) if count <= 12 else 1):
        x = random.uniform(edge, width - edge)
        for role in np.tile(np.arange(count), 3):
            trials = np.tile(x, (18, 1))
            trials[1:, role] = np.linspace(edge[role], width - edge[role], 17)
            x = trials[cost(trials).argmin()]
        ends.append(x)
    return ends[int(cost(np.array(ends)).argmin())]
