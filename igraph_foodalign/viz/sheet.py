"""A sheet: an Axes measured in points, within which a plot lays out all its parts.

Nothing is drawn outside the Axes, so a plot cannot be clipped by its figure or run into its neighbours.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import Collection
from matplotlib.colorbar import Colorbar
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter

from ..errors import FoodAlignError
from . import text as texts

# Okabe and Ito's colours, which readers with any kind of colour blindness can tell apart.
BLUE, ORANGE, VERMILION = "#0072B2", "#E69F00", "#D55E00"
INK, GREY, PALE, BAND = "#1A1A1A", "#666666", "#B4B4B4", "#F3F3F3"

TITLE, BODY, SMALL, TINY = 9.0, 8.0, 7.0, 5.5
PAGE = 510.0
"""The width of a journal's page, 180 mm."""
MARGIN = 5.0
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
"""Keeps matplotlib from reading `$x_1$` as a formula."""

Where: TypeAlias = Axes | Callable[..., Figure]
"""The Axes to draw in, or what makes a figure of the size that the plot asks for."""

_MOST_VECTORS = 3000
_SMALLEST = (170, 130)


def open_axes(where: Where, size: tuple[float, float]) -> Axes:
    """The user's Axes, or one that fills a new figure of `size` points."""
    if not isinstance(where, Axes):
        inches = size[0] / 72, size[1] / 72
        return where(figsize=inches, layout="none", facecolor="white").add_axes((0, 0, 1, 1))
    require_size(where, _SMALLEST)
    return where


def require_size(where: Where, smallest: tuple[float, float]) -> None:
    """Refuse a user's Axes that is smaller than this."""
    if not isinstance(where, Axes):
        return
    settle(where)
    if any(has < needs for has, needs in zip(size_of(where), smallest, strict=True)):
        has, needs = (f"{w / 72:.1f} × {h / 72:.1f}" for w, h in (size_of(where), smallest))
        raise FoodAlignError(
            f"ax is {has} inches, and the plot needs at least {needs}. Enlarge the figure, or leave ax out."
        )


def figure_of(ax: Axes) -> Figure:
    """The whole figure, also of an Axes in a subfigure."""
    figure: Any = ax.figure
    return figure.figure


def settle(ax: Axes) -> None:
    """Let the figure's layout engine place the Axes, so that its size is known."""
    if engine := figure_of(ax).get_layout_engine():
        engine.execute(figure_of(ax))


def size_of(ax: Axes) -> tuple[float, float]:
    scale = 72 / figure_of(ax).dpi
    return ax.bbox.width * scale, ax.bbox.height * scale


def style(ax: Axes) -> None:
    """Thin axes on the left and below."""
    ax.set_facecolor("none")
    ax.grid(False)
    ax.minorticks_off()
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[:].set(linewidth=0.6, color=GREY)
    ax.tick_params(labelsize=SMALL, length=2.5, width=0.6, pad=2, color=GREY, labelcolor=INK)
    ax.tick_params(direction="out", top=False, right=False)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))


def number(value: float) -> str:
    return f"{round(value, 12) + 0.0:.6g}".replace("-", "−")


@dataclass(frozen=True)
class Key:
    """One entry of a legend: its words, and the style of its line or marker."""

    label: str
    look: dict[str, Any]


def line_key(label: str, color: str, linewidth: float, **look: Any) -> Key:
    return Key(label, {"color": color, "linewidth": linewidth, "solid_capstyle": "butt", **look})


def dot_key(label: str, face: str, edge: str, size: float = 4.5) -> Key:
    return Key(label, {"linestyle": "", "marker": "o", "ms": size, "mfc": face, "mec": edge, "mew": 0.7})


class Sheet:
    def __init__(self, where: Where, size: tuple[float, float]) -> None:
        self.ax = open_axes(where, size)
        self.ax.set_axis_off()
        settle(self.ax)
        self.width, self.height = size_of(self.ax)
        self.ax.set(xlim=(0, self.width), ylim=(0, self.height), autoscale_on=False)

    def text(self, x: float, y: float, text: str, size: float = SMALL, **look: Any) -> Text:
        look = {"color": INK, "ha": "left", "va": "center", **PLAIN, **look}
        return self.ax.text(x, y, text, fontsize=size, **look)

    def title(self, x: float, name: object, room: float, ha: str = "center") -> None:
        """A bold line along the top."""
        title = texts.shorten(name, TITLE, room, bold=True)
        self.text(x, self.height - MARGIN, title, TITLE, ha=ha, va="top", weight="bold")

    def add(self, collection: Collection) -> None:
        """Add lines. Thousands of them go into SVG and PDF as an image, which keeps the file small."""
        collection.set_rasterized(len(collection.get_paths()) > _MOST_VECTORS)
        self.ax.add_collection(collection, autolim=False)

    def panel(self, left: float, bottom: float, width: float, height: float) -> Axes:
        box = left, bottom, max(width, 1.0), max(height, 1.0)
        panel = self.ax.inset_axes(box, transform=self.ax.transData)
        style(panel)
        return panel

    def colour_bar(
        self,
        image: ScalarMappable,
        label: str,
        ticks: Sequence[float],
        left: float,
        bottom: float,
        width: float,
    ) -> None:
        """A bar 6 points high, under its label and over its ticks: 30 points in all."""
        panel = self.panel(left, bottom + 13, width, 6)
        bar = Colorbar(panel, image, orientation="horizontal", ticks=ticks)
        bar.formatter = FuncFormatter(lambda value, _: number(value))
        panel.spines[:].set(linewidth=0.4, color=GREY)
        self.text(left + width / 2, bottom + 21, label, ha="center", va="bottom")

    def footer(self, keys: Sequence[Key], notes: Sequence[str] = ()) -> float:
        """Write a legend and notes along the bottom. Returns the height that they take."""
        room, sample, pitch = self.width - 2 * MARGIN, 14.0, SMALL * 1.5
        rows: list[list[tuple[float, Key]]] = []
        x = room
        for key in keys:
            needs = sample + 3 + texts.width(key.label, SMALL)
            if x + needs > room:
                rows.append([])
                x = 0.0
            rows[-1].append((MARGIN + x, key))
            x += needs + 7
        lines = texts.wrap(" ".join(notes), SMALL, 0.94 * room)  # hinting widens text on a coarse screen
        height = MARGIN + pitch * (len(rows) + len(lines))
        y = height - pitch / 2
        for row in rows:
            for x, key in row:
                self.ax.plot([x, x + sample / 2, x + sample], [y] * 3, markevery=[1], **key.look)
                self.text(x + sample + 3, y, texts.shorten(key.label, SMALL, room - sample - 3))
            y -= pitch
        for line in lines:
            self.text(MARGIN, y, line, color=GREY)
            y -= pitch
        return height + 4
