"""How much of a species' mass finds the same species in another web, with vertex order shuffled.

Webs are split in two by the parity of their place in name order. Settings were chosen on one half
(`python -m benchmarks.accuracy choosing_half`); the table in the docs is of the other.
"""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Callable
from functools import partial

import igraph
import numpy as np
import ot
from scipy.optimize import quadratic_assignment
from threadpoolctl import threadpool_limits

import igraph_foodalign as fa

from .common import Table, africa, gateway, print_tables

Pair = tuple[igraph.Graph, igraph.Graph]
Methods = dict[str, Callable[[igraph.Graph, igraph.Graph], np.ndarray]]
PAIRS = 450  # enough for three damaged copies of each web
LARGEST = 200  # species; keeps the peers to minutes


def shuffled(web: igraph.Graph, random: np.random.RandomState) -> igraph.Graph:
    return web.permute_vertices(random.permutation(web.vcount()).tolist()).simplify()


def damaged(web: igraph.Graph, share: float, random: np.random.RandomState) -> igraph.Graph:
    copy = web.copy().simplify()
    copy.delete_edges(random.choice(copy.ecount(), round(share * copy.ecount()), replace=False).tolist())
    return copy


def tasks(half: int) -> dict[str, list[Pair]]:
    random = np.random.RandomState(half)
    sites = [web for _, web in sorted(africa().items())][half::2]
    webs = [web for _, web in sorted(gateway().items()) if web.vcount() <= LARGEST][half::2]
    names = [set(web.vs["name"]) for web in webs]
    sharing = [
        (i, j) for i, j in itertools.combinations(range(len(webs)), 2) if len(names[i] & names[j]) >= 15
    ]
    found = {
        "African sites": list(itertools.combinations(sites, 2)),
        "GATEWAy webs": [(webs[i], webs[j]) for i, j in sharing],
        **{
            f"{lost}% of links lost": [(w, damaged(w, lost / 100, random)) for w in webs * 3]
            for lost in (5, 10, 20, 30)
        },
    }
    return {
        task: [
            (shuffled(pairs[at][0], random), shuffled(pairs[at][1], random))
            for at in random.permutation(len(pairs))[:PAIRS]
        ]
        for task, pairs in found.items()
    }


def accuracy(plan: np.ndarray, g: igraph.Graph, h: igraph.Graph) -> float:
    """The mean, over shared species, of the mass on itself as a share of the most that it could be.

    Unaligned mass counts as a miss. The most is 1 in a matching, and else the smaller of its two weights.
    """
    column = {name: at for at, name in enumerate(h.vs["name"])}
    found = [plan[row, column[name]] for row, name in enumerate(g.vs["name"]) if name in column]
    return float(np.mean(found)) * (1 if plan.dtype == bool else max(plan.shape))


def ours(g: igraph.Graph, h: igraph.Graph, **options: object) -> np.ndarray:
    return fa.align(g, h, **options).matrix.to_numpy()


def links(web: igraph.Graph) -> np.ndarray:
    return web.get_adjacency_sparse().toarray().astype(float)


def fused(g: igraph.Graph, h: igraph.Graph, cost: str) -> np.ndarray:
    costs = fa.align(g, h, alpha=0, cost=cost).cost.to_numpy()
    return ot.gromov.fused_gromov_wasserstein(costs, links(g), links(h), alpha=0.5, symmetric=False)


def quadratic(g: igraph.Graph, h: igraph.Graph) -> np.ndarray:
    size = max(g.vcount(), h.vcount())
    a, b = (np.pad(links(web), (0, size - web.vcount())) for web in (g, h))
    columns = quadratic_assignment(a, b, options={"maximize": True}).col_ind
    return np.eye(size, dtype=bool)[columns][: g.vcount(), : h.vcount()]


OURS: Methods = {
    "ours, defaults": ours,
    "ours, `alpha=1`": partial(ours, alpha=1),
    "ours, `alpha=0`, `log-pearson`": partial(ours, alpha=0, cost="log-pearson"),
    "the same, `link_reward=2`": partial(ours, alpha=0, cost="log-pearson", link_reward=2),
    "ours, `alpha=0`, `jensen-shannon`, `link_reward=8`": partial(
        ours, alpha=0, cost="jensen-shannon", link_reward=8
    ),
    'ours, `preset="links"`': partial(ours, preset="links"),
}
PEERS: Methods = {
    "POT fused Gromov-Wasserstein, `pearson`": partial(fused, cost="pearson"),
    "POT fused Gromov-Wasserstein, `log-pearson`": partial(fused, cost="log-pearson"),
    "POT fused Gromov-Wasserstein, `jensen-shannon`": partial(fused, cost="jensen-shannon"),
    "SciPy `quadratic_assignment` (takes no cost)": quadratic,
}


def _table(half: int) -> Table:
    every = tasks(half)
    with warnings.catch_warnings(action="ignore"), threadpool_limits(1):
        scores = {
            name: np.array(
                [np.mean([accuracy(run(g, h), g, h) for g, h in pairs]) for pairs in every.values()]
            )
            for name, run in (OURS | PEERS).items()
        }
        ceiling = np.mean([accuracy(ours(g, g), g, g) for g, _ in every["5% of links lost"]])
    rows = [
        *([name, *(f"{score:.3f}" for score in found)] for name, found in scores.items()),
        ["pairs", *map(len, every.values())],
    ]
    note = f"Equivalent species cannot be told apart, so an undamaged copy scores only {ceiling:.3f}."
    return Table("Accuracy", ["method", *every], rows, note)


def choosing_half() -> Table:
    return _table(0)


def reporting_half() -> Table:
    return _table(1)


TABLES = [reporting_half]

if __name__ == "__main__":
    import sys

    print_tables([choosing_half] if "choosing_half" in sys.argv else TABLES)
