"""Find the webs in an .RData, .rda or .rds file, with no R installed.

Only rdata's parser is used. Its converter would build every object in the file, and cannot follow the
environments and pointers that igraph objects carry.
"""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import FoodAlignError, listing
from ..options import Options
from ..raw_web import NotAWebError, RawWeb, undirected
from ..source import check_size, guess_code_page
from ..tables.cells import as_text, trim
from .cheddar import community

_LATIN1, _UTF8 = 1 << 2, 1 << 3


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

    def _wrap(self, node: Any) -> RValue:
        return RValue(node.referenced_object if node.info.type.name == "REF" else node, self.encoding)

    @property
    def type(self) -> str:
        return str(self.node.info.type.name)

    def pairs(self) -> dict[str, RValue]:
        """The entries of a pairlist, as attributes and the objects of a workspace are kept."""
        entries, cell = {}, self
        while cell.type == "LIST":
            entries[self._string(self._wrap(cell.node.tag).node.value) or ""] = self._wrap(cell.node.value[0])
            cell = self._wrap(cell.node.value[1])
        return entries

    def attribute(self, name: str) -> list[Any]:
        found = self._wrap(self.node.attributes).pairs().get(name) if self.node.attributes else None
        return (found.vector() if found else None) or []

    def items(self) -> list[tuple[str, RValue]]:
        """The elements of a list, with their names or ""."""
        values = [self._wrap(node) for node in self.node.value] if self.type == "VEC" else []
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
            return DEFAULT_ALTREP_MAP[name](state)

        return expand

    constructors = {
        **DEFAULT_ALTREP_MAP,
        **{name: bounded(name) for name in (b"compact_intseq", b"compact_realseq")},
    }
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            parsed = parse_data(data, altrep_constructor_dict=constructors)
    except FoodAlignError:
        raise
    except Exception as error:  # rdata has no exception class of its own, and also fails by assertion
        raise unreadable(place, error) from error
    top = RValue(parsed.object, encoding or parsed.extra.encoding)
    return {"": top} if not data.startswith(b"RD") else top.pairs()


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
    raws: list[RawWeb] = []
    skipped: list[str] = []
    try:
        for name, value in parse_r_data(data, options.encoding, place).items():
            raws += _webs(value, name, place, options, skipped)
    except (AttributeError, IndexError, KeyError, TypeError, ValueError, RecursionError) as error:
        raise unreadable(place, error) from error  # the parser accepts objects that R would never write
    if not raws:
        raise NotAWebError(
            f"{place} holds no cheddar community and no igraph graph{', only ' * any(skipped)}"
            f"{listing(filter(None, skipped))}. In R, write a matrix or data frame with write.csv."
        )
    for raw in raws:
        raw.applied.add("encoding")
        if skipped and options.web is None:
            raw.warnings.append(f"Skipped R objects that are not cheddar or igraph webs: {listing(skipped)}.")
    return raws


def _webs(value: RValue, name: str, place: str, options: Options, skipped: list[str]) -> Iterator[RawWeb]:
    classes = value.attribute("class")
    where = f"{place}, object {name!r}" if name else place
    if "Community" in classes:
        parts = dict(value.items())
        links = _columns(parts["trophic.links"]) if "trophic.links" in parts else {}
        raw = community(_columns(parts["nodes"]), links, _properties(parts["properties"]), where)
        _check_lengths(raw)
        raw.name = raw.name or name or None
        yield raw
    elif "igraph" in classes:
        if options.web is None or name in (options.web, "") or value.items()[1][1].vector() == [True]:
            yield _graph(value, name, where)
    elif value.type == "VEC" and "data.frame" not in classes:
        inside: list[str] = []
        found = [
            raw
            for at, (key, item) in enumerate(value.items(), 1)
            for raw in _webs(item, key or f"{name} {at}".strip(), place, options, inside)
        ]
        skipped += inside if found else [name]
        yield from found
    elif not name.startswith("."):
        skipped.append(name)


def _graph(value: RValue, name: str, place: str) -> RawWeb:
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
    raw.properties, raw.name = _properties(graph), name or None
    if len(raw.species) != size:
        raise ValueError("there are not as many names as vertices")
    _check_lengths(raw)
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
