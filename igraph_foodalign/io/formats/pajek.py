"""Read Pajek networks (.net) and projects (.paj), whose partitions and vectors igraph's reader cannot."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field

from ...errors import FoodAlignError
from ..link_types import Kind, choose_links, kind_of
from ..options import CONSUMER_FIRST, RESOURCE_FIRST, Options
from ..raw_web import RawWeb, free_key, undirected
from ..source import check_size
from ..tables.cells import number
from .delimited import words

_DATA = ("partition", "vector")
_STYLE = re.compile(r"ellipse|box|diamond|triangle|cross|empty|[xy]_fact|s_size|ic|bc|lc|bw")
_SKIPPED = ("permutation", "cluster", "hierarchy")


@dataclass
class _Section:
    keyword: str
    argument: str
    at: int
    lines: list[tuple[int, str]] = field(default_factory=list)
    first_mode: int = 0  # the number of rows in a two-mode network


def is_pajek(text: str) -> bool:
    """Whether a text has a Pajek heading near its start."""
    return bool(re.search(r"(?im)^[ \t]*\*vertices[ \t]+\d", text[:100_000]))


def read_pajek(text: str, place: str, options: Options) -> list[RawWeb]:
    """Give a raw web for each network. A partition or vector goes to the one network of its size."""
    raws: list[RawWeb] = []
    data: list[tuple[str, list[float]]] = []
    heading = _Section("network", "", 0)
    first_mode = 0
    relations: list[list[_Section]] = []
    for section in _sections(text):
        if section.keyword in ("network", *_DATA, *_SKIPPED):
            heading = section
        elif heading.keyword in _SKIPPED:
            continue
        elif section.keyword == "vertices" and heading.keyword in _DATA:
            values = [_number(word, at, place) for at, line in section.lines for word in line.split()]
            if len(values) != _size(section, place)[0]:
                raise _damaged(
                    place, section.at, f"announces {section.argument} values but has {len(values)}"
                )
            data.append((heading.argument.split("/")[0].strip() or heading.keyword, values))
            heading = _Section("network", "", 0)
        elif section.keyword == "vertices":
            size, first_mode = _size(section, place)
            raws.append(RawWeb("Pajek", place, _names(section, size, place), [], link_data={"weight": []}))
            check_size(len(raws), "webs", place)
            check_size(len(raws) * size, "cells", place)
            raws[-1].name = raws[-1].properties["name"] = heading.argument or None
            relations.append([])
        elif section.keyword in ("arcs", "arcslist", "matrix", "edges", "edgeslist") and raws:
            section.first_mode = first_mode
            relations[-1] += [section] if section.lines or section.keyword == "matrix" else []
        else:
            raise _damaged(
                place, section.at, f"has *{section.keyword[:30]}, which is unknown or out of place"
            )
    for raw, sections in zip(raws, relations, strict=True):
        _add_relations(raw, sections, options)
    for label, values in data:
        fitting = [raw for raw in raws if len(raw.species) == len(values)]
        if len(fitting) == 1:
            fitting[0].species_data[free_key(label, fitting[0].species_data)] = list(values)
        else:
            for raw in fitting or raws:
                raw.warnings.append(f"Skipped {label!r}, which does not belong plainly to one network.")
    return raws


def _sections(text: str) -> list[_Section]:
    sections: list[_Section] = []
    for at, line in enumerate(map(str.strip, text.split("\n")), 1):
        if heading := re.match(r"\*(\w*)\s*(.*)", line):
            sections.append(_Section(heading[1].casefold(), heading[2].strip('"'), at))
        elif line and line[0] != "%" and sections:
            sections[-1].lines.append((at, line))
    return sections


def _damaged(place: str, line: int, fault: str) -> FoodAlignError:
    return FoodAlignError(
        f"{place}, line {line} {fault}. Check that the Pajek file is complete, or save it again."
    )


def _number(word: str, line: int, place: str) -> float:
    if (value := number(word)) is None:
        raise _damaged(place, line, f"has {word[:30]!r} where a number belongs")
    return value


def _vertex(word: str, size: int, line: int, place: str) -> int:
    if not word.isdecimal() or len(word) > 9 or not 1 <= int(word) <= size:
        raise _damaged(place, line, f"has {word[:30]!r} where a vertex from 1 to {size} belongs")
    return int(word) - 1


def _size(section: _Section, place: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,18})(?:\s+(\d{1,9}))?", section.argument)
    if not found or int(found[2] or 0) > int(found[1]):
        raise _damaged(place, section.at, "does not give the number of vertices")
    check_size(int(found[1]), "species", place)
    return int(found[1]), int(found[2] or 0)


def _names(section: _Section, size: int, place: str) -> list[str]:
    names: dict[int, str] = {}
    for at, line in section.lines:
        cells = words(line)
        vertex = _vertex(cells[0], size, at, place)
        if vertex in names or (cells[1:] and cells[1].startswith('"') and line.count('"') % 2):
            raise _damaged(place, at, "repeats a vertex or lacks a quote")
        # An unquoted name runs on until the coordinates start.
        end = 2
        while (
            '"' not in line
            and end < len(cells)
            and number(cells[end]) is None
            and not _STYLE.fullmatch(cells[end])
        ):
            end += 1
        names[vertex] = " ".join(cells[1:end]).replace("&#34;", '"') or cells[0]
    if 0 < len(names) < size and max(names) == len(names) - 1:
        raise _damaged(place, section.at, f"announces {size} vertices but lists {len(names)}")
    return [names.get(vertex, str(vertex + 1)) for vertex in range(size)]


def _add_relations(raw: RawWeb, sections: list[_Section], options: Options) -> None:
    """Add the links of the wanted relations, as in `*Arcs :1 "eaten by"`, each the right way round."""
    names: list[str] = []
    plain: list[bool] = []  # whether each link lacks a direction
    for section in sections:
        _add_links(raw, section)
        relation = re.match(r':\s*(\d+)\s*"?(.*)', section.argument)
        added = len(raw.links) - len(names)
        names += [(relation[2] or relation[1]) if relation else ""] * added
        plain += [section.keyword.startswith("edges")] * added
    kinds: dict[int, Kind | None] = dict.fromkeys(range(len(names)))
    if len(set(names)) > 1 or any(map(kind_of, set(names))) or (options.link_types and any(names)):
        kinds = choose_links([names], options, raw.place, raw.warnings, presumed=False)
        raw.applied.add("link_types")
    if any(plain[at] for at in kinds):
        raise undirected(raw.place)
    if kinds and set(kinds.values()) <= {Kind.EATS, Kind.EATEN}:
        first = min(kinds)
        raw.direction = CONSUMER_FIRST if kinds[first] is Kind.EATS else RESOURCE_FIRST
        raw.reason, raw.stated = f"its arcs are labelled {names[first]!r}", True
    backward = Kind.EATS if raw.direction == RESOURCE_FIRST else Kind.EATEN
    raw.links = [(b, a) if kinds.get(at) is backward else (a, b) for at, (a, b) in enumerate(raw.links)]
    raw.keep_links(list(kinds))


def _add_links(raw: RawWeb, section: _Section) -> None:
    first_mode, listed = section.first_mode, section.keyword.endswith("list")
    size, place, weights = len(raw.species), raw.place, raw.link_data["weight"]
    height, width = (first_mode, size - first_mode) if first_mode else (size, size)
    if section.keyword == "matrix":
        cells = [(at, word) for at, line in section.lines for word in line.split()]
        if len(cells) != height * width:
            raise _damaged(place, section.at, f"starts a matrix of {len(cells)} cells, not {height * width}")
        for cell, (at, word) in enumerate(cells):
            if word != "0" and (value := _number(word, at, place)):
                raw.links.append((cell // width, first_mode + cell % width))
                weights.append(value)
        return
    for at, line in section.lines:
        first, *rest = line.split()
        if not listed and not rest:
            raise _damaged(place, at, "has an arc with one end")
        tail = _vertex(first, size, at, place)
        for word in rest if listed else rest[:1]:
            raw.links.append((tail, _vertex(word, size, at, place)))
            weighted = not listed and rest[1:] and not rest[1].isalpha()
            weights.append(_number(rest[1], at, place) if weighted else math.nan)
        check_size(len(weights), "links", place)
