"""A species' role profile: a bar for each role, or each position of its side, over a drawing of its motif."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import groupby

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch, Rectangle

from ...builtin.profiles.motifs import ROLES
from .. import text as texts
from ..layout.motifs import Role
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


def draw(roles: list[Role], counts: Mapping[str, int], title: str, where: Where) -> Axes:
    """Roles that have no count are left out."""
    roles = [role for role in roles if role.name in counts]
    rows = [roles[at : at + _PER_ROW] for at in range(0, len(roles), _PER_ROW)]
    directed = roles[0].name in ROLES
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
    heights: dict[str, float] = {}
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
