"""A backbone as a graph: part of a web, with the web's attributes and its scores."""

from __future__ import annotations

from typing import Any

import igraph
import numpy as np

from ..core.arrays import Floats, Ints
from ..core.web import Web
from ..errors import FoodAlignError, listing, warn
from .rankings import mostly_aligned, rank
from .scores import Scores
from .ties import at_least


def top_backbone(
    web: Web, scores: Scores, columns: dict[str, Floats], tie_break: Ints, k: int, rank_by: str
) -> igraph.Graph:
    """The k best species and every link between them."""
    if k > len(web):
        raise FoodAlignError(f"Web {web.name!r} has {len(web)} species, fewer than k = {k}. Lower k.")
    ranking = rank(scores, web.links, tie_break, rank_by, k)
    tied = [web.species[vertex] for vertex in sorted(ranking.tied(k), key=lambda vertex: tie_break[vertex])]
    if tied:
        warn(
            f"In web {web.name!r}, the cut at k = {k} falls within a tie by {rank_by} between {listing(tied)}. "
            f"The first by {'name' if web.named else 'position'} were taken; another k avoids the choice."
        )
    if rank_by == "entropy" and (count := int(mostly_aligned(scores).sum())) < k:
        warn(
            f"Only {count} species of web {web.name!r} are mostly aligned, so the least unaligned of the others "
            f"fill its backbone of {k}. Lower k, or raise epsilon."
        )
    about = {"rank_by": rank_by, "tie_at_cut": bool(tied), "tied_species": "; ".join(map(str, tied))}
    return _subgraph(web, scores, columns, ranking.order, None, about)


def supported_backbone(
    web: Web, scores: Scores, columns: dict[str, Floats], tie_break: Ints, min_support: float
) -> igraph.Graph:
    """The links with at least this support, and their species."""
    order = rank(scores, web.links, tie_break, "link_support", len(web)).order
    order = order[np.isin(order, web.links[at_least(scores.support, min_support)])]
    if not len(order):
        warn(
            f"No link of web {web.name!r} has a support of {min_support:g}, so its backbone is empty. "
            f"The highest is {scores.support.max(initial=0.0):.3g}."
        )
    about = {"rank_by": "link_support", "min_support": min_support, "tie_at_cut": False, "tied_species": ""}
    return _subgraph(web, scores, columns, order, min_support, about)


def _subgraph(
    web: Web,
    scores: Scores,
    columns: dict[str, Floats],
    vertices: Ints,
    min_support: float | None,
    about: dict[str, Any],
) -> igraph.Graph:
    graph = web.graph()
    place = np.full(len(web), -1)
    place[vertices] = np.arange(len(vertices))
    ends = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2)
    support = np.full(len(ends), np.nan)  # a cannibal link has none
    simple = ends[:, 0] != ends[:, 1]
    support[simple] = scores.support[np.searchsorted(web.links @ [len(web), 1], ends[simple] @ [len(web), 1])]
    kept = (place[ends] >= 0).all(axis=1) if min_support is None else at_least(support, min_support)
    edges = np.flatnonzero(kept)
    edges = edges[np.lexsort(place[ends[edges]].T[::-1])]

    def chosen(values: list[Any], which: Ints) -> list[Any]:
        return [values[at] for at in which]

    by_vertex = {key: chosen(graph.vs[key], vertices) for key in graph.vertex_attributes()}
    by_vertex.setdefault("name", vertices.tolist())
    scored = {"rank": list(range(1, len(vertices) + 1))} | {
        k: v[vertices].tolist() for k, v in columns.items()
    }
    by_edge = {key: chosen(graph.es[key], edges) for key in graph.edge_attributes()}
    return igraph.Graph(
        n=len(vertices),
        edges=place[ends[edges]].tolist(),
        directed=True,
        graph_attrs=_beside({key: graph[key] for key in graph.attributes()} | {"name": web.name}, about),
        vertex_attrs=_beside(by_vertex, scored),
        edge_attrs=_beside(by_edge, {"support": support[edges].tolist()}),
    )


def _beside(own: dict[str, Any], added: dict[str, Any]) -> dict[str, Any]:
    """Add attributes. One of the web's own with the same name, such as a taxon's rank, gets a prefix."""
    merged = {}
    for key, value in own.items():
        name = key
        while name in added or (name != key and name in own):
            name = f"original_{name}"
        merged[name] = value
    return merged | added
