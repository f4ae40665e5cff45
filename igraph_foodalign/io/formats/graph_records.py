"""Make a draft of nodes and edges that each carry a dictionary, as GraphML, GML and NetworkX have."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from ...errors import FoodAlignError
from ..checks.limits import check_size
from ..draft import Draft
from ..tables.cells import as_text

Record = dict[str, Any]


def draft_from_records(
    format: str,
    place: str,
    nodes: Sequence[tuple[Hashable, Record]],
    edges: Sequence[tuple[Hashable, Hashable, Record]],
    properties: Record,
    name_keys: Sequence[str] = ("name", "label"),
) -> Draft:
    """Species are named by the first of `name_keys` that any node has, and otherwise by their ids."""
    index: dict[Hashable, int] = {}
    for node, _ in nodes:
        if node is None or node in index:
            fault = "a node without an id" if node is None else f"two nodes with the id {node!r}"
            raise FoodAlignError(f"{place} has {fault}. Give each node an id of its own.")
        index[node] = len(index)
    try:
        links = [(index[source], index[target]) for source, target, _ in edges]
    except KeyError as error:
        raise FoodAlignError(
            f"{place} has a link to the node {error.args[0]!r}, which it does not list. Check that it is complete."
        ) from error
    species_data = _columns([record for _, record in nodes], place)
    draft = Draft(
        format, place, [as_text(node) for node in index], links, species_data, properties=properties
    )
    draft.link_data = _columns([record for _, _, record in edges], place)
    for key in (
        key for wanted in name_keys for key in sorted(species_data, reverse=True) if key.casefold() == wanted
    ):
        names = list(map(as_text, species_data[key]))
        if any(names):
            del species_data[key]
            if not all(names):
                draft.warnings.append(f"{names.count('')} nodes have no {key!r}, and are named by their id.")
            draft.species = [name or node for name, node in zip(names, draft.species, strict=True)]
            break
    return draft


def _columns(records: list[Record], place: str) -> dict[str, list[Any]]:
    keys = dict.fromkeys(key for record in records for key in record)
    check_size(len(keys) * len(records), "cells", place)
    return {str(key): [record.get(key) for record in records] for key in keys}
