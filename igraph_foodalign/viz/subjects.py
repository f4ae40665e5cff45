"""What figures and reports are made from: a web, an aligned pair and a backbone, as plain arrays."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

import igraph
import numpy as np

from ..core.arrays import Floats, Ints, one_thread, ratio
from ..core.web import Web, adjacency

NO_BASE = "Where no basal species feeds a loop, those with fewest resources stand at level 1."


@dataclass(frozen=True, eq=False)
class Shape:
    """What a picture shows of a web."""

    name: str
    species: list[str]
    named: bool
    """Whether the species have names, and not just vertex numbers."""
    links: Ints
    levels: Floats
    degrees: Ints
    name_ranks: Ints
    cannibals: Ints
    reading_warnings: list[str]
    lacks_base: bool
    """Whether some species had to be taken as basal."""

    @classmethod
    def of(cls, web: Web, name: str | None = None) -> Shape:
        levels, lacks_base = trophic_levels(web.links, len(web))
        cannibals = sorted({a for a, b in web.graph().get_edgelist() if a == b})
        return cls(
            name=web.name if name is None else name,
            species=[str(species) for species in web.species],
            named=web.named,
            links=web.links,
            levels=levels,
            degrees=np.bincount(web.links.ravel(), minlength=len(web)),
            name_ranks=web.name_ranks(),
            cannibals=np.array(cannibals, dtype=np.int64),
            reading_warnings=str(web.attribute("reading_warnings") or "").splitlines(),
            lacks_base=lacks_base,
        )

    def __len__(self) -> int:
        return len(self.species)

    def by_degree(self) -> Ints:
        """The species, best connected first: the order in which they get names where not all can."""
        return np.lexsort((self.name_ranks, -self.degrees))


def trophic_levels(links: Ints, size: int) -> tuple[Floats, bool]:
    """Prey-averaged levels: 1 for a basal species, else 1 more than the mean of its resources.

    A loop that nothing feeds has no such levels, so its species with the fewest resources, and of those
    the most consumers, are taken as basal. The flag says whether that happened.
    """
    diet = adjacency(links, size).T.astype(float)
    resources, consumers = diet.sum(axis=1), diet.sum(axis=0)
    loop = np.array(igraph.Graph(size, links.tolist(), directed=True).components("strong").membership)
    source, target = loop[links].T
    unfed = np.setdiff1d(loop[resources > 0], target[source != target])
    for each in unfed:
        rank = np.where(loop == each, resources * size - consumers, np.inf)
        diet[rank == rank.min()] = 0.0
    with one_thread():
        levels = np.linalg.solve(np.eye(size) - ratio(diet, diet.sum(axis=1)[:, None]), np.ones(size))
    return levels.round(6).astype(float), bool(len(unfed))


@dataclass(frozen=True, eq=False)
class Side:
    """One web of an alignment."""

    shape: Shape
    classes: Ints
    """The class of equivalent species that each species is in."""
    weights: Floats
    unaligned: Floats
    """The share of each species' weight that has no partner."""
    support: Floats
    """For each link, how much its counterparts are linked too."""


@dataclass(frozen=True, eq=False)
class Pair:
    sides: tuple[Side, Side]
    mass: Floats
    one_to_one: bool

    def visible(self) -> np.ndarray:
        """Where the mass is more than a trace. The proximal solver leaves traces between all species."""
        sizes = (np.bincount(side.classes)[side.classes] for side in self.sides)
        return self.mass * np.outer(*sizes) > 1e-3 * self.mass.max()


@dataclass(frozen=True, eq=False)
class Backbone:
    """Part of a web. Species are vertex numbers of the whole web."""

    shape: Shape
    species: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    links: Ints = field(default_factory=lambda: np.zeros((0, 2), dtype=np.int64))
    support: Floats = field(default_factory=lambda: np.zeros(0))
    """Of each link."""
    scores: dict[str, list[float]] = field(default_factory=dict)
    """Of each species."""
    tied: bool = False
    """Whether the cut fell within a tie."""
    notes: list[str] = field(default_factory=list)


def usual_sizes(webs: Iterable[igraph.Graph]) -> list[int]:
    """The k to test when none is given: from 2 to 20, or to the size that half the webs reach."""
    return list(range(2, int(np.clip(np.median([web.vcount() for web in webs]), 2, 20)) + 1))
