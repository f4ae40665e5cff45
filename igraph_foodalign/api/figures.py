"""Check which plot is asked for, gather its data, and hand that to `viz.plots`. No figure opens before then.

Within the package, `ax` may also be the class `matplotlib.figure.Figure`: a new figure that pyplot never sees.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable
from difflib import get_close_matches
from typing import Any, TypeAlias

import igraph
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..aligning.foreign import convert
from ..aligning.species import link_support, unaligned_shares
from ..core.web import Web, check_graph, species_names
from ..errors import FoodAlignError, listing, option
from ..viz.plots import backbone, dissimilarity, heatmap, ordination, roles, statistics, webs
from ..viz.sheet import Where
from ..viz.subjects import Backbone, Pair, Shape, Side, usual_sizes
from .roles import motif_roles

# The classes of these names call this module, so it cannot import them.
Alignment: TypeAlias = Any
Study: TypeAlias = Any

_STUDY_OPTIONS = {
    "dissimilarity": (),
    "ordination": (),
    "backbone": ("web", "k", "rank_by", "min_support"),
    "test": ("test", "k", "rank_by", "null", "samples", "seed"),
}
_SCORES = ("link_support", "role_similarity", "transitivity_scaled")


def where(ax: Any) -> Where:
    """The user's Axes, or else a figure that pyplot knows of, so that `show()` and notebooks display it."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure
    if ax is not Figure and not isinstance(ax, Axes):
        raise FoodAlignError(f"ax is a {type(ax).__name__}. Give one matplotlib Axes, or leave ax out.")
    return ax


def check_kind(kind: object, kinds: Collection[str], what: str) -> None:
    if not isinstance(kind, str) or kind not in kinds:
        raise FoodAlignError(f"There is no plot {kind!r} of {what}. Choose from {listing(kinds)}.")


def plot_alignment(alignment: Alignment, kind: str = "webs", *, ax: Axes | None = None) -> Axes:
    plots = {"webs": webs.draw, "heatmap": heatmap.draw}
    check_kind(kind, plots, "an alignment")
    return plots[kind](pair_of(alignment), where(ax))


def plot_study(study: Study, kind: str = "dissimilarity", *, ax: Axes | None = None, **options: Any) -> Axes:
    check_kind(kind, _STUDY_OPTIONS, "a study")
    if unknown := [name for name in options if name not in _STUDY_OPTIONS[kind]]:
        known = listing(_STUDY_OPTIONS[kind]) or "no options"
        raise FoodAlignError(f"Unknown option {listing(unknown)}. The plot {kind!r} takes {known}.")
    target = where(ax)
    if kind == "backbone":
        if (web := options.pop("web", None)) is None:
            raise FoodAlignError("Say whose backbone to draw, as in " + option("web", study.names[0]) + ".")
        found = backbone_within(shape_of(study, web), study.backbone(web, **options))
        return backbone.draw(found, f"Backbone of {web}", target)
    if kind == "test":
        if (table := options.pop("test", None)) is None:
            sizes = options.pop("k", None)
            sizes = usual_sizes(map(study.web, study.names)) if sizes is None else sizes
            table = study.backbone_test(sizes, **options)
        elif options:
            raise FoodAlignError(
                option("test") + f" is computed already, so {listing(options)} cannot apply. Leave out one."
            )
        return plot_test(table, ax=ax)
    return (ordination if kind == "ordination" else dissimilarity).draw(study.dissimilarity(), target)


def plot_test(table: object, *, ax: Axes | None = None) -> Axes:
    """Draw a table from `Study.backbone_test`."""
    return statistics.draw(statistics.checked(table), where(ax))


def plot_roles(graph: igraph.Graph, species: Hashable, *, ax: Axes | None = None) -> Axes:
    """Draw how often a species has each of the 30 motif roles, with each motif under its bar.

    Args:
        graph: A web whose links run resource → consumer.
        species: A species' name, or its vertex number if the web has no names.
        ax: The matplotlib Axes to draw in and return. By default, that of a new figure.

    Example:
        >>> web = fa.synthetic_webs(1, species=8)["synthetic_1"]
        >>> ax = fa.plot_roles(web, web.vs[3]["name"])
    """
    graph = convert(graph, "web")
    web, names = check_graph(graph, unnamed="")
    printed = [str(name) for name in names]  # no two are alike, and the command line has only strings
    if str(species) not in printed:
        close = get_close_matches(str(species), printed)
        hint = f"Did you mean {listing(close)}?" if close else f"Choose one of {listing(printed)}."
        raise FoodAlignError(f"{f'Web {web!r}' if web else 'The web'} has no species {species!r}. {hint}")
    counts = motif_roles(graph).iloc[printed.index(str(species))]
    title = f"{species} in {web}" if web else str(species)
    return roles.draw({str(role): int(count) for role, count in counts.items()}, title, where(ax))


def pair_of(alignment: Alignment) -> Pair:
    sides = []
    for at, result in enumerate((alignment._result, alignment._result.transposed())):
        own, other = alignment._prepared[at].classes, alignment._prepared[1 - at].classes
        sides.append(
            Side(
                shape=Shape.of(alignment._webs[at], alignment.names[at]),
                classes=own.member,
                weights=own.species_weight[own.member],
                unaligned=unaligned_shares(result, own)[own.member],
                support=np.clip(link_support(result, own, other), 0, 1),
            )
        )
    return Pair((sides[0], sides[1]), alignment.matrix.to_numpy(), alignment._method.one_to_one)


def shape_of(study: Study, name: str) -> Shape:
    return Shape.of(Web.from_graph(study.web(name), str(name)))


def backbone_within(shape: Shape, graph: igraph.Graph) -> Backbone:
    """A graph from `Study.backbone`, found again within its web."""
    vertex = {species: at for at, species in enumerate(shape.species)}
    species = np.array([vertex[str(each)] for each in species_names(graph)], dtype=np.int64)
    support = {edge.tuple: edge["support"] for edge in graph.es if edge.source != edge.target}
    return Backbone(
        shape,
        species,
        links=species[np.array(list(support), dtype=np.int64).reshape(-1, 2)],
        support=np.array(list(support.values()), dtype=float),
        scores={score: graph.vs[score] if len(species) else [] for score in _SCORES},
        tied=bool(graph["tie_at_cut"]),
    )
