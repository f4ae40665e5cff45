"""Turn an alignment or a study into the plain data of `viz.subjects`, for figures and reports alike."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import igraph
import numpy as np
import pandas as pd

from ..analysis.explain import site_variables
from ..core import checks
from ..core.sides import PROFILE
from ..core.web import Web, species_names
from ..errors import FoodAlignError, option, warn
from ..viz.subjects import Backbone, LinkTest, Shape

# The classes of these names call this module, so it cannot import them.
Alignment: TypeAlias = Any
Study: TypeAlias = Any

_SCORES = ("link_support", "role_similarity", "transitivity_scaled")
_USUAL_FDR, _USUAL_SAMPLES = 0.05, 9


def in_two_rows(settings: dict[str, Any], webs: Iterable[Web]) -> bool:
    return settings["profile"] == PROFILE or all(web.two_sided for web in webs)


def two_sided(study: Study) -> bool:
    return in_two_rows(study.settings, study._cohort.webs)


def shape_of(study: Study, name: str, two_rows: bool) -> Shape:
    return Shape.of(study._cohort.webs[study._position(name)], two_sided=two_rows)


def variables_of(study: Study, sites: Any = None, by: str | Iterable[str] | None = None) -> list[pd.Series]:
    """The variables that colour ordinations."""
    if by is None:
        if sites is not None:
            raise FoodAlignError(
                "Say which variable of " + option("sites") + " to show, with " + option("by") + "."
            )
        return []
    table = site_variables(study._cohort.webs, sites, [by] if isinstance(by, str) else list(by))
    for note in table.attrs["notes"]:
        warn(note)
    return [table[name] for name in table]


@dataclass(frozen=True)
class Choice:
    """Which backbones to show, and which link test to mark on them."""

    keywords: dict[str, Any]
    """For `Study.backbone`."""
    link_test: dict[str, Any] | None
    """Its fdr, samples and seed."""

    @classmethod
    def of(
        cls,
        study: Study,
        k: int | None = None,
        rank_by: str | None = None,
        min_support: float | None = None,
        fdr: float | None = None,
        link_samples: int | None = None,
        seed: int = 0,
    ) -> Choice:
        """`fdr` alone chooses the backbone. Without it, a test is shown only if it is named or was run."""
        given = {"k": k, "rank_by": rank_by, "min_support": min_support}
        keywords = {name: value for name, value in given.items() if value is not None}
        run = study._link_tests_run()
        usable = [each for each in run if each[1] == seed] or (run if seed == 0 else [])
        if link_samples is None and usable:
            link_samples, seed = usable[-1]
        if fdr is None and link_samples is None:
            return cls(keywords, None)
        test = {
            "fdr": _USUAL_FDR if fdr is None else checks.number("fdr", fdr, 0, 1),
            "samples": _USUAL_SAMPLES
            if link_samples is None
            else checks.whole_number("link_samples", link_samples, 1),
            "seed": seed,
        }
        return cls(keywords if keywords or fdr is None else test, test)

    def within(self, study: Study, shape: Shape, graph: igraph.Graph) -> Backbone:
        """A graph from `Study.backbone`, found again within its web."""
        species, links = _located(shape, graph)
        test = None
        if self.link_test:
            _, tested = _located(shape, study.backbone(shape.name, **self.link_test | {"fdr": 1.0}))
            test = LinkTest(self.link_test["fdr"], {link: edge["q_value"] for link, edge in tested.items()})
        return Backbone(
            shape,
            species,
            links=np.array(list(links), dtype=np.int64).reshape(-1, 2),
            support=np.array([edge["support"] for edge in links.values()], dtype=float),
            excess=np.array([edge["excess_support"] for edge in links.values()], dtype=float),
            scores={score: graph.vs[score] if len(species) else [] for score in _SCORES},
            tied=bool(graph["tie_at_cut"]),
            best_connected=graph["best_connected_share"],
            test=test,
        )


def _located(shape: Shape, graph: igraph.Graph) -> tuple[np.ndarray, dict[tuple[int, int], igraph.Edge]]:
    """The species and links of part of a web, by the whole web's vertex numbers."""
    vertex = {species: at for at, species in enumerate(shape.species)}
    species = [vertex[str(each)] for each in species_names(graph)]
    links = {(species[edge.source], species[edge.target]): edge for edge in graph.es if not edge.is_loop()}
    return np.array(species, dtype=np.int64), links
