"""Find the webs in an .RData, .rda or .rds file, with no R installed.

Only rdata's parser is used. Its converter would build every object in the file, and cannot follow the
environments and pointers that igraph objects carry.
"""

from __future__ import annotations

import math
import re
import warnings
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...errors import FoodAlignError, listing, option
from ..options import Options
from ..raw_web import NotAWebError, RawWeb, raw_from_records, undirected
from ..source import check_size, guess_code_page
from ..tables.cells import as_text, clean_name, is_missing, trim
from ..tables.edge_columns import named_columns
from ..tables.grid import Table, table_from_rows
from ..tables.matrix import read_matrix
from ..tables.recognition import read_table
from ..tables.vocabulary import is_biomass, species_column
from .cheddar import community

# From R's serialize.c.
_LATIN1, _UTF8, _HAS_ATTRIBUTES = 1 << 2, 1 << 3, 1 << 9
_WEAK, _RAW, _PERSISTENT, _PACKAGE, _BASE_NAMESPACE, _UNBOUND, _NIL = 23, 24, 247, 248, 250, 252, 254
_ATOMIC = ("LGL", "INT", "REAL", "STR")
_LACKING = (_WEAK, _RAW, _PERSISTENT, _PACKAGE, _BASE_NAMESPACE, _UNBOUND)


def is_r_data(data: bytes) -> bool:
    """Whether expanded bytes start as the output of R's save or saveRDS does."""
    return bool(
        re.match(rb"RD[XAB][23]\r?\n|[XB]\n(\0\0\0[\2\3]|[\2\3]\0\0\0)|A\r?\n[23]\r?\n\d+\r?\n", data)
    )


@dataclass(frozen=True)
class RValue:
    """An R object, read no deeper than it is asked."""

    node: Any
    encoding: str | None

    def wrap(self, node: Any) -> RValue:
        return RValue(node.referenced_object if node.info.type.name == "REF" else node, self.encoding)

    @property
    def type(self) -> str:
        return str(self.node.info.type.name)

    def symbol(self) -> str:
        return self._string(self.node.value) or ""

    def pairs(self) -> dict[str, RValue]:
        """The entries of a pairlist, as attributes and the objects of a workspace are kept."""
        entries, cell = {}, self
        while cell.type == "LIST":
            entries[self.wrap(cell.node.tag).symbol()] = self.wrap(cell.node.value[0])
            cell = self.wrap(cell.node.value[1])
        return entries

    def attributes(self) -> dict[str, RValue]:
        return self.wrap(self.node.attributes).pairs() if self.node.attributes else {}

    def attribute(self, name: str) -> list[Any]:
        found = self.attributes().get(name)
        return (found.vector() if found else None) or []

    def items(self) -> list[tuple[str, RValue]]:
        """The elements of a list, with their names or ""."""
        values = [self.wrap(node) for node in self.node.value] if self.type == "VEC" else []
        names = self.attribute("names") or [""] * len(values)
        return [(name or "", value) for name, value in zip(names, values, strict=False)]

    def vector(self) -> list[Any] | None:
        """An atomic vector or factor as a list, with NA as NaN or None; None for anything else."""
        if self.type == "STR":
            return [self._string(node) for node in self.node.value]
        if self.type not in ("LGL", "INT", "REAL"):
            return None
        values: list[Any] = np.ma.asarray(self.node.value).tolist()
        if self.type == "INT" and (levels := self.attribute("levels")):
            return [None if code is None else levels[code - 1] for code in values]
        return (
            values
            if self.type == "LGL"
            else [math.nan if value is None else float(value) for value in values]
        )

    def _string(self, node: Any) -> str | None:
        if node.value is None:
            return None
        marked = "cp1252" if node.info.gp & _LATIN1 else "utf-8" if node.info.gp & _UTF8 else None
        try:
            return str(node.value.decode(marked or self.encoding or "utf-8"))
        except (UnicodeError, LookupError):
            return str(node.value.decode(guess_code_page(node.value), errors="replace"))


