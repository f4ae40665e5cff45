"""Two-sided webs, such as plants and their visitors: every link goes from a row (0) to a column (1).

Direction decides the sides. igraph's `type` attribute, False for rows and True for columns, stands in where
there is none: in an undirected graph, and for a species without links. Cannibal links do not count.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import combinations
from numbers import Real

import igraph
import numpy as np

from ..errors import FoodAlignError, listing, option, phrase
from .arrays import Ints

PROFILE = "bipartite-motifs"
"""The profile under which an alignment keeps to the sides."""


def is_two_sided(graph: igraph.Graph) -> bool:
    """Whether a directed graph has links, and no species that is both a resource and a consumer."""
    eaten, eats = _ends(graph)
    return bool(eats.any() and not (eaten & eats).any())


def sides(graph: igraph.Graph, web: str | None = None) -> Ints:
    """Each species' side in a directed graph. One with neither links nor a `type` is a row: it eats nothing."""
    eaten, eats = _ends(graph)
    if len(both := np.flatnonzero(eaten & eats)):
        names = _names(graph)
        at = min(both, key=names.__getitem__)
        resource, consumer = (min(names[v] for v in graph.neighbors(at, m) if v != at) for m in ("in", "out"))
        more = f", and so are {len(both) - 1} more species" if len(both) > 1 else ""
        raise FoodAlignError(
            f"{'it' if web is None else f'Web {web!r}'} is not two-sided: {names[at]!r} is on both sides, as "
            f"a consumer of {resource!r} and a resource of {consumer!r}{more}. Make every link go from a row "
            "to a column, with no name used for both, or use " + option("profile", "motifs") + "."
        )
    typed = _typed_sides(graph)
    return eats.astype(np.int64) if typed is None else typed


def directed(graph: igraph.Graph, web: str) -> igraph.Graph:
    """An undirected graph with a `type` as a copy whose links go from rows to columns; any other as it is."""
    if graph.is_directed() or (types := _types(graph)) is None:
        return graph
    edges = [(b, a) if types[a] else (a, b) for a, b in graph.get_edgelist()]
    for a, b in edges:
        if a != b and types[a] == types[b]:
            raise FoodAlignError(
                f"Web {web!r} is undirected and not two-sided: {listing(sorted(_names(graph)[v] for v in (a, b)))} "
                "are linked and have the same type. Correct it, or direct the links from resource to consumer."
            )
    return igraph.Graph(
        n=graph.vcount(),
        edges=edges,
        directed=True,
        graph_attrs={key: graph[key] for key in graph.attributes()},
        vertex_attrs={key: graph.vs[key] for key in graph.vertex_attributes()},
        edge_attrs={key: graph.es[key] for key in graph.edge_attributes()},
    )


def notes_on_sides(graphs: Mapping[str, igraph.Graph], profile: str) -> list[str]:
    """The warnings that directed graphs deserve, by their names, when aligned with the profile of this name."""
    two_sided = {name: graphs[name] for name in sorted(graphs) if is_two_sided(graphs[name])}
    notes = []
    if profile in ("motifs", "motifs-2-3") and len(two_sided) == len(graphs):
        few = "only 4 of the 30 motif roles" if profile == "motifs" else "few of the motif roles"
        notes.append(
            f"Every web is two-sided, so {few} occur. With "
            + option("profile", PROFILE)
            + ", species have 148 positions, and rows align only with rows."
        )
    unplaced = (name for name, g in graphs.items() if 0 in g.degree(loops=False) and _typed_sides(g) is None)
    if profile == PROFILE and (named := listing(unplaced)):
        notes.append(
            f"Species without links count as rows in {named}, as nothing gives their side. "
            "Remove them, or give every species a type: false for rows and true for columns."
        )
    if evidence := _transposed_by_names(two_sided) or _transposed_by_shape(two_sided):
        notes.append(
            evidence
            + " If so, rows are being compared with columns: "
            + phrase("transpose the matrix, or reverse the links", cli="transpose the matrix in the file")
            + "."
        )
    return notes


