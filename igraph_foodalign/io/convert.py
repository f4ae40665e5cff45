"""Make a web from a DataFrame, an array or a NetworkX graph."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

import igraph

from ..errors import FoodAlignError
from .formats.frames import raw_matrix
from .options import Options, ReadOptions
from .raw_web import RawWeb, raw_from_records, undirected
from .read import announce, build, only, select
from .tables.edge_list import read_edge_list
from .tables.grid import table_from_frame

if TYPE_CHECKING:
    import pandas as pd


def web_from_links(
    frame: pd.DataFrame, *, name: str | None = None, **options: Unpack[ReadOptions]
) -> igraph.Graph:
    """Make a web from a DataFrame with one link a row, by the rules and options of an edge-list file.

    >>> links = pd.DataFrame({"prey": ["algae", "snail"], "predator": ["snail", "perch"]})
    >>> fa.web_from_links(links).get_edgelist()
    [(0, 1), (1, 2)]
    """
    checked = Options.parse(options)
    table = table_from_frame(frame, "The table", index=False)
    return _web(partial(read_edge_list, table), table.place, name, checked)


def web_from_matrix(
    matrix: Any,
    *,
    species: Sequence[str] | None = None,
    name: str | None = None,
    **options: Unpack[ReadOptions],
) -> igraph.Graph:
    """Make a web from a predation matrix, whose rows are resources unless `direction` says otherwise.

    A DataFrame is labelled by its index and columns. `species` names the rows and columns of a square
    array, which are otherwise numbered from 0.

    >>> fa.web_from_matrix([[0, 2.5], [0, 0]], species=["algae", "snail"]).es["weight"]
    [2.5]
    """
    checked = Options.parse(options)
    return _web(lambda given: [raw_matrix(matrix, species, given)], "The matrix", name, checked)


def web_from_networkx(graph: Any, *, name: str | None = None, **options: Unpack[ReadOptions]) -> igraph.Graph:
    """Make a web from a directed NetworkX graph, whose nodes are the species, with all its attributes.

    >>> import networkx
    >>> fa.web_from_networkx(networkx.DiGraph([("algae", "snail")])).vs["name"]
    ['algae', 'snail']
    """
    checked = Options.parse(options)
    if not all(hasattr(graph, part) for part in ("nodes", "edges", "graph", "is_directed")):
        raise FoodAlignError(f"web_from_networkx takes a NetworkX DiGraph, not a {type(graph).__name__}.")
    if not graph.is_directed():
        raise undirected("The NetworkX graph")
    nodes, edges = list(graph.nodes(data=True)), list(graph.edges(data=True))
    properties = {str(key): value for key, value in graph.graph.items()}
    raw = raw_from_records("NetworkX", "The NetworkX graph", nodes, edges, properties, name_keys=("name",))
    raw.name = str(properties.get("name") or "") or None
    return _web(lambda _: [raw], raw.place, name, checked)


def _web(
    read: Callable[[Options], list[RawWeb]], what: str, name: str | None, options: Options
) -> igraph.Graph:
    raw = only(lambda given: select(read(given), given, what.replace("The", "the")), options, what)
    raw.name = str(name) if name is not None else raw.name or "web"
    (graph,) = build([raw], options)
    announce([raw])
    return graph