def parse_r_data(data: bytes, encoding: str | None, place: str) -> dict[str, RValue]:
    """Give the objects of a workspace by name, or the one object of an .rds file under ""."""
    from rdata.parser import DEFAULT_ALTREP_MAP, parse_data

    expanded = 0

    def bounded(name: bytes) -> Any:
        def expand(state: Any) -> Any:
            nonlocal expanded  # 1:1e9 takes a few bytes in a file, and rdata would write it out
            expanded += int(state.value[0])
            check_size(expanded, "cells", place)
            size, start, step = state.value
            info, short = DEFAULT_ALTREP_MAP[name](state)  # which loses the end of a falling sequence
            return info, (start + step * np.arange(int(size))).astype(short.dtype)

        return expand

    constructors = {
        **DEFAULT_ALTREP_MAP,
        **{name: bounded(name) for name in (b"compact_intseq", b"compact_realseq")},
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            parsed = parse_data(data, altrep_constructor_dict=constructors)
        except FoodAlignError:
            raise
        except Exception as error:  # rdata has no exception class of its own, and also fails by assertion
            if not data.startswith((b"RDX", b"X")):
                raise unreadable(place, error) from error
            expanded = 0
            return _parse_leniently(data, constructors, encoding, place)
    top = RValue(parsed.object, encoding or parsed.extra.encoding)
    return {"": top} if not data.startswith(b"RD") else top.pairs()


def _parse_leniently(data: bytes, constructors: Any, encoding: str | None, place: str) -> dict[str, RValue]:
    """Parse object by object, stepping over the types that rdata lacks. None of them is part of a web."""
    from rdata.parser._parser import BYTECODE_SPECIAL_SET, RObject, parse_r_object_info
    from rdata.parser._xdr import ParserXDR

    within_code = {kind.value for kind in BYTECODE_SPECIAL_SET}
    nothing = RObject(parse_r_object_info(_NIL), None, None)

    class Parser(ParserXDR):
        def parse_R_object(
            self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: Any = None
        ) -> Any:
            at = self.file.tell()
            kind = data[at + 3]
            if info_int in within_code or kind not in _LACKING:
                return super().parse_R_object(reference_list, bytecode_rep_list, info_int)
            flags = self.parse_int()
            if kind == _RAW:
                self.parse_string(max(self.parse_int(), 0))
            if kind in (_PERSISTENT, _PACKAGE):
                self.parse_int()
                self._parse_vector_value(reference_list, bytecode_rep_list)
            if kind in (_WEAK, _PERSISTENT, _PACKAGE):
                reference_list.append(nothing)
            if flags & _HAS_ATTRIBUTES:
                self.parse_R_object(reference_list, bytecode_rep_list)
            return nothing

        def expand_altrep_to_object(self, info: Any, state: Any) -> Any:
            try:
                return super().expand_altrep_to_object(info, state)
            except KeyError:
                return parse_r_object_info(_NIL), None

    parser = Parser(memoryview(data), expand_altrep=True, altrep_constructor_dict=constructors)
    workspace, where = data.startswith(b"RD"), place
    parser.file.seek(7 if workspace else 2)
    objects: dict[str, RValue] = {}
    known: list[Any] = []
    try:
        declared = parser.parse_extra_info(parser.parse_versions()).encoding
        top = RValue(nothing, encoding or declared)
        if not workspace:
            objects[""] = top.wrap(parser.parse_R_object(known))
        while workspace and parser.parse_int() != _NIL:
            name = top.wrap(parser.parse_R_object(known)).symbol()
            where = f"{place}, object {name!r},"
            objects[name] = top.wrap(parser.parse_R_object(known))
        parser.check_complete()
    except FoodAlignError:
        raise
    except Exception as error:
        raise unreadable(where, error) from error
    return objects


def unreadable(place: str, error: Exception) -> FoodAlignError:
    """The error for an R file that cannot be followed."""
    return FoodAlignError(
        f"{place} is damaged, or holds R objects that cannot be read without R ({type(error).__name__}: "
        f"{str(error)[:100]}). In R, save only the webs with saveRDS, or write them as GraphML."
    )


def read_r_data(data: bytes, place: str, options: Options) -> list[RawWeb]:
    """Give each web, however deep in lists it lies."""
    if not is_r_data(data):
        raise FoodAlignError(
            f"{place} is not an R data file, or is damaged. Save it again with save or saveRDS."
        )
    try:
        found = [
            each
            for name, value in parse_r_data(data, options.encoding, place).items()
            for each in _objects(value, name)
        ]
        raws, skipped = _webs(found, place, options)
    except (AttributeError, IndexError, KeyError, TypeError, ValueError, RecursionError) as error:
        raise unreadable(place, error) from error  # the parser accepts objects that R would never write
    if not raws:
        raise NotAWebError(
            f"{place} holds no web{', only ' * any(skipped)}{listing(filter(None, skipped))}. "
            "In R, save the web alone: a matrix, a data frame of links, or a cheddar, igraph or network object."
        )
    for raw in raws:
        raw.applied.add("encoding")
        if skipped and options.web is None:
            raw.warnings.append(
                f"Skipped R objects that are not plainly webs: {listing(skipped)}. "
                "To read a table among them, name it with " + option("web") + "."
            )
    return raws


@dataclass(eq=False)
class _Object:
    name: str
    value: RValue
    kind: str | None  # "Community", "igraph", "network", "table", or None for anything else
    beside: dict[str, list[Any]] = field(default_factory=dict)  # the vectors in the same list


def _objects(value: RValue, name: str, *, plain: bool = True) -> list[_Object]:
    """An object, or all within it if it is a list that may hold a web. A fitted model's tables are no webs."""
    classes = value.attribute("class")
    kind = next((kind for kind in ("Community", "igraph", "network") if kind in classes), None)
    if plain and ("data.frame" in classes or (len(value.attribute("dim")) == 2 and value.type in _ATOMIC)):
        kind = kind or "table"
    if kind or value.type != "VEC" or "data.frame" in classes:
        return [_Object(name, value, kind)] if kind or not name.startswith(".") else []
    inside = [
        each
        for at, (key, item) in enumerate(value.items(), 1)
        for each in _objects(item, key or f"{name} {at}".strip(), plain=plain and set(classes) <= {"list"})
    ]
    own = [each for each in inside if each.value.attribute("dim") and each.kind]
    if len(own) == 1 and not own[0].beside and all(each.kind in (None, "table") for each in inside):
        # As fluxweb has it: one matrix, with the names and biomasses of its species.
        size = own[0].value.attribute("dim")[0]
        vectors = {each.name: each.value.vector() for each in inside if not each.kind}
        if beside := {key: vector for key, vector in vectors.items() if vector and len(vector) == size}:
            rest = (each for each in inside if each is not own[0] and each.name not in beside)
            return [_Object(name or own[0].name, own[0].value, "table", beside), *rest]
    return inside if any(each.kind for each in inside) else [_Object(name, value, None)]


def _webs(found: list[_Object], place: str, options: Options) -> tuple[list[RawWeb], list[str]]:
    """The webs, and the names of the other objects. Beside a graph, a table is read only when asked for."""
    picked = [each for each in found if each.kind and each.name == options.web]
    graphs = [each for each in found if each.kind in ("Community", "igraph")]
    graphs = graphs or [each for each in found if each.kind == "network"]
    chosen = picked or graphs or [each for each in found if each.kind]
    raws, used = [], []
    for each in chosen:
        where = f"{place}, object {each.name!r}" if each.name else place
        if each.kind == "table":
            try:
                read = _table(each, where, options, alone=len(chosen) == 1)
            except FoodAlignError:
                if len(chosen) == 1:
                    raise
                continue
        else:
            readers = {"Community": _community, "igraph": _graph, "network": _network}
            try:
                read = [readers[str(each.kind)](each.value, where)]
            except FoodAlignError:
                if options.web is None or len(chosen) == 1:
                    raise
                continue
        for raw in read:
            _check_lengths(raw)
            raw.name = raw.name or each.name or None
        raws += read
        used += [each] if read else []
    return raws, [each.name for each in found if each not in used]


def _table(found: _Object, place: str, options: Options, *, alone: bool) -> list[RawWeb]:
    """Read a matrix or a data frame as its CSV would be. In company, only one that is plainly a web."""
    value, beside = found.value, dict(found.beside)
    if size := value.attribute("dim"):
        height, width = map(int, size)
        cells = value.vector() or []
        check_size(max(height, width), "species" if value.type != "STR" else "links", place)
        columns = [
            ["NA" if is_missing(cell) else as_text(cell) for cell in cells[at * height : (at + 1) * height]]
            for at in range(width)
        ]
        sides = value.attributes().get("dimnames")
        rows, header = [side.vector() for _, side in sides.items()] if sides else [None, None]
        worded = [key for key, vector in beside.items() if all(isinstance(cell, str) for cell in vector)]
        if (
            not rows
            and (at := species_column([key.removesuffix("s") if key == "names" else key for key in worded]))
            is not None
        ):
            rows = beside.pop(worded[at])
        if height == width and value.type != "STR":
            rows = rows or header or list(range(1, height + 1))
            header = header or rows
        plainly = bool(rows and header)
        if value.type != "STR":
            rows = rows or [f"row {at + 1}" for at in range(height)]
        header = header or [f"column {at + 1}" for at in range(width)]
    else:
        frame = _columns(value)
        header, columns = list(frame), [list(map(as_text, column)) for column in frame.values()]
        rows, plainly = value.attribute("row.names"), False
        rows = rows if any(isinstance(row, str) and not row.isdecimal() for row in rows) else None

    def table_of(header: list[Any], columns: list[list[str]]) -> Table:
        lines = [list(map(as_text, header)), *zip(*columns, strict=True)]
        return replace(table_from_rows(enumerate(lines, 1), place), from_frame=True)

    table = table_of(header, columns)
    numeric = bool(size) and value.type != "STR"
    listed = not numeric and table.width > 1 and bool(options.resource_column or named_columns(table))
    if rows and not listed:
        table = table_of(["", *header], [list(map(as_text, rows)), *columns])
    square = (
        table.width > 2 and len(set(table.row(0)) & set(table.column(0, slice(1, None)))) > table.width / 2
    )
    if table.width < 2 or not (alone or listed or square or (plainly and numeric)):
        return []
    raws = [read_matrix(table, options, labelled=True)] if numeric else read_table(table, options)
    for key, vector in beside.items():
        values = dict(zip((clean_name(as_text(row)) for row in rows or []), vector, strict=False))
        raws[0].species_data[key] = [values.get(name) for name in raws[0].species]
    for raw in raws:
        raw.applied.add("format")
    return raws


def _community(value: RValue, place: str) -> RawWeb:
    parts = dict(value.items())
    links = _columns(parts["trophic.links"]) if "trophic.links" in parts else {}
    return community(_columns(parts["nodes"]), links, _properties(parts["properties"]), place)


def _network(value: RValue, place: str) -> RawWeb:
    """Read statnet's network object, in which enaR keeps flows as `flow` and biomass as `storage`."""
    parts = dict(value.items())
    about = _properties(parts["gal"])
    nodes = [(float(at), _properties(node)) for at, (_, node) in enumerate(parts["val"].items(), 1)]
    edges = []
    for edge in (dict(edge.items()) for _, edge in parts["mel"].items()):
        if edge and not (data := _properties(edge["atl"])).pop("na", False):  # a deleted edge is NULL
            (tail,), (head,) = (edge[end].vector() or [] for end in ("outl", "inl"))
            # In a bipartite network the first mode is the rows.
            edges.append(
                (tail, head, data) if about["directed"] else (min(tail, head), max(tail, head), data)
            )
    if not about["directed"] and not about.get("bipartite"):
        raise undirected(place)
    raw = raw_from_records("R network", place, nodes, edges, {}, name_keys=("vertex.names",))
    raw.species_data.pop("na", None)
    if "storage" in raw.species_data and not any(map(is_biomass, raw.species_data)):
        raw.species_data["biomass"] = raw.species_data.pop("storage")
    if "flow" in raw.link_data and "weight" not in raw.link_data:
        raw.link_data["weight"] = raw.link_data.pop("flow")
        raw.reason, raw.stated = "enaR's flows run from donor to recipient", "living" in raw.species_data
    return raw


def _graph(value: RValue, place: str) -> RawWeb:
    """Read an igraph object: a list of its size, directedness, tails, heads and, ninth, its attributes."""
    parts = [part for _, part in value.items()]
    (size,), (directed,), tails, heads = (part.vector() or [] for part in parts[:4])
    check_size(size, "species", place)
    if not directed:
        raise undirected(place)
    if not all(0 <= end < size for end in tails + heads):
        raise ValueError("a link has an end that is no vertex")
    _, graph, vertices, edges = (part for _, part in parts[8].items()[:4])
    species_data = _columns(vertices)
    names = species_data.pop("name", None) or species_data.pop("label", None) or range(1, int(size) + 1)
    links = [(int(tail), int(head)) for tail, head in zip(tails, heads, strict=True)]
    raw = RawWeb("R igraph", place, list(map(as_text, names)), links, species_data, _columns(edges))
    raw.properties = _properties(graph)
    if len(raw.species) != size:
        raise ValueError("there are not as many names as vertices")
    return raw


def _check_lengths(raw: RawWeb) -> None:
    for data, size in ((raw.species_data, len(raw.species)), (raw.link_data, len(raw.links))):
        if any(len(values) != size for values in data.values()):
            raise ValueError("its columns differ in length")


def _columns(value: RValue) -> dict[str, list[Any]]:
    return {
        key: [trim(item) if isinstance(item, str) else item for item in vector]
        for key, column in value.items()
        if (vector := column.vector()) is not None
    }


def _properties(value: RValue) -> dict[str, Any]:
    return {
        key: None if vector[0] == "" else vector[0]
        for key, vector in _columns(value).items()
        if len(vector) == 1
    }
