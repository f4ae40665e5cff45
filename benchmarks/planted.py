"""Whether backbones and the link test find a module that was planted in every web, and what they find in real ones.

Each web holds the module, less some of its links, and 25 to 60 other species that differ from web to web.
Each species of the module has one or two random links to those. The webs are made here with igraph, so
that neither `synthetic_webs(planted=)` nor the package's rewiring plays a part.
"""

from __future__ import annotations

import random
import warnings
from collections import Counter
from collections.abc import Callable
from functools import cache
from itertools import combinations, permutations

import igraph
import numpy as np

import igraph_foodalign as fa

from .common import Table, africa, data, gateway, print_tables

Link = tuple[int, int]
SEED = 1000
"""The first seed. The method was tuned on lower ones, and on the first of the shapes alone."""
SHAPES: dict[str, tuple[int, list[Link], float]] = {  # species, possible links, the share that exists
    "12 species, acyclic": (12, list(combinations(range(12), 2)), 0.5),
    "10 species, acyclic": (10, list(combinations(range(10), 2)), 0.55),
    "15 species in three levels": (
        15,
        [(u, v) for u, v in combinations(range(15), 2) if v // 5 > u // 5],
        0.55,
    ),
    "12 species with cycles": (12, list(permutations(range(12), 2)), 0.25),
}


def rewired(web: igraph.Graph) -> igraph.Graph:
    web = igraph.Graph(web.vcount(), web.get_edgelist(), directed=True).simplify()
    web.rewire(100 * web.ecount())
    return web


@cache
def real_webs(source: Callable[[], dict[str, igraph.Graph]]) -> list[igraph.Graph]:
    return [web for _, web in sorted(source().items()) if 25 <= web.vcount() <= 60]


def _random(links_a_species: float) -> igraph.Graph:
    size = random.randint(25, 60)
    return igraph.Graph.Erdos_Renyi(size, m=round(size * links_a_species), directed=True)


def _niche() -> igraph.Graph:
    [web] = fa.synthetic_webs(1, species=random.randint(25, 60), seed=random.getrandbits(31)).values()
    return web.simplify()


BACKGROUNDS: dict[str, Callable[[], igraph.Graph]] = {
    "random, 3 links a species": lambda: _random(3.0),
    "random, 1.3 links a species": lambda: _random(1.3),
    "a GATEWAy web, rewired": lambda: rewired(random.choice(real_webs(gateway))),
    "a niche-model web": _niche,
}
AFRICAN = {"an African web, rewired": lambda: rewired(random.choice(real_webs(africa)))}


def planted_webs(
    background: str, shape: str, seed: int, count: int = 10, lost: float = 0.1
) -> list[igraph.Graph]:
    """Species get random names, so that no tie is broken in the module's favour."""
    random.seed(seed)  # igraph draws from this module too
    size, possible, share = SHAPES[shape]
    module: list[Link] = []
    while not igraph.Graph(size, module).is_connected():
        module = random.sample(possible, round(share * len(possible)))
    webs = []
    for _ in range(count):
        rest = (BACKGROUNDS | AFRICAN)[background]()
        species = size + rest.vcount()
        links = random.sample(module, round((1 - lost) * len(module)))
        links += [(u + size, v + size) for u, v in rest.get_edgelist()]
        for member in range(size):
            for other in random.sample(range(size, species), random.randint(1, 2)):
                links.append(random.choice([(member, other), (other, member)]))
        web = igraph.Graph(species, links, directed=True)
        web.vs["name"] = [f"s{number}" for number in random.sample(range(1000), species)]
        web.vs["planted"] = [vertex < size for vertex in range(species)]
        webs.append(web)
    return webs


def recovery(study: fa.Study, rank_by: str) -> float:
    """The share of a backbone as large as the module that is the module, as a mean over webs."""
    shares = []
    for name in study.names:
        web = study.web(name)
        k = sum(web.vs["planted"])
        if rank_by == "degree":
            best = sorted(web.vs, key=lambda vertex: (-vertex.degree(), vertex["name"]))[:k]
        else:
            best = study.backbone(name, k, rank_by=rank_by).vs
        shares.append(np.mean([vertex["planted"] for vertex in best]))
    return float(np.mean(shares))


def _cells(values: object) -> list[str]:
    return [f"{value:.2f}" for value in np.mean(values, axis=0)]


def backgrounds() -> Table:
    rows = []
    for background in BACKGROUNDS:
        found = []
        for number, shape in enumerate(list(SHAPES) * 5):
            webs = planted_webs(background, shape, SEED + number)
            paper, links = fa.align_all(webs), fa.align_all(webs, preset="links")
            old = (recovery(paper, rank_by) for rank_by in ("degree", "role_similarity", "link_support"))
            found.append(
                [np.mean([np.mean(web.vs["planted"]) for web in webs]), *old, recovery(links, "excess")]
            )
        by_shape = np.reshape(found, (5, len(SHAPES), -1))[:, :, -1]
        rows.append([background, *_cells(found), ", ".join(_cells(by_shape))])
    return Table(
        "The share of a backbone that is the planted module",
        [
            "the rest of each web",
            "chance",
            "degree",
            "`role_similarity`",
            "`link_support`",
            '`preset="links"`',
            "by shape",
        ],
        rows,
        f"Means of 20 studies of ten webs, five for each shape of module: {'; '.join(SHAPES)}.",
    )


def harder() -> Table:
    rows = []
    for count, lost in (5, 0.1), (10, 0.1), (30, 0.1), (10, 0.2), (10, 0.3), (10, 0.4), (30, 0.3):
        found = [
            [
                recovery(
                    fa.align_all(planted_webs(b, shape, SEED + number, count, lost), preset="links"), "excess"
                )
                for b in BACKGROUNDS
            ]
            for number, shape in enumerate(list(SHAPES) * (1 if count > 10 else 3))
        ]
        rows.append([count, f"{lost:.0%}", *_cells(found)])
    return Table(
        "Recovery with fewer webs, and with more of the module's links lost",
        ["webs", "links lost", *BACKGROUNDS],
        rows,
        "Means of 12 studies, or of 4 with 30 webs, over the same shapes.",
    )


def link_figures(backbones: list[igraph.Graph], fdr: float = 0.05) -> list[str]:
    """Recall, precision and the share of webs that pass as a whole, from backbones with `fdr=1`."""
    planted = np.array([all(g.vs[edge.tuple]["planted"]) for g in backbones for edge in g.es])
    passes = np.concatenate([g.es["q_value"] for g in backbones]) <= fdr
    precision = f"{planted[passes].mean():.2f}" if passes.any() else "none pass"
    return [
        f"{passes[planted].mean():.2f}",
        precision,
        f"{np.mean([g['web_p_value'] <= 0.05 for g in backbones]):.2f}",
    ]


def power() -> Table:
    rows = []
    for background in BACKGROUNDS | AFRICAN:
        backbones = []
        for number, shape in enumerate(list(SHAPES)[1:] * 4):
            study = fa.align_all(planted_webs(background, shape, SEED + number), preset="links")
            backbones += [study.backbone(name, fdr=1, seed=number) for name in study.names[:3]]
        rows.append([background, *link_figures(backbones)])
    return Table(
        "The link test on planted webs",
        [
            "the rest of each web",
            "planted links that pass",
            "passing links that are planted",
            "webs that pass",
        ],
        rows,
        "Three webs from each of 12 studies of ten, with the three shapes that played no part in tuning, and a "
        "false discovery rate of 0.05.",
    )


def _findings(label: str, study: fa.Study) -> list[object]:
    """What a study under the preset finds, beside the default ranking and degree."""
    webs = {name: study.web(name) for name in study.names}
    passes = study.link_test().assign(passes=lambda table: table["q_value"] <= 0.05).groupby("web")["passes"]
    shares = []
    for each in fa.align_all(webs), study:
        backbones = [each.backbone(name, 6) for name in webs]
        shares.append(f"{np.mean([backbone['best_connected_share'] for backbone in backbones]):.0%}")
    by_degree = (
        sorted(web.vs, key=lambda v: (-v.degree(loops=False), v["name"]))[:6] for web in webs.values()
    )
    commonest = (
        ", ".join(
            f"{name} ({count})"
            for name, count in Counter(v["name"] for vs in chosen for v in vs).most_common(6)
        )
        for chosen in (by_degree, (backbone.vs for backbone in backbones))
    )
    found = f"{passes.sum().sum():,} of {passes.size().sum():,}", f"{passes.any().sum()} of {len(webs)}"
    return [
        label,
        f"{(study.web_test()['p_value'] <= 0.05).sum()} of {len(webs)}",
        *found,
        *shares,
        *commonest,
    ]


def findings() -> Table:
    studies = {"African": africa(), "pHWebs": fa.read_webs(data() / "cheddar" / "pHWebs")}
    columns = [
        "webs",
        "webs that pass",
        "links that pass",
        "webs with any",
        "best connected, default",
        "best connected, preset",
    ]
    return Table(
        "What is found in real webs",
        [*columns, "commonest by degree", "commonest by the preset"],
        [_findings(label, fa.align_all(webs, preset="links")) for label, webs in studies.items()],
        "Backbones of six species, and the link test at a false discovery rate of 0.05.",
    )


TABLES = [backgrounds, harder, power, findings]

if __name__ == "__main__":
    warnings.simplefilter("ignore", fa.FoodAlignWarning)  # ties at the cut
    print_tables(TABLES)
