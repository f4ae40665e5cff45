"""Gather the data of an alignment, and hand it to its figures and its report."""

from __future__ import annotations

import os

import numpy as np
from matplotlib.axes import Axes

from ..aligning.species import link_support, unaligned_shares
from ..errors import Language
from ..viz.pair import AlignmentContents, Pair, Side
from ..viz.plots import heatmap, webs
from ..viz.report import alignment as alignment_page
from ..viz.report import page
from ..viz.subjects import Shape
from .axes import check_kind, where
from .gathering import Alignment, in_two_rows


def pair_of(alignment: Alignment) -> Pair:
    sides, two_rows = [], in_two_rows(alignment.settings, alignment._webs)
    for at, result in enumerate(alignment._seen):
        own, other = alignment._prepared[at].classes, alignment._prepared[1 - at].classes
        sides.append(
            Side(
                shape=Shape.of(alignment._webs[at], alignment.names[at], two_rows),
                classes=own.member,
                weights=own.species_weight[own.member],
                unaligned=unaligned_shares(result, own)[own.member],
                support=np.clip(link_support(result, own, other), 0, 1),
            )
        )
    return Pair((sides[0], sides[1]), alignment.matrix.to_numpy(), alignment._method.traits.whole_species)


def plot_alignment(alignment: Alignment, kind: str = "webs", *, ax: Axes | None = None) -> Axes:
    plots = {"webs": webs.draw, "heatmap": heatmap.draw}
    check_kind(kind, plots, "an alignment")
    return plots[kind](pair_of(alignment), where(ax))


def report_alignment(
    alignment: Alignment,
    path: str | os.PathLike[str],
    *,
    overwrite: bool = False,
    language: Language = "python",
) -> None:
    """Only an earlier report is replaced without `overwrite`. Remedies are spelled for `language`."""
    target = page.Target(path, overwrite, language)
    contents = AlignmentContents(
        pair=pair_of(alignment),
        cost=alignment.cost.to_numpy(),
        dissimilarity=alignment.dissimilarity,
        conserved_links=alignment.conserved_links,
        converged=alignment.converged,
        iterations=alignment.iterations,
        violation=alignment.violation,
        settings=alignment.settings,
        warnings=alignment.warnings,
    )
    alignment_page.write(contents, target)
