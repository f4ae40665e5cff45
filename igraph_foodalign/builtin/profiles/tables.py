"""The built-in profiles: graph → species × features."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Real

import igraph
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...core.memory import FEWER_SPECIES, require_memory
from ...core.web import adjacency, simple_links, species_index, species_names
from ...errors import FoodAlignError, listing
from ..attributes import as_numbers, find_attribute
from .motifs import ROLES, count_roles, weigh_roles

PAIR_ROLES = ("L1_0_1", "L1_1_0", "L2_1_1")
"""The roles in two-species motifs: the consumer and the resource of a one-way link, and a mutual partner."""


def _links(graph: igraph.Graph, bytes_a_pair: int = 24) -> NDArray[np.bool_]:
    size = graph.vcount()
    require_memory(bytes_a_pair * size**2, f"Counting the motifs of {size} species", FEWER_SPECIES)
    return adjacency(simple_links(graph), size)


def _table(graph: igraph.Graph, values: np.ndarray, columns: Sequence[str]) -> pd.DataFrame:
    return pd.DataFrame(values, index=species_index(species_names(graph)), columns=list(columns))


def motifs(graph: igraph.Graph) -> pd.DataFrame:
    """How often each species has each of the 30 roles in three-species motifs."""
    return _table(graph, count_roles(_links(graph)), list(ROLES))


def motifs_2_3(graph: igraph.Graph) -> pd.DataFrame:
    """The 3 roles in two-species motifs and the 30 in three-species motifs, as in muritz."""
    links = _links(graph)
    one_way = links & ~links.T
    pairs = [one_way.sum(axis=0), one_way.sum(axis=1), (links & links.T).sum(axis=1)]
    return _table(graph, np.column_stack([*pairs, count_roles(links)]), [*PAIR_ROLES, *ROLES])


def link_weighted(graph: igraph.Graph, *, attribute: str = "weight") -> pd.DataFrame:
    """The 30 motif roles, each motif counted by the mean flow or diet share of its links.

    Weights are divided by the web's mean link weight, so their unit does not matter and equal weights
    give the plain counts. The weights of repeated links are added up.
    """
    links = _links(graph, bytes_a_pair=96)
    weights = np.zeros(links.shape)
    if links.any():
        found = find_attribute(graph.edge_attributes(), attribute)
        if found is None:
            raise FoodAlignError(
                f"it has no link attribute {attribute!r}; it has [{listing(graph.edge_attributes())}]. "
                'Name one with profile_options={"attribute": ...}, or use profile="motifs".'
            )
        species, edges = species_names(graph), np.array(graph.get_edgelist())
        labels = np.array([f"{species[resource]} → {species[consumer]}" for resource, consumer in edges])
        values = as_numbers(graph.es[found], found, labels.tolist())
        values[edges[:, 0] == edges[:, 1]] = 0.0
        if (bad := ~(np.isfinite(values) & (values >= 0))).any():
            raise FoodAlignError(f"{found!r} is missing, infinite or negative for {listing(labels[bad])}.")
        if not values.any():
            raise FoodAlignError(f'{found!r} is zero for every link. Use profile="motifs".')
        order = np.argsort(values)  # sums in this order do not depend on the order of the links
        values = values[order] / values.max()
        np.add.at(weights, tuple(edges[order].T), values / (values.sum() / links.sum()))
    return _table(graph, weigh_roles(weights, links), list(ROLES))


def attributes(graph: igraph.Graph, *, names: Sequence[str] | str | None = None) -> pd.DataFrame:
    """Numeric vertex attributes, as they are: those in `names`, or else all of them."""
    present = graph.vertex_attributes()
    if names is None:
        names = sorted(name for name in present if name not in ("name", "id") and _is_numeric(graph.vs[name]))
    names = [names] if isinstance(names, str) else list(names)
    absent = [name for name in names if name not in present]
    if absent or not names:
        what = f"no vertex attribute {listing(absent)}" if absent else "no numeric vertex attributes"
        raise FoodAlignError(f"it has {what}; it has [{listing(present)}]. Add them, or use another profile.")
    species = species_names(graph)
    return _table(graph, np.column_stack([as_numbers(graph.vs[n], n, species) for n in names]), names)


def _is_numeric(values: Sequence[object]) -> bool:
    known = [value for value in values if pd.isna(value) is not True]
    return bool(known) and all(isinstance(value, Real) and not isinstance(value, bool) for value in known)
