"""What pictures need of a study."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..core.web import Web, species_names
from ..errors import FoodAlignError
from .scene import Backbone
from .trophic import Shape

if TYPE_CHECKING:
    from ..api.study import Study

STATISTICS = {
    "relative_connectance": "Relative connectance",
    "path_likelihood": "Path likelihood",
    "transitivity": "Transitivity",
    "link_support": "Link support",
}
NULLS = {"random-species": "random species", "rewired": "rewired webs"}
RANKINGS = {
    "link_support": "link support",
    "role_similarity": "role similarity",
    "entropy": "lowest entropy",
    "forward": "forward selection",
}
SCORES = ("link_support", "role_similarity", "transitivity_scaled")
_COLUMNS = ("k", "statistic", "observed", "null_mean", "null_low", "null_high", "p_value", "samples")


def shape_of(study: Study, name: str) -> Shape:
    return Shape.of(Web.from_graph(study.web(name), str(name)))


def backbone_of(study: Study, name: str, shape: Shape | None = None, **options: Any) -> Backbone:
    """`Study.backbone`, found again within its web."""
    graph, shape = study.backbone(name, **options), shape or shape_of(study, name)
    vertex = {species: at for at, species in enumerate(shape.species)}
    species = np.array([vertex[str(each)] for each in species_names(graph)], dtype=np.int64)
    support = {edge.tuple: edge["support"] for edge in graph.es if edge.source != edge.target}
    return Backbone(
        shape,
        species,
        links=species[np.array(list(support), dtype=np.int64).reshape(-1, 2)],
        support=np.array(list(support.values()), dtype=float),
        scores={score: graph.vs[score] if len(species) else [] for score in SCORES},
        tied=bool(graph["tie_at_cut"]),
    )


def usual_sizes(study: Study) -> list[int]:
    """The k to test when none is given: from 2 to 20, or to the size that half the webs reach."""
    median = np.median([study.web(name).vcount() for name in study.names])
    return list(range(2, int(np.clip(median, 2, 20)) + 1))


def checked_test(table: object) -> pd.DataFrame:
    if not isinstance(table, pd.DataFrame) or table.empty or not {*_COLUMNS, "webs_left_out"} <= set(table):
        raise FoodAlignError("test must be a table from Study.backbone_test, with its columns and some rows.")
    if "web" in table or table.duplicated(["k", "statistic"]).any():
        raise FoodAlignError(
            "test has rows for single webs, or several for one k and statistic. "
            "Give the table of one call of backbone_test, without per_web."
        )
    return table
