"""What a graph remembers of the R object that it was made from, so that it can become one again."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from typing import Any

import igraph

from ...io.raw_web import free_key
from .values import Form, column, elements, form_of
from .wire import Vector

ATTRIBUTE = "r_origin"
"""The graph attribute that holds an `Origin` as JSON. Saved studies keep it, so only ever add to its fields."""

KINDS = ("Community", "igraph", "matrix", "data.frame", "bipartite")

Columns = dict[str, Vector]
Forms = dict[str, Form]


@dataclass
class Origin:
    """The kind of R object, and the R name and form of each attribute, under its name in the graph."""

    kind: str = "igraph"
    species: Forms = field(default_factory=dict)
    links: Forms = field(default_factory=dict)
    properties: Forms = field(default_factory=dict)
    ends: list[Form] = field(default_factory=list)
    """The resource and consumer columns of a data frame."""
    derived: list[str] = field(default_factory=list)
    """Link attributes that are copies of a column, such as the `weight` of cheddar's `biomass.flow`."""
    spellings: dict[str, str] = field(default_factory=dict)
    """R's own spelling of the species whose names were tidied."""

    @classmethod
    def of(cls, graph: igraph.Graph) -> Origin:
        try:
            fields = json.loads(graph[ATTRIBUTE])
            return cls(**{key: fields[key] for key in vars(cls()) if key in fields})
        except (KeyError, TypeError, ValueError):
            return cls()

    def mark(self, graph: igraph.Graph) -> igraph.Graph:
        graph[ATTRIBUTE] = json.dumps({key: value for key, value in asdict(self).items() if value})
        return graph


def attach(columns: Columns, target: Any, taken: tuple[str, ...] = ()) -> Forms:
    """Make attributes of columns, on a graph's `vs` or `es` or in a dict. Return their forms."""
    forms = {}
    for name, values in columns.items():
        key = free_key(name, {*taken, *columns}) if name in taken else name
        target[key] = elements(values)
        forms[key] = {"name": name} | form_of(values)
    return forms


def restore(data: dict[str, list[Any]], forms: Forms) -> Columns:
    """Make columns of attributes: those from R first, in their order and with their names and forms."""
    columns: Columns = {}
    for key in dict.fromkeys([*(key for key in forms if key in data), *data]):
        form = forms.get(key, {})
        columns[free_key(form.get("name", key), columns)] = column(data[key], form or _numbers(data[key]))
    return columns


def _numbers(values: list[Any]) -> Form:
    """A column of floats is numeric even if all of them are missing."""
    return {"type": "double"} if any(isinstance(value, float) for value in values) else {}
