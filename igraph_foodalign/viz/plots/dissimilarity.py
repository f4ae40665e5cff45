"""The web × web dissimilarity, under the tree that orders it."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize, PowerNorm
from matplotlib.ticker import MaxNLocator
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.spatial.distance import squareform

from ...core.arrays import Floats, Ints
from .. import grid, labels
from ..sheet import INK, MARGIN, Key, Sheet, Where

_SCALE, _TREE = 36.0, 50.0


def draw(table: pd.DataFrame, where: Where) -> Axes:
    values, count = table.to_numpy(dtype=float), len(table)
    tree = _cluster(values)
    order = leaves_list(tree)
    names = [str(name) for name in table.index[order]]
    cells = np.ma.masked_array(values[np.ix_(order, order)], np.eye(count, dtype=bool))
    failed = np.argwhere(np.isnan(cells.filled(0.0)))
    cell = grid.cell_for(count)
    side, room = max(cell * count, 130.0), grid.room_for(names, cell)
    footer = 20.0 * (len(failed) > 0 or count > labels.MOST_ROWS)
    across = 2 * MARGIN + 6 + room + side
    sheet = Sheet(where, (across, across + _SCALE + max(_TREE, 0.1 * side) + footer))
    if isinstance(where, Axes):
        shorter = min(sheet.width, sheet.height - _SCALE)
        room = grid.room_for(names, 0.7 * shorter / count, 0.3 * shorter)
        side = min(sheet.width - 2 * MARGIN - 6, 0.88 * (sheet.height - _SCALE - 20) - MARGIN) - room
    size = labels.font_for(side / count)
    notes = [] if side / count >= labels.TIGHTEST - 0.1 else [f"Not all {count:,} webs are named."]
    cross = Key("failed pair", {"linestyle": "", "marker": "x", "color": INK, "ms": 4, "mew": 0.6})
    floor = sheet.footer([cross] * (len(failed) > 0), notes) - 4
    side = max(min(side, sheet.height - floor - _SCALE - room - MARGIN - 8), 5.0)
    left, bottom = (sheet.width - side + room - 6) / 2, floor + _SCALE + room

    length = min(max(side, 70.0), 150.0)
    norm, ticks = _scale(np.ma.masked_invalid(cells).compressed(), 4 if length > 100 else 2)
    panel = sheet.panel(left, bottom, side, side)
    image = grid.show(panel, cells, colormaps["viridis"].with_extremes(bad="white"), norm)
    area = min(0.6 * side / count, 6) ** 2
    panel.scatter(failed[:, 0], failed[:, 1], area, INK, marker="x", linewidths=0.6)
    top = bottom + side
    for start, end, edge, below in ((top, bottom, left, False), (left, left + side, bottom, True)):
        grid.name_cells(
            sheet, names, range(count), start=start, end=end, edge=edge, room=room, size=size, below=below
        )
    _tree(sheet, tree, order, left, top + 2, side, min(sheet.height - MARGIN - top - 2, 0.3 * side + 10))

    sheet.colour_bar(image, "Dissimilarity", ticks, left + (side - length) / 2, floor, length)
    return sheet.ax


def _cluster(dissimilarity: Floats) -> Floats:
    """Average linkage. For this purpose alone, a failed pair counts as the most dissimilar."""
    pairs = squareform(dissimilarity, checks=False)
    known = pairs[np.isfinite(pairs)]
    filled = np.where(np.isfinite(pairs), pairs, known.max() if len(known) else 1.0)
    return linkage(filled - min(filled.min(), 0.0), "average", optimal_ordering=len(dissimilarity) <= 500)


def _scale(values: Floats, bins: int) -> tuple[Normalize, list[float]]:
    """Colours and their ticks. A square root keeps a few odd webs from leaving all others one colour."""
    low, high = float(values.min()), float(values.max())
    if high - low < 1e-4:
        low, high = min(low, 0.0), max(high, 1.0)
    skewed = len(values) > 20 and np.median(values) < low + 0.25 * (high - low)
    norm = PowerNorm(0.5, low, high) if skewed else Normalize(low, high)
    ticks = np.asarray(MaxNLocator(bins, steps=[1, 2, 5, 10]).tick_values(low, high))
    if skewed:
        ticks = np.concatenate([ticks, np.round(low + (high - low) * np.array([0.06, 0.25]), 3)])
    ticks = ticks[(low <= ticks) & (ticks <= high)]
    return norm, sorted(ticks[labels.thin(np.asarray(norm(ticks)), 0.8 / bins, range(len(ticks)))].tolist())


def _tree(
    sheet: Sheet, tree: Floats, order: Ints, left: float, bottom: float, width: float, height: float
) -> None:
    x = (left + width * (np.argsort(order) + 0.5) / len(order)).tolist()
    y = [bottom] * len(order) + (bottom + height * tree[:, 2] / (tree[:, 2].max() or 1.0)).tolist()
    forks = []
    for a, b in tree[:, :2].astype(int):
        forks.append([(x[a], y[a]), (x[a], y[len(x)]), (x[b], y[len(x)]), (x[b], y[b])])
        x.append((x[a] + x[b]) / 2)
    sheet.add(LineCollection(forks, colors=INK, linewidths=0.5))
