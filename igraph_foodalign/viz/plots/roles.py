"""A species' role profile: a bar for each role, or each position of its side, over a drawing of its motif."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import groupby, permutations
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch, Rectangle

from ...builtin.profiles.bipartite_motifs import MOTIFS
from ...builtin.profiles.motifs import ROLES
from ...core.arrays import Floats
from .. import text as texts
from ..sheet import (
    BAND,
    BLUE,
    BODY,
    GREY,
    INK,
    MARGIN,
    PAGE,
    SMALL,
    TINY,
    VERMILION,
    Key,
    Sheet,
    Where,
    dot_key,
)

_PER_ROW = 15  # S1 to D2, and D3 to D8
_SCALES = "In each motif, rows stand below columns. The motifs of each size have a scale of their own."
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


def draw(roles: list[Role], counts: Mapping[str, int], title: str, where: Where) -> Axes:
    """Roles that have no count are left out."""
    roles = [role for role in roles if role.name in counts]
    rows, directed = (
        [roles[at : at + _PER_ROW] for at in range(0, len(roles), _PER_ROW)],
        roles[0].name in ROLES,
    )
    sheet = Sheet(where, (PAGE, 280.0 if directed else 60.0 + 105 * len(rows)))
    sheet.title(sheet.width / 2, title, sheet.width - 2 * MARGIN)
    arrow = Key("from resource to consumer", {"color": INK, "lw": 0.5, "marker": ">", "ms": 3})
    floor = sheet.footer(
        [dot_key("this species", VERMILION, VERMILION)] + [arrow] * directed, [_SCALES] * (not directed)
    )
    left, top = MARGIN + 13, sheet.height - MARGIN - 13
    label = texts.shorten(f"Times in each {'role' if directed else 'position'}", BODY, top - floor)
    sheet.text(MARGIN + 4, (floor + top) / 2, label, BODY, ha="center", rotation=90)
    pitch = (sheet.width - MARGIN - left) / _PER_ROW
    glyph = min(0.6 * pitch, 0.2 * (top - floor) / len(rows))
    shown = {role.name: _brief(counts[role.name]) for role in roles}
    size = min(SMALL, *(SMALL * (pitch - 1) / texts.width(count, SMALL) for count in shown.values()))
    full_names = max(texts.width(name, TINY + 0.5) for name in shown) < pitch
    heights = {}
    for _, group in groupby(roles, key=lambda role: len(role.corners)):
        same_size = {role.name: counts[role.name] for role in group}
        heights |= {name: count / max(1, *same_size.values()) for name, count in same_size.items()}
    peaks = [max(heights[role.name] for role in row) for row in rows]
    scale = max(top - floor - len(rows) * (glyph + 37), 1.0) / max(sum(peaks), 1)  # one scale for all rows
    for row, peak in zip(rows[::-1], peaks[::-1], strict=True):
        base, x = floor + glyph + 21, left
        for motif, group in groupby(row, key=lambda role: role.motif):
            start = x
            for role in group:
                middle, high = x + pitch / 2, scale * heights[role.name]
                bar = Rectangle(
                    (x + 0.2 * pitch, base), 0.6 * pitch, high, facecolor=BLUE, lw=0, label=role.name
                )
                sheet.ax.add_artist(bar)
                sheet.text(
                    middle,
                    base + high + 1,
                    shown[role.name],
                    size,
                    ha="center",
                    va="bottom",
                    color=INK if high else GREY,
                )
                _glyph(sheet, role, middle - glyph / 2, floor + 15, glyph, directed)
                if full_names:
                    sheet.text(middle, floor + 5.5, role.name, TINY + 0.5, ha="center")
                x += pitch
            box = Rectangle((start + 1, floor), x - start - 2, base - floor, facecolor=BAND, lw=0, zorder=0)
            sheet.ax.add_artist(box)
            sheet.ax.plot([start + 1, x - 1], [base, base], color=GREY, linewidth=0.6, solid_capstyle="butt")
            if not full_names:
                sheet.text((start + x) / 2, floor + 5.5, motif, min(SMALL, 0.6 * pitch), ha="center")
        floor = base + scale * peak + 16
    return sheet.ax


def _brief(count: int) -> str:
    return f"{count:,}" if count < 1e6 else f"{count:.1e}".replace("e+0", "e").replace("e+", "e")


def _glyph(sheet: Sheet, role: Role, left: float, bottom: float, side: float, directed: bool) -> None:
    points, diameter = role.corners * side + (left, bottom), side / 4.2
    if not directed:
        sheet.add(LineCollection(list(points[role.links, :]), colors=INK, linewidths=side / 40))
    for resource, consumer in role.links * directed:
        mutual = (consumer, resource) in role.links
        if not mutual or resource < consumer:
            arrow = FancyArrowPatch(
                tuple(points[resource]),
                tuple(points[consumer]),
                arrowstyle="<|-|>" if mutual else "-|>",
                mutation_scale=side / 3.4,
                shrinkA=diameter / 2,
                shrinkB=diameter / 2,
                linewidth=side / 40,
                color=INK,
            )
            sheet.ax.add_artist(arrow)
    faces = [VERMILION if at == role.focal else "white" for at in range(len(points))]
    edges = [VERMILION if at == role.focal else INK for at in range(len(points))]
    sheet.ax.scatter(
        points[:, 0], points[:, 1], diameter**2, faces, edgecolors=edges, linewidths=side / 40, zorder=3
    )
