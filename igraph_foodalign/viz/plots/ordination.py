"""The webs of a study as points. The Axes is in principal coordinates, so that users can add to it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from ...core.arrays import Floats, Ints, one_thread
from .. import labels
from .. import text as texts
from ..sheet import (
    BLUE,
    BODY,
    GREY,
    INK,
    PAGE,
    PALE,
    PLAIN,
    SMALL,
    TINY,
    Where,
    open_axes,
    settle,
    size_of,
    style,
)

_LEFT, _BELOW, _BEYOND = 48.0, 34.0, 16.0


@dataclass(frozen=True)
class Ordination:
    kept: Ints
    """The webs that are placed: none of them has a failed pair with another."""
    points: Floats
    shares: Floats
    """The share of the positive eigenvalues that each of the two axes holds."""


def ordinate(dissimilarity: Floats) -> Ordination:
    """Principal coordinates (Gower 1966). Webs with most failed pairs are left out until none remains."""
    dissimilarity = np.where(np.eye(len(dissimilarity), dtype=bool), 0.0, dissimilarity)
    kept = np.arange(len(dissimilarity))
    while (failed := np.isnan(dissimilarity[np.ix_(kept, kept)]).sum(axis=1)).any():
        kept = np.delete(kept, failed.argmax())
    squares = dissimilarity[np.ix_(kept, kept)] ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    with one_thread():
        values, vectors = np.linalg.eigh(-centred / 2)
    values = np.where(values > max(1e-10 * values.max(), 1e-20), values, 0.0)[::-1]
    points, shares = np.zeros((len(kept), 2)), np.zeros(2)
    for axis in np.flatnonzero(values[:2]):
        vector = vectors[:, -1 - axis]
        sign = np.sign(vector[np.abs(vector).round(9).argmax()])  # LAPACK's choice of sign is arbitrary
        points[:, axis], shares[axis] = sign * vector * np.sqrt(values[axis]), values[axis] / values.sum()
    return Ordination(kept, points, shares)


def draw(table: pd.DataFrame, where: Where) -> Axes:
    found = ordinate(table.to_numpy(dtype=float))
    points, names = found.points, table.index[found.kept]
    spans = np.ptp(points, axis=0)
    width = PAGE if len(points) > 6 else 380.0
    height = width * float(np.clip(spans[1] / (spans[0] or 1.0) + 0.08, 0.5, 0.8))
    ax = open_axes(where, (width, height))
    if not isinstance(where, Axes):
        inner = width - _LEFT - _BEYOND, height - _BELOW - _BEYOND
        ax.set_position((_LEFT / width, _BELOW / height, inner[0] / width, inner[1] / height))
    style(ax)
    for axis, number, share in ((ax.xaxis, 1, found.shares[0]), (ax.yaxis, 2, found.shares[1])):
        axis.set_label_text(f"Principal coordinate {number} ({share:.0%})", fontsize=BODY, color=INK, **PLAIN)
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    diameter = 5.0 if len(points) <= 40 else 3.5
    ax.scatter(
        points[:, 0], points[:, 1], diameter**2, color=BLUE, edgecolors="white", linewidths=0.3, zorder=3
    )

    for _ in range(2):  # the second time, a layout engine has made room for the ticks
        settle(ax)
        box = np.array(size_of(ax))
        unit = (spans / (box * ((0.68, 0.8) if len(points) <= 40 else 0.84))).max() or 1 / box[
            0
        ]  # one scale for both axes keeps distances true
        corner = (points.min(axis=0) + points.max(axis=0) - unit * box) / 2
        ax.set(xlim=(corner[0], corner[0] + unit * box[0]), ylim=(corner[1], corner[1] + unit * box[1]))

    size = BODY if len(points) <= 40 else TINY + 0.5
    shown = [texts.shorten(name, size, min(150.0, 0.4 * box[0])) for name in names]
    spots = (points - corner) / unit
    crowding = (np.linalg.norm(spots[:, None] - spots, axis=2) < 30).sum(axis=1)
    # Where all can have names the crowded choose first; where they cannot, the outliers matter most.
    for order in (np.argsort(-crowding, kind="stable"), np.argsort(crowding, kind="stable")):
        wanted = [(int(at), texts.width(shown[at], size), size * 1.15) for at in order]
        bounds = (2, 2, box[0] - 2, box[1] - 11)
        placed = labels.place(
            spots, np.full(len(spots), diameter / 2), wanted, bounds, reach=45 if len(points) <= 40 else 21
        )
        if len(placed) == len(points):
            break
    for label in placed:
        x, y = corner + unit * np.array([label.x, label.y])
        ax.text(x, y, shown[label.point], fontsize=size, color=INK, ha="center", va="center", **PLAIN)
    leaders = [
        [points[label.point], corner + unit * np.array(label.leader)] for label in placed if label.leader
    ]
    ax.add_collection(LineCollection(leaders, colors=PALE, linewidths=0.4), autolim=False)

    notes = [f"{len(placed)} of {len(points):,} named"] * (len(placed) < len(points))
    notes += [f"{len(table) - len(points)} left out for failed pairs"] * (len(points) < len(table))
    if notes:
        note = texts.shorten("Webs: " + "; ".join(notes), SMALL, box[0] - 4)
        ax.text(1, 1, note, transform=ax.transAxes, fontsize=SMALL, color=GREY, ha="right", va="top", **PLAIN)
    return ax
