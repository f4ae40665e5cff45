"""Make a web from a DataFrame, an array or a NetworkX graph."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Unpack

import igraph
import numpy as np

from ..errors import FoodAlignError
from .options import NO_WEB_COLUMN, Options, ReadOptions
from .raw_web import RawWeb, raw_from_records, undirected
from .read import announce, build, only, select
from .source import check_size
from .tables.edge_list import read_edge_list
from .tables.grid import has_labels, table_from_frame
from .tables.matrix import read_matrix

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
    return _web(read_edge_list(table_from_frame(frame, "The table", index=False), checked), name, checked)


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
    return _web([raw_matrix(matrix, species, checked)], name, checked)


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
    return _web([raw], name, checked)


def raw_matrix(matrix: Any, species: Sequence[str] | None, options: Options) -> RawWeb:
    """Give the raw web of a DataFrame, or of anything that NumPy can make a matrix of."""
    import pandas as pd

    if not isinstance(matrix, pd.DataFrame):
        if hasattr(matrix, "toarray"):
            check_size(int(np.prod(matrix.shape)), "cells", "The matrix")
            matrix = matrix.toarray()
        try:
            array = np.asarray(
                getattr(matrix, "data", matrix) if isinstance(matrix, igraph.Matrix) else matrix
            )
        except ValueError as error:
            raise FoodAlignError(
                "The rows of the matrix differ in length. Give each a cell for every column."
            ) from error
        if array.ndim != 2:
            raise FoodAlignError(
                f"A matrix has 2 dimensions, and this {type(matrix).__name__} has {array.ndim}."
            )
        matrix = pd.DataFrame(array)
    height, width = matrix.shape
    if not matrix.size:
        raise FoodAlignError("The matrix is empty. Give it at least one species.")
    if species is not None:
        if isinstance(species, str) or not hasattr(species, "__len__") or not len(species) == height == width:
            raise FoodAlignError(
                f"species must list one name for each row of a square matrix, and this one is {height} × {width}. "
                "For a matrix that is not square, label a DataFrame."
            )
        matrix = matrix.set_axis(list(species), axis=0).set_axis(list(species), axis=1)
    elif not has_labels(matrix) and not _starts_with_labels(matrix):
        numbered = isinstance(matrix.columns, pd.RangeIndex)
        rows = list(matrix.columns) if height == width else [f"row {at}" for at in range(height)]
        columns = (
            [f"column {at}" for at in matrix.columns] if numbered and height != width else matrix.columns
        )
        matrix = matrix.set_axis(rows, axis=0).set_axis(columns, axis=1)
    labelled = has_labels(matrix)
    return read_matrix(table_from_frame(matrix, "The matrix", index=labelled), options, labelled=True)


def _starts_with_labels(frame: pd.DataFrame) -> bool:
    """Whether the first column holds the row labels, as it does after a plain read_csv."""
    first = frame.iloc[:, 0]
    if all(isinstance(label, int) for label in frame.columns):
        return False
    worded = any(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in first)
    return worded or (frame.shape[1] == len(frame) + 1 and first.is_unique and len(frame) > 2)


def _web(raws: list[RawWeb], name: str | None, options: Options) -> igraph.Graph:
    what = raws[0].place.split(",")[0]
    raw = only(select(raws, options, what.replace("The", "the")), what, "or pool them with " + NO_WEB_COLUMN)
    raw.name = str(name) if name is not None else raw.name or "web"
    (graph,) = build([raw], options)
    announce([raw])
    return graph
