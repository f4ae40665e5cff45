"""A species' role profile: one bar for each of the 30 roles, over a drawing of its motif."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import groupby, permutations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle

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


def draw(counts: Mapping[str, int], title: str, where: Where) -> Axes:
    sheet = Sheet(where, (PAGE, 280.0))
    sheet.title(sheet.width / 2, title, sheet.width - 2 * MARGIN)
    keys = [
        dot_key("this species", VERMILION, VERMILION),
        Key("from resource to consumer", {"color": INK, "lw": 0.5, "marker": ">", "ms": 3}),
    ]
    floor = sheet.footer(keys)
    left, top = MARGIN + 13, sheet.height - MARGIN - 13
    label = texts.shorten("Times in each role", BODY, top - floor)
    sheet.text(MARGIN + 4, (floor + top) / 2, label, BODY, ha="center", rotation=90)
    pitch = (sheet.width - MARGIN - left) / _PER_ROW
    glyph = min(0.6 * pitch, 0.1 * (top - floor))
    size = min(SMALL, *(SMALL * (pitch - 1) / texts.width(f"{count:,}", SMALL) for count in counts.values()))
    full_names = texts.width("D1_1_2", TINY + 0.5) < pitch
    rows = list(ROLES)[_PER_ROW:], list(ROLES)[:_PER_ROW]
    peaks = [max(counts[role] for role in row) for row in rows]
    scale = max(top - floor - 2 * (glyph + 37), 1.0) / max(sum(peaks), 1)  # one scale for both rows
    for row, peak in zip(rows, peaks, strict=True):
        base, x = floor + glyph + 21, left
        for motif, group in groupby(row, key=lambda role: role[:2]):
            start = x
            for role in group:
                _bar(sheet, role, counts[role], x + pitch / 2, base, 0.6 * pitch, scale, size)
                _glyph(sheet, role, x + (pitch - glyph) / 2, floor + 15, glyph)
                if full_names:
                    sheet.text(x + pitch / 2, floor + 5.5, role, TINY + 0.5, ha="center")
                x += pitch
            box = Rectangle((start + 1, floor), x - start - 2, base - floor, facecolor=BAND, lw=0, zorder=0)
            sheet.ax.add_patch(box)
            sheet.ax.plot([start + 1, x - 1], [base, base], color=GREY, linewidth=0.6, solid_capstyle="butt")
            if not full_names:
                sheet.text((start + x) / 2, floor + 5.5, motif, min(SMALL, 0.6 * pitch), ha="center")
        floor = base + scale * peak + 16
    return sheet.ax


def _bar(
    sheet: Sheet, role: str, count: int, x: float, y: float, width: float, scale: float, size: float
) -> None:
    sheet.ax.add_patch(Rectangle((x - width / 2, y), width, scale * count, facecolor=BLUE, lw=0, label=role))
    sheet.text(
        x, y + scale * count + 1, f"{count:,}", size, ha="center", va="bottom", color=INK if count else GREY
    )


def _glyph(sheet: Sheet, role: str, left: float, bottom: float, side: float) -> None:
    corners, links, focal = motif_of(role)
    points, diameter = corners * side + (left, bottom), side / 4.2
    for resource, consumer in links:
        mutual = (consumer, resource) in links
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
            sheet.ax.add_patch(arrow)
    faces = [VERMILION if at == focal else "white" for at in range(3)]
    edges = [VERMILION if at == focal else INK for at in range(3)]
    sheet.ax.scatter(
        points[:, 0], points[:, 1], diameter**2, faces, edgecolors=edges, linewidths=side / 40, zorder=3
    )
