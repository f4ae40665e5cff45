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
from .planted import SEED, link_figures, recovery

OPTIONS = {"preset": "links", "profile": "bipartite-motifs"}
SHAPES = [(5, 7, 0.55), (4, 6, 0.7), (6, 6, 0.5), (4, 10, 0.6)]
"""Plants, visitors and the share of their links. The ranking was chosen on the first shape, with other seeds."""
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
        list(
            zip(
                *(random.choices(range(len(side)), side, k=visits) for side in (plants, visitors)),
                strict=True,
            )
        )
    )


@cache
def vazquez() -> dict[str, Links]:
    table = pd.read_csv(data() / "bipartite" / "vazquez_sites.csv")
    return {
        site: _numbered(list(zip(rows["plant"], rows["visitor"], strict=True)))
        for site, rows in table.groupby("site")
    }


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
        module = random.sample(
            list(product(range(plants), range(visitors))), round(share * plants * visitors)
        )
    webs = []
    for _ in range(10):
        rest = [(plants + u, visitors + v) for u, v in BACKGROUNDS[background]()]
        others = [sorted(set(side)) for side in zip(*rest, strict=True)]
        links = random.sample(module, round(0.9 * len(module))) + rest
        links += [(u, v) for u in range(plants) for v in random.sample(others[1], random.randint(1, 2))]
        links += [(u, v) for v in range(visitors) for u in random.sample(others[0], random.randint(1, 2))]
        webs.append(as_web(links, (plants, visitors)))
    return webs


def two_sided_backbones() -> Table:
    rows, rankings = [], ("link_support", "excess", "core")
    for background in BACKGROUNDS:
        found, tested = [], []
        for number, shape in enumerate(SHAPES[1:] * 3):
            study = fa.align_all(planted_webs(background, shape, SEED + number), **OPTIONS)
            chance = np.mean([np.mean(study.web(name).vs["planted"]) for name in study.names])
            six = (
                np.mean([study.backbone(name, 6, rank_by=rank_by).vs["planted"] for name in study.names])
                for rank_by in rankings
            )
            found.append([chance, *(recovery(study, rank_by) for rank_by in ("degree", *rankings)), *six])
            tested += [study.backbone(name, fdr=1, seed=number) for name in study.names[:3]]
        rows.append(
            [background, *(f"{share:.2f}" for share in np.mean(found, axis=0)), *link_figures(tested)]
        )
    columns = [
        "the rest of each web",
        "chance",
        "degree",
        *rankings,
        *(f"{each}, k = 6" for each in rankings),
    ]
    return Table(
        "The share of a two-sided backbone that is the planted module",
        [*columns, "planted links that pass", "passing links that are planted", "webs that pass"],
        rows,
        "Means of nine studies of ten webs, at the module's size unless k is given. Three webs of each are tested.",
    )


TABLES = [two_sided_backbones]

if __name__ == "__main__":
    print_tables(TABLES)