def _ends(graph: igraph.Graph) -> tuple[np.ndarray, np.ndarray]:
    return np.array(graph.outdegree(loops=False)) > 0, np.array(graph.indegree(loops=False)) > 0


def _names(graph: igraph.Graph) -> list[str]:
    return list(map(str, graph.vs["name"] if "name" in graph.vertex_attributes() else range(graph.vcount())))


def _types(graph: igraph.Graph) -> Ints | None:
    """`type`, if it is igraph's mark of a bipartite graph and not, say, a word for a trophic group."""
    values = graph.vs["type"] if "type" in graph.vertex_attributes() else [None]
    if all(isinstance(value, Real | np.bool_) and value in (0, 1) for value in values):
        return np.array(values, dtype=np.int64)
    return None


def _typed_sides(graph: igraph.Graph) -> Ints | None:
    """The sides by `type`, either way round, if the links agree with it."""
    if (types := _types(graph)) is None:
        return None
    eaten, eats = _ends(graph)
    return next((side for side in (types, 1 - types) if side[eats].all() and not side[eaten].any()), None)


def _transposed_by_names(graphs: Mapping[str, igraph.Graph]) -> str | None:
    """Follow the webs that share most names, so that a whole batch of transposed files is found too."""
    webs, places = list(graphs), defaultdict(list)
    for at, graph in enumerate(graphs.values()):
        for name, eaten, eats in zip(_names(graph), *_ends(graph), strict=True):
            if eaten != eats and not name.isdigit():
                places[" ".join(re.split("[._ ]+", name)).strip()].append((at, eats))
    if all(len({side for _, side in found}) == 1 for found in places.values()):
        return None
    agreement: Counter[tuple[int, int]] = Counter()
    for found in places.values():
        for (a, side_a), (b, side_b) in combinations(found, 2):
            agreement[a, b] += 1 if side_a == side_b else -1
    pairs = sorted(pair for pair, net in agreement.items() if abs(net) > 1)  # one name may be "unidentified"
    tree = igraph.Graph(len(webs), pairs).spanning_tree([-abs(agreement[pair]) for pair in pairs])
    turned: list[int] = []
    even = False
    for group in tree.connected_components():
        flipped = {group[0]: False}
        for web, _, parent in list(tree.bfsiter(group[0], advanced=True))[1:]:
            a, b = sorted((web.index, parent.index))
            flipped[web.index] = flipped[parent.index] != (agreement[a, b] < 0)
        fewer = min(([at for at in group if flipped[at] == way] for way in (True, False)), key=len)
        turned, even = turned + fewer, even or 2 * len(fewer) == len(group)
    for a, b in sorted(tree.get_edgelist(), key=agreement.__getitem__):
        if agreement[a, b] < 0:
            swapped = [n for n, found in places.items() if {dict(found).get(at) for at in (a, b)} == {0, 1}]
            others = " (or else the others do)" * even
            return (
                f"{_looks([webs[at] for at in sorted(turned)])}{others}: {listing(sorted(swapped), 3)} are on "
                f"opposite sides in {webs[a]!r} and {webs[b]!r}."
            )
    return None


def _transposed_by_shape(graphs: Mapping[str, igraph.Graph]) -> str | None:
    """One web of four or more whose larger side is, by half again, the smaller side of every other."""
    sizes = {name: [int(end.sum()) for end in _ends(graph)] for name, graph in graphs.items()}
    tall = [name for name, (rows, columns) in sizes.items() if rows >= 1.5 * columns]
    wide = [name for name, (rows, columns) in sizes.items() if columns >= 1.5 * rows]
    odd, usual = sorted((tall, wide), key=len)
    if len(odd) != 1 or len(usual) < max(3, len(graphs) - 1):
        return None
    rows, columns = sizes[odd[0]]
    larger = "columns" if usual is wide else "rows"
    return (
        f"{_looks(odd)}: it has {rows} rows and {columns} columns, and in all the others {larger} are more."
    )


def _looks(webs: list[str]) -> str:
    return f"Web {webs[0]!r} looks transposed" if len(webs) == 1 else f"Webs {listing(webs)} look transposed"
