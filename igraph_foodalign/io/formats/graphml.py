"""Read and write GraphML.

igraph's own reader and writer are not used: the writer rounds numbers to 15 digits and writes a
missing text as "None", and the reader takes an edge to an unlisted node for a new species.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from ...errors import FoodAlignError
from ..options import Options
from ..raw_web import NotAWebError, RawWeb, Record, raw_from_records, undirected
from ..source import check_size
from ..tables.cells import MISSING, as_text, is_missing, is_numeric

_TRUTH = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_DIRECTION = "Each edge runs from resource to consumer."


@dataclass
class _Key:
    name: str | None
    type: str
    domain: str
    default: Any = None


@dataclass
class _Graph:
    id: str | None
    directed: bool
    nodes: list[tuple[Any, Record]] = field(default_factory=list)
    edges: list[tuple[Any, Any, Record]] = field(default_factory=list)
    properties: Record = field(default_factory=dict)


class _Reader:
    """Collects graphs from expat's events, so that no tree of the document is ever held."""

    def __init__(self, place: str) -> None:
        self.place = place
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.parser.CharacterDataHandler = self.characters
        self.parser.EntityDeclHandler = lambda *_: self.refuse("declares XML entities")
        self.keys: dict[str | None, _Key] = {}
        self.graphs: list[_Graph] = []
        self.graph: _Graph | None = None
        self.records: list[Record] = [{}]
        self.key: _Key | None = None
        self.text: list[str] = []
        self.depth = 0  # of elements within a value

    def refuse(self, fault: str) -> None:
        raise FoodAlignError(
            f"{self.place}, line {self.parser.CurrentLineNumber} {fault}. Save the web again as plain GraphML."
        )

    def defaults(self, domain: str) -> Record:
        keys = self.keys.values()
        return {
            key.name: key.default
            for key in keys
            if key.name and key.default is not None and key.domain in (domain, "all")
        }

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if self.depth:
            self.depth += 1
            if tag == "NodeLabel":
                self.text = []
        elif tag == "key":
            drawing = any(name.startswith("yfiles") for name in attributes)
            name = attributes.get("attr.name", None if drawing else attributes.get("id"))
            self.key = _Key(name, attributes.get("attr.type", "string"), attributes.get("for", "all"))
            self.keys[attributes.get("id")] = self.key
        elif tag in ("data", "default"):
            if tag == "data":
                self.key = self.keys.get(attributes.get("key"))
            if self.key is None:
                self.refuse(f"uses the key {attributes.get('key')!r}, which is not declared")
            self.depth, self.text = 1, []
        elif tag == "hyperedge" or (tag == "graph" and self.graph):
            self.refuse("has a nested graph or a hyperedge, which a food web cannot hold")
        elif tag == "graph":
            self.graph = _Graph(attributes.get("id"), attributes.get("edgedefault") != "undirected")
            self.graphs.append(self.graph)
            self.graph.properties = self.defaults("graph")
            self.records.append(self.graph.properties)
            check_size(len(self.graphs), "webs", self.place)
        elif tag in ("node", "edge"):
            if self.graph is None:
                return self.refuse(f"has <{tag}> outside any graph")
            self.records.append(self.defaults(tag))
            if tag == "node":
                self.graph.nodes.append((attributes.get("id"), self.records[-1]))
                check_size(len(self.graph.nodes), "species", self.place)
            elif _TRUTH.get(attributes.get("directed", ""), self.graph.directed):
                self.graph.edges.append(
                    (attributes.get("source"), attributes.get("target"), self.records[-1])
                )
                check_size(len(self.graph.edges), "links", self.place)
            else:
                raise undirected(self.place)
        elif tag == "EwEModel":
            raise NotAWebError(
                f"{self.place} is an Ecopath model, which cannot be read. In Ecopath, export its diet composition "
                "as CSV, and read that."
            )
        elif tag not in ("graphml", "desc", "port", "locator"):
            self.refuse(f"has <{tag}>, which is no part of GraphML")
        return None

    def characters(self, text: str) -> None:
        if self.depth:
            self.text.append(text)

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if self.depth:
            self.depth -= 1
            if tag == "NodeLabel":  # where yEd keeps a node's name
                self.records[-1].setdefault("label", "".join(self.text).strip() or None)
            elif tag == "default" and self.key:
                self.key.default = self.value(self.key)
            elif not self.depth and self.key and self.key.name:
                self.records[-1][self.key.name] = self.value(self.key)
        elif tag in ("graph", "node", "edge"):
            self.records.pop()
            if tag == "graph":
                self.graph = None

    def value(self, key: _Key) -> Any:
        text = "".join(self.text).strip()
        if key.type not in ("boolean", "int", "long", "float", "double"):
            return text or None
        if not text or text.casefold() in MISSING:
            return None if key.type == "boolean" else math.nan
        try:
            if key.type == "boolean":
                return _TRUTH[text.casefold()]
            return int(text) if key.type in ("int", "long") and text.lstrip("+-").isdecimal() else float(text)
        except (KeyError, ValueError):
            return self.refuse(f"gives {key.name!r} the value {text[:40]!r}, which is not of type {key.type}")


