"""Turn figures into bytes, the same ones every time."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image  # comes with matplotlib

from ..errors import FoodAlignError
from ..files import atomic_path
from .sheet import figure_of

_OPTIONS: dict[str, dict[str, Any]] = {
    "png": {},
    "svg": {"metadata": {"Date": None, "Creator": None}},
    "pdf": {"metadata": {"CreationDate": None, "Creator": None, "Producer": None}},
}
_SETTINGS: dict[Any, Any] = {
    "svg.hashsalt": "foodalign",  # else its ids are random
    "svg.image_inline": True,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "savefig.bbox": None,
}
_MOST_PIXELS = 8e6  # a full page at 300 dpi; matplotlib needs about 40 bytes a pixel for a heatmap


def render(ax: Axes, format: str, dpi: float = 300) -> bytes:
    figure, buffer = figure_of(ax), io.BytesIO()
    dpi = min(dpi, int((_MOST_PIXELS / figure.get_size_inches().prod()) ** 0.5))
    with matplotlib.rc_context(_SETTINGS), _plain_fonts() if format == "pdf" else nullcontext():
        if format == "png":  # a third faster than matplotlib's, which keeps an alpha channel
            _pixels(figure, dpi).save(buffer, "png", dpi=(dpi, dpi), compress_level=1)
        else:
            figure.savefig(buffer, format=format, dpi=dpi, **_OPTIONS[format])
    return buffer.getvalue()


def _pixels(figure: Figure, dpi: float) -> Image.Image:
    canvas, usual = figure.canvas, figure.dpi
    try:
        figure.set_dpi(dpi)
        pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    finally:
        figure.set_canvas(canvas)
        figure.set_dpi(usual)
    return Image.frombytes("RGB", size, pixels, "raw", "RGBX")


@contextmanager
def _plain_fonts() -> Iterator[None]:
    """Embed fonts without their rules for setting text. A PDF never reads those, and trimming them to the
    glyphs in use takes most of the time of writing one. matplotlib has no setting for it.
    """
    from fontTools.subset import Options  # comes with matplotlib

    dropped = getattr(Options, "_drop_tables_default", [])
    Options._drop_tables_default = [*dropped, "GSUB", "GPOS", "GDEF", "MATH", "kern"]
    try:
        yield
    finally:
        Options._drop_tables_default = dropped


def save(ax: Axes, path: str | os.PathLike[str]) -> None:
    try:
        format = Path(path).suffix[1:].lower()
        if format not in _OPTIONS:
            raise FoodAlignError(f"Cannot write the figure {path}: end its name with .png, .svg or .pdf.")
        with atomic_path(path) as temporary:
            temporary.write_bytes(render(ax, format))
    finally:
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close(figure_of(ax))
