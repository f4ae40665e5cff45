"""Make graphs of R's matrices and data frames, by the rules for files."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import igraph
import numpy as np
import pandas as pd

from ...core import sides
from ...errors import FoodAlignError
from ...io import Options, web_from_links, web_from_matrix
from ...io.read import announce, build, select
from ...io.tables.cells import as_text, clean_name
from ...io.tables.edge_columns import named_columns
from ...io.tables.edge_list import read_edge_list
from ...io.tables.grid import has_labels, table_from_frame
from ...io.tables.recognition import is_edge_list
from .round_trip import Columns, Origin, attach
from .values import columns_of, data_frame, elements, form_of, texts, to_array, to_frame
from .wire import Vector


def respell(graph: igraph.Graph, given: Iterable[Any]) -> igraph.Graph:
    """Undo the readers' tidying of spaces, so that results can be indexed by the names that R has."""
    spellings: dict[str, set[str]] = {}
    for name in set(given):
        if isinstance(name, str):
            spellings.setdefault(clean_name(name), set()).add(name)
    graph.vs["name"] = [
        min(found) if len(found := spellings.get(n, ())) == 1 else n for n in graph.vs["name"]
    ]
    return graph


def table_to_graph(value: Vector, options: dict[str, Any], two_sided: bool) -> igraph.Graph:
    """Either class can hold either layout: read.csv gives a matrix as a data frame, and as_edgelist links
    as a matrix."""
    if value.type == "character" and value.attribute("dim")[1] == 2:
        ends = to_frame(value, "The matrix")
        names = list(ends) if ends.columns.dtype.kind != "i" else ["from", "to"]
        value = data_frame(dict(zip(names, (texts(side) for side in to_array(value).T), strict=True)))
    frame = to_frame(value, "The table")
    if value.inherits("data.frame") and _lists_links(frame, options):
        return _links(value, frame, options)
    return _matrix(value, frame, {"match_labels": "name"} | options if two_sided else options)


def _lists_links(frame: pd.DataFrame, options: dict[str, Any]) -> bool:
    if options.get("format") in ("matrix", "edge-list"):
        return options.pop("format") == "edge-list"
    table = table_from_frame(frame, "The table", index=False)
    if options.get("resource_column") is not None or table.width < 2 or named_columns(table):
        return True
    worded = has_labels(frame) and not all(label.isdigit() for label in frame.index)
    if worded and all(dtype.kind in "bif" for dtype in frame.dtypes):
        return False
    return is_edge_list(table)


def _matrix(value: Vector, frame: pd.DataFrame, options: dict[str, Any]) -> igraph.Graph:
    if not value.inherits("data.frame"):
        rows, columns = (names and names.values for names in value.attribute("dimnames") or (None, None))
        height, width = frame.shape
        if height == width:
            rows = rows or columns or [str(at + 1) for at in range(height)]
        rows = rows or [f"row {at + 1}" for at in range(height)]
        columns = columns or (rows if height == width else [f"column {at + 1}" for at in range(width)])
        frame = frame.set_axis(rows, axis=0).set_axis(columns, axis=1)
    graph = respell(web_from_matrix(frame, **options), [*frame.index, *frame.columns])
    if 0 in graph.degree() and sides.is_two_sided(graph) and "type" not in graph.vs.attributes():
        columns = set(frame.columns)  # only the matrix knows the side of a species without links
        if columns.isdisjoint(frame.index) and not columns.issuperset(graph.vs["name"]):
            graph.vs["type"] = [name in columns for name in graph.vs["name"]]
    return Origin("matrix", ends=[{"type": value.type}]).mark(graph)


def _links(value: Vector, frame: pd.DataFrame, options: dict[str, Any]) -> igraph.Graph:
    graph = web_from_links(frame, **options)
    columns = columns_of(value, "The table")
    origin, ends = Origin("data.frame"), _end_columns(graph, columns)
    if ends:
        # One row is one link, so its columns can be kept as R has them, with their types and NAs.
        origin.ends = [{"name": key} | form_of(columns[key]) for key in ends]
        others = {key: values for key, values in columns.items() if key not in ends}
        origin.derived = [key for key in graph.es.attributes() if key not in others]
        read = _weights_were_read(graph, others.get("weight"))
        origin.derived += ["weight"] * (read and "weight" in others)
        origin.links = attach(others, graph.es, ("weight",) if read else ())
    given = (name for values in columns.values() if values.type != "list" for name in elements(values))
    return origin.mark(respell(graph, given))


def _weights_were_read(graph: igraph.Graph, given: Vector | None) -> bool:
    """Whether the graph's weights are something other than the table's column `weight` as it stands."""
    if "weight" not in graph.es.attributes():
        return False
    numeric = given is not None and given.type in ("integer", "double") and not given.inherits("factor")
    return not (given and numeric and np.array_equal(to_array(given), graph.es["weight"], equal_nan=True))


def _end_columns(graph: igraph.Graph, columns: Columns) -> list[str]:
    """The resource and consumer columns, if the graph has the table's rows as its links, in order."""
    names, found = graph.vs["name"], []
    for ends in zip(*graph.get_edgelist(), strict=True):
        wanted = [names[end] for end in ends]
        found += [
            key
            for key, values in columns.items()
            if key not in found
            and len(values) == len(wanted)
            and all(
                clean_name(as_text(item)) == name for item, name in zip(elements(values), wanted, strict=True)
            )
        ][:1]
    return found if len(found) == 2 else []


def table_to_graphs(value: Vector, options: dict[str, Any]) -> dict[str, igraph.Graph]:
    """The webs of a table of links that has a column naming each link's web."""
    checked, frame = Options.parse(options), to_frame(value, "The table")
    drafts = select(
        read_edge_list(table_from_frame(frame, "The table", index=False), checked), checked, "the table"
    )
    if len(drafts) == 1:
        raise FoodAlignError(
            "webs is a table of one web's links. Give it a column 'web' that names each link's web, "
            "or give a named list of webs."
        )
    graphs = build(drafts, checked)
    announce(drafts)
    given = {name for _, values in frame.items() for name in values if isinstance(name, str)}
    return {graph["name"]: Origin("data.frame").mark(respell(graph, given)) for graph in graphs}
