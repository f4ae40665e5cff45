"""Synthetic food webs from the niche model (Williams and Martinez 2000)."""

from __future__ import annotations

import igraph
import numpy as np

from ..core import checks
from ..core.arrays import Ints
from ..core.memory import require_memory
from ..errors import FoodAlignError, option


def niche_webs(
    random: np.random.RandomState, titles: list[str], species: int, connectance: float, planted: int
) -> dict[str, igraph.Graph]:
    """See `synthetic_webs`."""
    count, species = len(titles), checks.whole_number("species", species, 1)
    connectance = checks.number("connectance", connectance, 0.0001, 0.49)
    planted = checks.whole_number("planted", planted)
    if planted == 1 or planted > species:
        raise FoodAlignError(
            option("planted")
            + f" must be 0, or from 2 to the {species} species of a web, not {planted}. Change it or "
            + option("species")
            + "."
        )
    require_memory(
        count * species**2 * connectance * 120 + count * planted**2 * 30 + 3 * species**2,
        "Making these webs",
        "Ask for fewer or smaller ones.",
    )
    pool = 2 * species
    niche = np.sort(random.uniform(size=pool))
    breadth = niche * random.beta(1.0, 1 / (2 * connectance) - 1, size=pool)
    breadth[0] = 0.0  # at least one species is basal
    centre = random.uniform(breadth / 2, np.minimum(niche, 1 - breadth / 2))
    names = np.array([f"species_{number:0{len(str(pool))}}" for number in range(1, pool + 1)])
    body_mass = 10 ** (6 * niche - 2)
    module, shared = _module(random, pool, planted) if planted else (np.zeros(0, dtype=np.int64),) * 2
    webs = {}
    for name in titles:
        present = np.sort(
            random.choice(np.setdiff1d(np.arange(pool), module), species - planted, replace=False)
        )
        low, high = centre[present] - breadth[present] / 2, centre[present] + breadth[present] / 2
        links = np.argwhere((niche[present, None] > low) & (niche[present, None] < high))
        if planted:
            links = _planted_links(random, present, links, module, shared)
            present = np.union1d(present, module)
            links = np.searchsorted(present, links)
        biomass = body_mass[present] ** -0.25 * random.lognormal(sigma=0.5, size=species)
        webs[name] = igraph.Graph(
            n=species,
            edges=links,
            directed=True,
            graph_attrs={"name": name},
            vertex_attrs={
                "name": names[present].tolist(),
                "body_mass": body_mass[present].tolist(),
                "biomass": biomass.tolist(),
            },
            edge_attrs={"weight": (biomass[links[:, 0]] * biomass[links[:, 1]]).tolist()},
        )
        if planted:
            webs[name].vs["planted"] = np.isin(present, module).tolist()
    return webs


def _module(random: np.random.RandomState, pool: int, size: int) -> tuple[Ints, Ints]:
    """Some species of the pool, and half of the links from a smaller to a larger one, which connect them all."""
    module, pairs = (
        np.sort(random.choice(pool, size, replace=False)),
        np.column_stack(np.triu_indices(size, 1)),
    )
    while True:
        links = random.permutation(pairs)[: max(len(pairs) // 2, size - 1)]
        if igraph.Graph(size, links).is_connected():
            return module, module[links]


def _planted_links(
    random: np.random.RandomState, others: Ints, among: Ints, module: Ints, shared: Ints
) -> Ints:
    """One web's links, by number in the pool. The links `among` the others give only their degrees."""
    links = random.permutation(shared)[len(shared) // 10 :].tolist()
    if len(others):
        appeal, diets = (np.bincount(end, minlength=len(others)) for end in among.T)
        for consumer, diet in zip(others, diets, strict=True):
            if diet:
                eaten = random.choice(others, diet, replace=False, p=appeal / appeal.sum())
                links += [(resource, consumer) for resource in eaten]
        for member in module:
            links += [
                sorted((member, other)) for other in random.choice(others, 1 + (random.uniform() < 0.5))
            ]
        linked = np.unique(links)
        links += [sorted((lone, linked[lone % len(linked)])) for lone in np.setdiff1d(others, linked)]
    return np.unique(links, axis=0)
