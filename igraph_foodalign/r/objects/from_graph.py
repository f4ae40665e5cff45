"""Make R's communities, igraph graphs, matrices and data frames of graphs."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import igraph
import numpy as np

from ...core import checks, sides
from ...core.web import check_graph
from ...errors import FoodAlignError, listing, option, warn
from ...io.raw_web import free_key
from .round_trip import ATTRIBUTE, KINDS, Columns, Origin, restore
from .values import column, data_frame, elements, matrix, named_list, texts
from .wire import Vector

_AS_GRAPH = option("kind", "igraph", reads="the kind 'igraph'")
_CHEDDARS_OWN = {"node", "M", "N"}, {"resource", "consumer"}, {"title", "M.units", "N.units"}


def from_graph(graph: igraph.Graph, kind: str | None = None, title: str | None = None) -> Vector:
    """A web as an R object: of the kind that it was made from, unless another is asked for."""
    species: tuple[Any, ...]
    if isinstance(graph, igraph.Graph) and not graph.vcount():  # as a backbone can be
        name, species = title or (str(graph["name"]) if "name" in graph.attributes() else "web"), ()
    else:
        name, species = check_graph(graph, title)
    origin = Origin.of(graph)
    if kind is None:  # cheddar has no empty Community
        kind = "igraph" if origin.kind == "Community" and not species else origin.kind
    kind, graph = checks.choice("kind", kind, KINDS), sides.directed(graph, name)
    names = [origin.spellings.get(name, name) for name in map(str, species)]
    pairs = np.array(graph.get_edgelist(), dtype=int).reshape(-1, 2)
    if kind in ("matrix", "bipartite"):
        rows = columns = np.ones(len(names), dtype=bool)
        if kind == "bipartite" and names:
            columns = sides.sides(graph, name) == 1
            rows = ~columns
        cells, labels = _cells(graph, pairs, origin), np.array(names, dtype=object)
        return matrix(cells[np.ix_(rows, columns)], labels[rows], labels[columns])
    hidden = origin.derived if kind == origin.kind else []
    links = restore({key: graph.es[key] for key in graph.es.attributes() if key not in hidden}, origin.links)
    ends = [[names[end] for end in side] for side in pairs.T.tolist()]
    if kind == "data.frame":
        return _link_table(name, names, ends, links, origin)
    nodes = restore({key: graph.vs[key] for key in graph.vs.attributes() if key != "name"}, origin.species)
    single = {key: [graph[key]] for key in graph.attributes() if key not in (ATTRIBUTE, "reading_warnings")}
    own = single.pop("name", [None])[0]
    properties = {
        key: item for key, item in restore(single, origin.properties).items() if item.type != "list"
    }
    if kind == "Community":
        if title is not None or "title" not in properties or not elements(properties["title"])[0]:
            properties["title"] = texts([name])
        if (
            origin.kind != kind
        ):  # a long table's column of the site is on the links too, which cheddar forbids
            links = {key: item for key, item in links.items() if not _repeats(item, properties.get(key))}
        parts = [nodes, links, properties]
        return _community(name, names, ends, parts if origin.kind == kind else list(map(_unfactored, parts)))
    parts_of_graph = {
        "size": len(names),
        "ends": Vector("integer", pairs.ravel() + 1),
        "species": _beside({"name": texts(names)}, nodes),
        "links": links,
        "properties": _beside({} if own is None and title is None else {"name": texts([name])}, properties),
    }
    return named_list(parts_of_graph, "foodalign_graph")


def from_graphs(graphs: Mapping[Any, igraph.Graph], kind: str | None = None) -> Vector:
    """Many webs as a named list, or as a CommunityCollection if all become communities that can share one."""
    webs = {str(name): from_graph(graph, kind, str(name)) for name, graph in graphs.items()}
    if not webs or not all(web.inherits("Community") for web in webs.values()):
        return named_list(webs)
    for key in ("M.units", "N.units"):
        given = [web.get("properties").get(key) for web in webs.values()]
        # cheddar lets a community lack N.units where others have them, but not M.units.
        units = {unit.values[0] if unit else "none" for unit in given if unit or key == "M.units"}
        if len(units) > 1:
            warn(
                f"The communities differ in {key} ({listing(sorted(units))}), which a CommunityCollection "
                "does not allow, so they are in a plain list."
            )
            return named_list(webs)
    return named_list(webs, "CommunityCollection", "list")


def _beside(first: Columns, others: Columns) -> Columns:
    return first | {
        free_key(key, first | others) if key in first else key: item for key, item in others.items()
    }


def _repeats(values: Vector, single: Vector | None) -> bool:
    return single is not None and elements(values) == elements(single) * len(values)


def _unfactored(columns: Columns) -> Columns:
    return {key: texts(elements(item)) if item.inherits("factor") else item for key, item in columns.items()}


def _cells(graph: igraph.Graph, pairs: np.ndarray, origin: Origin) -> np.ndarray:
    """Resources × consumers: the links' weights if every link has one above zero, else 1 for a link."""
    weights: Any = graph.es["weight"] if "weight" in graph.es.attributes() else [None]
    weighted = all(isinstance(weight, int | float) and 0 < weight < math.inf for weight in weights)
    cells = np.zeros((graph.vcount(), graph.vcount()))
    np.add.at(cells, tuple(pairs.T), weights if weighted else 1.0)
    cells = cells if weighted else cells.clip(max=1)
    was = origin.ends[0]["type"] if origin.kind == "matrix" and origin.ends else "double"
    as_given: np.ndarray = cells.astype({"logical": bool, "integer": int}.get(was, float))
    return as_given if np.array_equal(as_given, cells) else cells


