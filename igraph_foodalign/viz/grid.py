"""What heatmaps share: a grid of cells with names on its left and below."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection, QuadMesh
from matplotlib.colors import Colormap, Normalize
from matplotlib.image import AxesImage

from . import labels
from . import text as texts
from .sheet import GREY, Sheet

LONGEST = 150.0
"""The most room, in points, that a name gets."""


def cell_for(count: int) -> float:
    """The side of a cell in a figure that sizes itself."""
    return (
        float(np.clip(330 / count, labels.TIGHTEST + 0.1, 36.0)) if count <= labels.MOST_ROWS else 450 / count
    )


def room_for(names: Iterable[str], pitch: float, most: float = LONGEST) -> float:
    """The room that names take beside cells of `pitch`."""
    size = labels.font_for(pitch)
    return min(most, max(texts.width(texts.clean(name)[:400], size) for name in names) + 5.5)


def name_cells(
    sheet: Sheet,
    names: Sequence[str],
    priority: Iterable[int],
    *,
    start: float,
    end: float,
    edge: float,
    room: float,
    size: float,
    below: bool,
) -> tuple[int, float]:
    """Name the cells from `start` to `end`, outside the grid's `edge`. Returns how many, and the room used."""
    centres = start + (end - start) * (np.arange(len(names)) + 0.5) / len(names)
    chosen = labels.thin(centres, size * texts.LINE, priority)
    ticks, used = [], 0.0
    for at in chosen:
        name = texts.shorten(names[at], size, room - 4.5)
        used = max(used, texts.width(name, size) + 4.5)
        if below:
            sheet.text(centres[at], edge - 4, name, size, ha="right", rotation=90, rotation_mode="anchor")
            ticks.append([(centres[at], edge - 2.5), (centres[at], edge)])
        else:
            sheet.text(edge - 4, centres[at], name, size, ha="right")
            ticks.append([(edge - 2.5, centres[at]), (edge, centres[at])])
    sheet.add(LineCollection(ticks, colors=GREY, linewidths=0.4))
    return len(chosen), used


class _Cells(AxesImage):
    """An image in SVG and PDF. On pixels a small one is drawn cell by cell, many times faster than resampling."""

    def draw(self, renderer: RendererBase) -> None:
        cells: np.ndarray = np.ma.asarray(self.get_array())
        if renderer.option_scale_image() or cells.size > 40_000:
            return super().draw(renderer)
        corners = np.dstack(np.meshgrid(np.arange(cells.shape[1] + 1), np.arange(cells.shape[0] + 1))) - 0.5
        mesh = QuadMesh(
            corners, antialiased=False, array=cells, cmap=self.cmap, norm=self.norm, edgecolors="none"
        )
        mesh.set(figure=self.figure, transform=self.get_transform())
        return mesh.draw(renderer)


def show(panel: Axes, cells: np.ndarray, colours: Colormap, norm: Normalize) -> AxesImage:
    """Fill a panel with a matrix, its first row at the top."""
    extent = -0.5, cells.shape[1] - 0.5, len(cells) - 0.5, -0.5
    image = _Cells(panel, cmap=colours, norm=norm, interpolation="none", origin="upper", extent=extent)
    image.set_data(cells)
    panel.add_image(image)
    panel.set(xlim=extent[:2], ylim=extent[2:], xticks=[], yticks=[], label="matrix")
    panel.spines[:].set(visible=True, linewidth=0.5)
    return image
