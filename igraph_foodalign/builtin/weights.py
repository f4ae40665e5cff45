"""The built-in weights: graph → one number a species, in vertex order."""

from __future__ import annotations

import igraph
import numpy as np

from ..core import checks
from ..core.arrays import Floats
from ..core.web import simple_links, species_names
from ..errors import FoodAlignError, listing, option, phrase
from .attributes import as_numbers, find_attribute


def uniform(graph: igraph.Graph) -> Floats:
    """Every species counts the same."""
    return np.ones(graph.vcount())


def degree(graph: igraph.Graph) -> Floats:
    """The number of a species' resources plus that of its consumers."""
    return np.bincount(simple_links(graph).ravel(), minlength=graph.vcount()).astype(float)


def biomass(
    graph: igraph.Graph, *, attribute: str | None = None, log: bool = False, missing: str = "error"
) -> Floats:
    """The vertex attribute `biomass`, or else cheddar's M × N."""
    return _adjust(graph, _amounts(graph, attribute, "biomass", ("M", "N")), "biomass", log, missing)


def abundance(
    graph: igraph.Graph, *, attribute: str | None = None, log: bool = False, missing: str = "error"
) -> Floats:
    """The vertex attribute `abundance`, or else cheddar's N."""
    return _adjust(graph, _amounts(graph, attribute, "abundance", ("N",)), "abundance", log, missing)


def _amounts(graph: igraph.Graph, attribute: str | None, usual: str, factors: tuple[str, ...]) -> Floats:
    present, species = graph.vertex_attributes(), species_names(graph)
    if found := find_attribute(present, usual if attribute is None else attribute):
        factors = (found,)
    elif attribute is not None or not set(factors) <= set(present):
        sought = repr(attribute) if attribute is not None else f"{usual!r}, nor {' and '.join(factors)}"
        raise FoodAlignError(
            f"it has no vertex attribute {sought}; it has [{listing(present)}]. "
            "Name one with "
            + option("weight_options", {"attribute": ...}, reads='weight_options={"attribute": ...}')
            + ", or use other weights."
        )
    amounts = np.ones(len(species))
    for name in factors:
        values = as_numbers(graph.vs[name], name, species)
        if len(bad := np.flatnonzero((values < 0) | np.isinf(values))):
            raise FoodAlignError(
                f"{name!r} is negative or infinite for {listing(species[i] for i in bad)}. "
                "Correct it, or set it to NaN if it is unknown."
            )
        amounts *= values
    return amounts


def _adjust(graph: igraph.Graph, amounts: Floats, what: str, log: bool, missing: str) -> Floats:
    """Fill in missing amounts, then take log(1 + amount / least amount), which no unit changes."""
    checks.choice("missing", missing, ("error", "zero", "min", "median"))
    unknown = np.isnan(amounts)
    if unknown.all():
        raise FoodAlignError(f"{what} is missing for every species. Use other weights.")
    if unknown.any() and missing == "error":
        species = species_names(graph)
        raise FoodAlignError(
            f"{what} is missing (NaN) for {listing((species[i] for i in np.flatnonzero(unknown)), limit=25)}. "
            "Fill it in, or "
            + phrase("set the weight option missing to ", cli="give ", r="give ")
            + option("weight_options", {"missing": "zero"}, reads='"zero"')
            + phrase(', "min" or "median".', cli=" (or min, or median).", r=' (or "min", or "median").')
        )
    least = amounts[amounts > 0].min() if (amounts > 0).any() else 0.0
    if missing == "median":
        amounts[unknown] = np.nanmedian(amounts)
    else:
        amounts[unknown] = least if missing == "min" else 0.0
    return np.log1p(amounts / least) if checks.flag("log", log) and least else amounts
