"""Read GML. igraph's reader is not used: it leaves character entities in names undecoded."""

from __future__ import annotations

import html
import math
import re
from typing import Any

from ...errors import FoodAlignError
from ..options import Options
from ..raw_web import RawWeb, Record, raw_from_records, undirected
from ..source import check_size
from ..tables.cells import as_text, number

Items = list[tuple[str, Any]]

_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[A-Za-z_][\w.]*")
_ENTITY = re.compile(r"&#?\w{1,10};")


def is_gml(text: str) -> bool:
    """Whether a text opens a GML graph near its start."""
    return bool(re.search(r'(?m)(^|" )[ \t]*graph\s*\[', text[:20_000]))


def read_gml(text: str, place: str, options: Options) -> list[RawWeb]:
    """Give a raw web for each graph in a GML text."""
    raws = []
    for graph in _lists(_parse(text, place), "graph"):
        properties = _scalars(graph)
        nodes = [(node.pop("id", None), node) for node in map(_scalars, _lists(graph, "node"))]
        edges = [
            (edge.pop("source", None), edge.pop("target", None), edge)
            for edge in map(_scalars, _lists(graph, "edge"))
        ]
        if properties.pop("directed", 0) != 1 and edges:
            raise undirected(place)
        properties.pop("multigraph", None)
        raw = raw_from_records("GML", place, nodes, edges, properties)
        if "value" in raw.link_data and "weight" not in raw.link_data:
            raw.link_data["weight"] = raw.link_data.pop("value")
        raw.name = as_text(properties.get("name", properties.get("label"))) or None
        raws.append(raw)
    return raws


def _lists(items: Items, wanted: str) -> list[Items]:
    return [value for key, value in items if key == wanted and isinstance(value, list)]


def _scalars(items: Items) -> Record:
    return {key: value for key, value in items if not isinstance(value, list)}


def _parse(text: str, place: str) -> Items:
    check_size(text.count("["), "links", place)
    stack: list[Items] = [[]]
    key = None
    for count, found in enumerate(_TOKEN.finditer(text)):
        token = found[0]
        if token[0] == "#":
            continue
        check_size(count, "cells", place)
        if key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token
        elif key is not None and token == "[" and len(stack) < 50:
            stack[-1].append((key, []))
            stack.append(stack[-1][-1][1])
            key = None
        elif key is not None and (value := _value(token)) is not None:
            stack[-1].append((key, value))
            key = None
        else:
            line = text.count("\n", 0, found.start()) + 1
            raise FoodAlignError(
                f"{place}, line {line} is not GML: {token[:40]!r} is out of place. Save it again."
            )
    if key is not None or len(stack) > 1:
        raise FoodAlignError(f"{place} ends in the middle of a GML graph. Check that it was copied in full.")
    return stack[0]


def _value(token: str) -> Any:
    if token[0] == '"':
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1]) if len(token) > 1 else None
    if token.casefold().lstrip("+-") in ("nan", "inf"):
        return math.nan if "nan" in token.casefold() else -math.inf if token[0] == "-" else math.inf
    return number(token) if "," not in token else None
