"""Synthetic food webs from the niche model (Williams and Martinez 2000)."""

from __future__ import annotations

import igraph
import numpy as np

from .core import checks
from .core.arrays import Ints
from .core.memory import require_memory
from .errors import FoodAlignError, option


def synthetic_webs(
    count: int = 12, *, species: int = 30, connectance: float = 0.12, seed: int = 0, planted: int = 0
) -> dict[str, igraph.Graph]:
    """Make `count` synthetic webs of `species` species each, drawn from one pool of twice as many.

    Each species of the pool eats all those within its own range of a niche axis. A web keeps the links
    between its species, so webs share species, names and structure. `connectance` is the pool's expected
    links / species². Species carry a made-up `body_mass` and `biomass`, and links a made-up `weight`.

    With `planted`, that many of each web's species form a module, which `vs["planted"]` marks: half of their
    possible links and no cycle, less a tenth of those in each web. The webs then share nothing else. The other
    species keep their numbers of resources but draw them afresh, and each of the module gets one or two links to them.
    One that is then left without a link gets one.

    Example:
        >>> web = fa.synthetic_webs(3, species=30, planted=12)["synthetic_1"]
        >>> web.vcount(), sum(web.vs["planted"])
        (30, 12)
    """
    count, species = checks.whole_number("count", count, 1), checks.whole_number("species", species, 1)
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
    # RandomState's stream, unlike Generator's, is the same in every version of NumPy.
    random = np.random.RandomState(checks.whole_number("seed", seed) % 2**32)
    pool = 2 * species
    niche = np.sort(random.uniform(size=pool))
    breadth = niche * random.beta(1.0, 1 / (2 * connectance) - 1, size=pool)
    breadth[0] = 0.0  # at least one species is basal
    centre = random.uniform(breadth / 2, np.minimum(niche, 1 - breadth / 2))
    names = np.array([f"species_{number:0{len(str(pool))}}" for number in range(1, pool + 1)])
    body_mass = 10 ** (6 * niche - 2)
    module, shared = _module(random, pool, planted) if planted else (np.zeros(0, dtype=np.int64),) * 2
    webs = {}
    for number in range(1, count + 1):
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
        name = f"synthetic_{number:0{len(str(count))}}"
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