def is_xml(text: str) -> bool:
    """Whether a text opens as an XML document does."""
    return bool(re.match(r"\s*<(\?xml|!--|!doctype graphml|(\w+:)?graphml)", text, re.IGNORECASE))


def read_graphml(text: str, place: str, options: Options) -> list[RawWeb]:
    """Give a raw web for each graph in a GraphML document."""
    reader = _Reader(place)
    try:
        reader.parser.Parse(text.lstrip().encode(errors="replace"), True)
    except expat.ExpatError as error:
        raise FoodAlignError(f"{place} is damaged XML ({error}). Save or copy it again.") from error
    raws = []
    for graph in reader.graphs:
        raw = raw_from_records("GraphML", place, graph.nodes, graph.edges, graph.properties)
        raw.name = as_text(graph.properties.get("name")) or graph.id
        if _DIRECTION in text[:500]:
            raw.reason, raw.stated = "the file says that its edges run from resource to consumer", True
        for domain, data in (("node", raw.species_data), ("edge", raw.link_data)):
            for key in reader.keys.values():  # in the order of their declaration
                if key.name in data and key.domain in (domain, "all"):
                    data[key.name] = data.pop(key.name)
        raws.append(raw)
    return raws


def graphml_lines(
    links: Sequence[tuple[int, int]],
    species_data: Mapping[str, list[Any]],
    link_data: Mapping[str, list[Any]],
    properties: Mapping[str, Any],
) -> Iterator[str]:
    """Write a web, whose `species_data` includes its names. Missing values are left out."""
    tables = {
        "graph": {key: [value] for key, value in properties.items()},
        "node": species_data,
        "edge": link_data,
    }
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    yield f"  <!-- {_DIRECTION} -->\n"
    for domain, table in tables.items():
        for at, (key, values) in enumerate(table.items()):
            name = quoteattr(_legal(key))
            yield f'  <key id="{domain}{at}" for="{domain}" attr.name={name} attr.type="{_type(values)}"/>\n'

    def data(domain: str, row: int) -> str:
        values = (values[row] for values in tables[domain].values())
        return "".join(
            f'<data key="{domain}{at}">{_written(value)}</data>'
            for at, value in enumerate(values)
            if not is_missing(value)
        )

    yield f'  <graph id="G" edgedefault="directed">{data("graph", 0)}\n'
    for row in range(len(species_data["name"])):
        yield f'    <node id="n{row}">{data("node", row)}</node>\n'
    for row, (resource, consumer) in enumerate(links):
        yield f'    <edge source="n{resource}" target="n{consumer}">{data("edge", row)}</edge>\n'
    yield "  </graph>\n</graphml>\n"


def _type(values: list[Any]) -> str:
    types = {type(value) for value in values if value is not None}
    if types in ({bool}, {int}):
        return "boolean" if types == {bool} else "long"
    return "double" if types and is_numeric(values) else "string"


def _written(value: Any) -> str:
    return str(value).lower() if type(value) is bool else escape(_legal(str(value)))


def _legal(text: str) -> str:
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", text)