def _link_table(name: str, names: list[str], ends: list[list[str]], links: Columns, origin: Origin) -> Vector:
    linked = {*ends[0], *ends[1]}
    if lost := [species for species in names if species not in linked]:
        warn(
            f"A data frame of links leaves out the species of {name!r} that have none: {listing(lost)}. "
            + "Ask for "
            + _AS_GRAPH
            + " or "
            + option("kind", "Community", reads="'Community'")
            + " to keep them."
        )
    forms = origin.ends if origin.kind == "data.frame" else []
    forms = forms or [{"name": key, "type": "character"} for key in ("resource", "consumer")]
    first = {form["name"]: _end_column(side, form) for form, side in zip(forms, ends, strict=True)}
    return data_frame(_beside(first, links))


def _end_column(names: list[str], form: dict[str, Any]) -> Vector:
    if form["type"] in ("integer", "double") and "levels" not in form:
        try:
            return column(map(float, names), form)
        except ValueError:
            return texts(names)
    return column(names, form)


def _community(name: str, names: list[str], ends: list[list[str]], parts: list[Columns]) -> Vector:
    """A Community that cheddar's own `Community()` would accept, or an error that says why there is none."""
    if not names:
        raise FoodAlignError(
            f"Web {name!r} has no species, and a Community needs one. Ask for " + _AS_GRAPH + "."
        )
    nodes, links, properties = parts
    _check_for_cheddar(name, names, ends, nodes, links)
    for key in ("M", "N"):
        if key in nodes and np.isnan(_amounts(nodes[key])).all():
            del nodes[key]  # cheddar refuses a column of M or N that is all NA
        elif key in nodes and not _is_text(properties.get(f"{key}.units")):
            properties[f"{key}.units"] = texts(["unknown"])
            warn(
                f"Web {name!r} has {key} and no {key}.units, which cheddar requires. They are set to 'unknown'."
            )
    nodes = _beside({"node": texts(names)}, nodes)
    links = _beside({"resource": texts(ends[0]), "consumer": texts(ends[1])}, links) if ends[0] else {}
    properties = {"title": properties["title"]} | properties
    nodes, links, properties = _renamed(name, [nodes, links, properties])
    tables = {
        "nodes": data_frame(nodes, names),
        "properties": named_list(properties),
        "trophic.links": data_frame(links) if links else None,
    }
    return named_list(tables, "Community", "list")


def _is_text(item: Vector | None) -> bool:
    return item is not None and item.type == "character" and bool(item.values[0])


def _amounts(item: Vector) -> np.ndarray:
    """M or N as numbers, with -1 for whatever is not one."""
    values = elements(item)
    return np.array([math.nan if v is None else v if type(v) in (int, float) else -1 for v in values], float)


def _check_for_cheddar(
    name: str, names: list[str], ends: list[list[str]], nodes: Columns, links: Columns
) -> None:
    rows = Counter(zip(*ends, *(map(repr, elements(item)) for item in links.values()), strict=True))
    folded = Counter(species.strip().lower() for species in names)
    categories = elements(nodes["category"]) if "category" in nodes else []
    producers = {species for species, kind in zip(names, categories, strict=False) if kind == "producer"}
    faults = {
        "names that are blank or all digits": [s for s in names if re.fullmatch(r"\s*\d*\s*", s, re.ASCII)],
        "names that start or end with a space": [s for s in names if s != s.strip(" \t\r\n")],
        "names that differ only by letter case": [s for s in names if folded[s.strip().lower()] > 1],
        "repeated links": [" -> ".join(row[:2]) for row, count in rows.items() if count > 1],
        "producers that have resources": sorted(producers & set(ends[1])),
    }
    for key in {"M", "N"} & set(nodes):
        amounts = _amounts(nodes[key])
        unusable = np.flatnonzero((amounts <= 0) | np.isinf(amounts))
        faults[f"an {key} that is not a number above zero"] = [names[at] for at in unusable]
    for fault, where in faults.items():
        if where:
            raise FoodAlignError(
                f"Web {name!r} cannot be a cheddar Community, which does not allow {fault}: {listing(where)}. "
                "Correct them, or ask for " + _AS_GRAPH + "."
            )


def _renamed(name: str, parts: list[Columns]) -> list[Columns]:
    """Give every column a name that cheddar allows: unique across the three parts, and not one of its own."""
    taken = set[str]().union(*_CHEDDARS_OWN)
    renamed, changes = [], []
    for part, own in zip(parts, _CHEDDARS_OWN, strict=True):
        keys = {}
        for key in part:
            allowed = re.sub(r"(resource|consumer)\.", r"\1_", key)
            keys[key] = key if key in own else free_key(allowed, taken | (set(part) - {key}))
            taken.add(keys[key])
        changes += [f"{old} -> {new}" for old, new in keys.items() if old != new]
        renamed.append({keys[key]: item for key, item in part.items()})
    if changes:
        warn(f"Some columns of web {name!r} were renamed to suit cheddar: {listing(changes)}.")
    return renamed
