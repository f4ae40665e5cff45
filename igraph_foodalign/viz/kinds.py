"""Check what is asked for, fetch its data, and hand it to the right plot. No figure opens before that."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

import igraph
from matplotlib.axes import Axes

from ..aligning.foreign import convert
from ..api.roles import motif_roles
from ..core.web import check_graph
from ..errors import FoodAlignError, listing
from .pair import Pair
from .plots import backbone, dissimilarity, heatmap, ordination, roles, statistics, webs
from .sheet import Where
from .studies import backbone_of, checked_test, usual_sizes

if TYPE_CHECKING:
    from ..api.alignment import Alignment
    from ..api.study import Study

_STUDY_OPTIONS = {
    "dissimilarity": (),
    "ordination": (),
    "backbone": ("web", "k", "rank_by", "min_support"),
    "test": ("test", "k", "rank_by", "null", "samples", "seed"),
}


def where(ax: Axes | None) -> Where:
    """The user's Axes, or else a figure that pyplot knows of, so that `show()` and notebooks display it."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure
    if not isinstance(ax, Axes):
        raise FoodAlignError(f"ax is a {type(ax).__name__}. Give one matplotlib Axes, or leave ax out.")
    return ax


def _check_kind(kind: object, kinds: Collection[str], what: str) -> None:
    if not isinstance(kind, str) or kind not in kinds:
        raise FoodAlignError(f"There is no plot {kind!r} of {what}. Choose from {listing(kinds)}.")


def of_alignment(alignment: Alignment, kind: str, where: Where) -> Axes:
    plots = {"webs": webs.draw, "heatmap": heatmap.draw}
    _check_kind(kind, plots, "an alignment")
    return plots[kind](Pair.of(alignment), where)


def of_study(study: Study, kind: str, where: Where, options: dict[str, Any]) -> Axes:
    _check_kind(kind, _STUDY_OPTIONS, "a study")
    if unknown := [name for name in options if name not in _STUDY_OPTIONS[kind]]:
        known = listing(_STUDY_OPTIONS[kind]) or "no options"
        raise FoodAlignError(f"Unknown option {listing(unknown)}. The plot {kind!r} takes {known}.")
    if kind == "backbone":
        if (web := options.pop("web", None)) is None:
            raise FoodAlignError(f"Say whose backbone to draw, as in web={study.names[0]!r}.")
        return backbone.draw(backbone_of(study, web, **options), f"Backbone of {web}", where)
    if kind == "test":
        if (table := options.pop("test", None)) is None:
            sizes = options.pop("k", None)
            table = study.backbone_test(usual_sizes(study) if sizes is None else sizes, **options)
        elif options:
            raise FoodAlignError(
                f"test is computed already, so {listing(options)} cannot apply. Leave out one."
            )
        return statistics.draw(checked_test(table), where)
    return (ordination if kind == "ordination" else dissimilarity).draw(study.dissimilarity(), where)


def of_roles(graph: igraph.Graph, species: Hashable, where: Where) -> Axes:
    graph = convert(graph, "web")
    web, names = check_graph(graph, unnamed="")
    printed = [str(name) for name in names]  # no two are alike, and the command line has only strings
    if str(species) not in printed:
        close = get_close_matches(str(species), printed)
        hint = f"Did you mean {listing(close)}?" if close else f"Choose one of {listing(printed)}."
        raise FoodAlignError(f"{f'Web {web!r}' if web else 'The web'} has no species {species!r}. {hint}")
    counts = motif_roles(graph).iloc[printed.index(str(species))]
    title = f"{species} in {web}" if web else str(species)
    return roles.draw({str(role): int(count) for role, count in counts.items()}, title, where)
