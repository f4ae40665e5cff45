"""Plots and reports. matplotlib and Jinja2 load when one of these functions is called."""

from __future__ import annotations

import os
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import igraph
    import pandas as pd
    from matplotlib.axes import Axes

    from ..api.alignment import Alignment
    from ..api.study import Study

__all__ = ["plot_alignment", "plot_roles", "plot_study", "report_alignment", "report_study", "save_figure"]


def plot_alignment(alignment: Alignment, kind: str = "webs", *, ax: Axes | None = None) -> Axes:
    """Draw the two webs side by side (`"webs"`), or the matrix (`"heatmap"`)."""
    from . import kinds

    return kinds.of_alignment(alignment, kind, kinds.where(ax))


def plot_study(study: Study, kind: str = "dissimilarity", *, ax: Axes | None = None, **options: Any) -> Axes:
    """Draw a study's `"dissimilarity"`, `"ordination"`, `"backbone"` or `"test"`.

    A backbone takes the options web, k, rank_by and min_support. A test takes `test`, a table from
    `backbone_test`, or else that method's options: k, rank_by, null, samples and seed.
    """
    from . import kinds

    return kinds.of_study(study, kind, kinds.where(ax), options)


def plot_roles(graph: igraph.Graph, species: Hashable, *, ax: Axes | None = None) -> Axes:
    """Draw how often a species has each of the 30 motif roles, with each motif under its bar.

    Args:
        graph: A web whose links run resource → consumer.
        species: A species' name, or its vertex number if the web has no names.
        ax: The matplotlib Axes to draw in and return. By default, that of a new figure.
    """
    from . import kinds

    return kinds.of_roles(graph, species, kinds.where(ax))


def report_alignment(alignment: Alignment, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
    """Write one HTML file that needs no network. Only an earlier report is replaced without `overwrite`."""
    from .report.alignment import write

    write(alignment, path, overwrite)


def report_study(
    study: Study,
    path: str | os.PathLike[str],
    *,
    overwrite: bool = False,
    k: int = 6,
    rank_by: str = "link_support",
    min_support: float | None = None,
    null: str = "random-species",
    samples: int | None = None,
    seed: int = 0,
    test: pd.DataFrame | None = None,
) -> None:
    """Write one HTML file that needs no network. Only an earlier report is replaced without `overwrite`.

    `test` is a table from `backbone_test`, which is then shown in place of a new one.
    """
    from .report.study import write

    backbone = {"k": k, "rank_by": rank_by, "min_support": min_support}
    write(study, path, overwrite, backbone, {"null": null, "samples": samples, "seed": seed}, test)


def save_figure(ax: Axes, path: str | os.PathLike[str]) -> None:
    """Write the figure of `ax` as PNG, SVG or PDF, by the extension of `path`, and close it."""
    from .saving import save

    save(ax, path)
