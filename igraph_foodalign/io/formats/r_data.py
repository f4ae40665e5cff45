"""Find the cheddar communities and igraph graphs in an .RData, .rda or .rds file."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...errors import listing
from ..checks.limits import check_size
from ..draft import Draft, NotAWebError, undirected
from ..options import Options
from ..tables.cells import as_text, trim
from .cheddar import community
from .r_objects import RValue, parse_r_data, unreadable


def read_r_data(data: bytes, place: str, options: Options) -> list[Draft]:
    """Give a draft for each web, however deep in lists it lies."""
    drafts: list[Draft] = []
    skipped: list[str] = []
    try:
        for name, value in parse_r_data(data, options.encoding, place).items():
            drafts += _webs(value, name, place, options, skipped)
    except (AttributeError, IndexError, KeyError, TypeError, ValueError, RecursionError) as error:
        raise unreadable(place, error) from error  # the parser accepts objects that R would never write
    if not drafts:
        raise NotAWebError(
            f"{place} holds no cheddar community and no igraph graph{', only ' * any(skipped)}"
            f"{listing(filter(None, skipped))}. In R, write a matrix or data frame with write.csv."
        )
    for draft in drafts:
        draft.applied.add("encoding")
        if skipped and options.web is None:
            draft.warnings.append(
                f"Skipped R objects that are not cheddar or igraph webs: {listing(skipped)}."
            )
    return drafts


def _webs(value: RValue, name: str, place: str, options: Options, skipped: list[str]) -> Iterator[Draft]:
    classes = value.attribute("class")
    where = f"{place}, object {name!r}" if name else place
    if "Community" in classes:
        parts = dict(value.items())
        links = _columns(parts["trophic.links"]) if "trophic.links" in parts else {}
        draft = community(_columns(parts["nodes"]), links, _properties(parts["properties"]), where)
        _check_lengths(draft)
        draft.name = draft.name or name or None
        yield draft
    elif "igraph" in classes:
        if options.web is None or name in (options.web, "") or value.items()[1][1].vector() == [True]:
            yield _graph(value, name, where)
    elif value.type == "VEC" and "data.frame" not in classes:
        inside: list[str] = []
        found = [
            draft
            for at, (key, item) in enumerate(value.items(), 1)
            for draft in _webs(item, key or f"{name} {at}".strip(), place, options, inside)
        ]
        skipped += inside if found else [name]
        yield from found
    elif not name.startswith("."):
        skipped.append(name)


def _graph(value: RValue, name: str, place: str) -> Draft:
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
    draft = Draft("R igraph", place, list(map(as_text, names)), links, species_data, _columns(edges))
    draft.properties, draft.name = _properties(graph), name or None
    if len(draft.species) != size:
        raise ValueError("there are not as many names as vertices")
    _check_lengths(draft)
    return draft


def _check_lengths(draft: Draft) -> None:
    for data, size in ((draft.species_data, len(draft.species)), (draft.link_data, len(draft.links))):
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
