"""Make graphs of R's matrices and data frames, by the rules for files."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import igraph
import numpy as np
import pandas as pd

from ...core import sides
from ...io import Options, read_webs, web_from_links, web_from_matrix
from ...io.formats.r_data import orient_by_axes
from ...io.read import announce, build, select
from ...io.tables.cells import as_text, clean_name
from ...io.tables.edge_columns import named_columns
from ...io.tables.grid import has_labels, table_from_frame
from ...io.tables.recognition import is_edge_list
from ...io.tables.stacks import read_array
from .round_trip import Columns, Origin, attach
from .values import columns_of, data_frame, elements, form_of, texts, to_array, to_frame, to_sites
from .wire import Vector


def spellings(given: Iterable[Any]) -> dict[str, str]:
    """R's own spelling of each name that tidying changes, where it has only one."""
    found: dict[str, set[str]] = {}
    for name in {name for name in given if isinstance(name, str)}:
        found.setdefault(clean_name(name), set()).add(name)
    return {name: min(own) for name, own in sorted(found.items()) if len(own) == 1 and name not in own}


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
    graph = web_from_matrix(frame, **options)
    if 0 in graph.degree() and sides.is_two_sided(graph) and "type" not in graph.vs.attributes():
        # Only the matrix knows the side of a species without links.
        rows, columns = ({clean_name(as_text(name)) for name in side} for side in frame.axes)
        if columns.isdisjoint(rows) and not columns.issuperset(graph.vs["name"]):
            graph.vs["type"] = [name in columns for name in graph.vs["name"]]
    own = spellings([*frame.index, *frame.columns])
    return Origin("matrix", ends=[{"type": value.type}], spellings=own).mark(graph)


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
    species = set(graph.vs["name"])
    origin.spellings = {name: own for name, own in spellings(given).items() if name in species}
    return origin.mark(graph)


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
    """The webs of a data frame, or of an array of rows × columns × webs."""
    if value.inherits("data.frame"):
        graphs = read_webs(to_sites(value), **options)
        return {name: Origin("data.frame").mark(graph) for name, graph in graphs.items()}
    checked, axes = Options.parse(options), value.attributes.get("dimnames")
    labels: list[Any] = [side.values if side else [] for side in value.attribute("dimnames") or [None] * 3]
    drafts = read_array(elements(value), value.attribute("dim"), labels, "The array", checked)
    orient_by_axes(drafts, axes.attribute("names") if axes else [])
    drafts = select(drafts, checked, "the array")
    graphs = {graph["name"]: Origin("matrix").mark(graph) for graph in build(drafts, checked)}
    announce(drafts)
    return graphs
