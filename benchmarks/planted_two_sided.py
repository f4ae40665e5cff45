"""Which ranking finds a module that was planted in two-sided webs, where most visitors are seen once.

Each of ten webs holds the module, less a tenth of its links, beside species that differ from web to web.
Each species of the module has one or two random links to the other side of those.
"""

from __future__ import annotations

import random
from collections.abc import Callable
from functools import cache
from itertools import product

import igraph
import numpy as np
import pandas as pd

import igraph_foodalign as fa

from .common import Table, data, print_tables

OPTIONS = {"preset": "links", "profile": "bipartite-motifs"}
SHAPES = [(5, 7, 0.55), (4, 6, 0.7), (6, 6, 0.5), (4, 10, 0.6)]  # plants, visitors, the share of links
Links = list[tuple[int, int]]
"""Rows of (plant, visitor), each side numbered from 0."""


def _numbered(links: list[tuple[object, object]]) -> Links:
    sides = [{name: at for at, name in enumerate(dict.fromkeys(side))} for side in zip(*links, strict=True)]
    return [(sides[0][plant], sides[1][visitor]) for plant, visitor in dict.fromkeys(links)]


def _even() -> Links:
    plants, visitors = random.randint(10, 20), random.randint(20, 40)
    return _numbered(random.sample(list(product(range(plants), range(visitors))), round(2.5 * visitors)))


def _skewed() -> Links:
    """Visits in proportion to lognormal abundances."""
    plants, visitors = ([random.lognormvariate(0, 1.2) for _ in range(count)] for count in (15, 70))
    visits = random.randint(60, 110)
    return _numbered(
        list(zip(*(random.choices(range(len(side)), side, k=visits) for side in (plants, visitors)), strict=True))
    )


@cache
def vazquez() -> dict[str, Links]:
    table = pd.read_csv(data() / "bipartite" / "vazquez_sites.csv")
    return {site: _numbered(list(zip(rows["plant"], rows["visitor"], strict=True))) for site, rows in table.groupby("site")}


def rewired(links: Links) -> Links:
    """Directed swaps keep the sides, since no species has links both in and out."""
    first = 1 + max(plant for plant, _ in links)
    web = igraph.Graph([(plant, first + visitor) for plant, visitor in links], directed=True)
    web.rewire(100 * web.ecount())
    return [(plant, visitor - first) for plant, visitor in web.get_edgelist()]


BACKGROUNDS: dict[str, Callable[[], Links]] = {
    "random, 2.5 links a visitor": _even,
    "lognormal abundances": _skewed,
    "a pollination site, rewired": lambda: rewired(random.choice(list(vazquez().values()))),
}


def as_web(links: Links, module: tuple[int, int] = (0, 0)) -> igraph.Graph:
    """The first plants and visitors are the module's. Names are random, so that no tie favours it."""
    web = igraph.Graph.TupleList([((0, plant), (1, visitor)) for plant, visitor in links], directed=True)
    web.vs["planted"] = [number < module[side] for side, number in web.vs["name"]]
    web.vs["name"] = [f"s{number}" for number in random.sample(range(1000), web.vcount())]
    return web


def planted_webs(background: str, shape: tuple[int, int, float], seed: int) -> list[igraph.Graph]:
    random.seed(seed)  # igraph draws from this module too
    plants, visitors, share = shape
    module: Links = []
    while not igraph.Graph(plants + visitors, [(u, plants + v) for u, v in module]).is_connected():
        module = random.sample(list(product(range(plants), range(visitors))), round(share * plants * visitors))
    webs = []
    for _ in range(10):
        rest = [(plants + u, visitors + v) for u, v in BACKGROUNDS[background]()]
        others = [sorted(set(side)) for side in zip(*rest, strict=True)]
        links = random.sample(module, round(0.9 * len(module))) + rest
        links += [(u, v) for u in range(plants) for v in random.sample(others[1], random.randint(1, 2))]
        links += [(u, v) for v in range(visitors) for u in random.sample(others[0], random.randint(1, 2))]
        webs.append(as_web(links, (plants, visitors)))
    return webs
