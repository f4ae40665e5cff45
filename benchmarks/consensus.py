"""The consensus web: its fit beside colSBM's, planted roles, and growth with the number of webs.

`ten_thousand` takes minutes, and runs only when it is named.
"""

from __future__ import annotations

import sys
import time

import igraph
import numpy as np

import igraph_foodalign as fa

from .common import Table, africa, data, gateway, in_fresh_process, print_tables

_COLSBM = {"pHWebs": (6, 0.842, 94.0), "the first ten African webs": (5, 0.662, 85.0)}
"""Roles, deviance explained and seconds, as recorded for colSBM 0.4.6, model "pi", choosing the number of roles."""


def planted_webs(linked: np.ndarray, webs: int, species: int, seed: int) -> list[igraph.Graph]:
    """Synthetic webs with their own shares of the roles. Links have probability 0.6 where `linked`, else 0.02."""
    random, graphs = np.random.default_rng(seed), []
    for _ in range(webs):
        roles = random.choice(len(linked), species, p=random.dirichlet([5] * len(linked)))
        links = random.random((species, species)) < np.where(linked, 0.6, 0.02)[roles][:, roles]
        graphs.append(igraph.Graph(species, np.argwhere(links).tolist(), directed=True))
        graphs[-1].vs["role"] = roles.tolist()
    return graphs


def diets(roles: int, seed: int) -> np.ndarray:
    """Each role eats a random half of those below it. No two roles are alike, and none is without links."""
    random = np.random.default_rng(seed)
    while True:
        linked = np.triu(random.random((roles, roles)) < 0.5, 1)
        partners = np.hstack([linked, linked.T])
        if len(np.unique(partners, axis=0)) == roles and partners.any(axis=1).all():
            return linked


def _timed(webs: object) -> tuple[fa.Consensus, float]:
    fa.consensus(fa.synthetic_webs(3, species=15))  # compiles
    start = time.process_time()
    return fa.consensus(webs), time.process_time() - start


def consensus_fit() -> Table:
    sets = {
        "pHWebs": fa.read_webs(data() / "cheddar" / "pHWebs"),
        "the first ten African webs": dict(sorted(africa().items())[:10]),
        "127 African webs": africa(),
        "GATEWAy, 290 webs": gateway(),
    }
    rows = []
    for name, webs in sets.items():
        found, took = _timed(webs)
        beside = ["", ""]
        if name in _COLSBM:
            roles, deviance, seconds = _COLSBM[name]
            ours = [fa.consensus(webs, roles, seed).deviance_explained for seed in range(10)]
            beside = [
                f"{min(ours):.3f} to {max(ours):.3f} ({deviance}, {roles} roles)",
                f"{seconds / took:.0f}×",
            ]
        rows.append([name, len(found.links), f"{found.deviance_explained:.3f}", f"{took:.2f}", *beside])
    columns = (
        "webs",
        "roles chosen",
        "deviance explained",
        "CPU seconds",
        "with colSBM's roles (its own)",
        "speed",
    )
    note = "Ranges are over ten seeds. colSBM's figures are recorded ones, and were not measured in this run."
    return Table("The consensus web", columns, rows, note)


def consensus_recovery() -> Table:
    shapes = {f"{k} roles with random diets": [diets(k, seed) for seed in range(10)] for k in (3, 5, 8)}
    shapes |= {f"a chain of {k}": [np.eye(k, k, 1, bool)] * 10 for k in (3, 5, 8)}
    shapes["random links"] = [np.full((1, 1), dense) for dense in (True, False) * 5]
    rows = []
    for name, cases in shapes.items():
        right, agreement = 0, []
        for seed, linked in enumerate(cases):
            webs = planted_webs(linked, 20, 50, seed)
            found, planted = fa.consensus(webs), [role for web in webs for role in web.vs["role"]]
            right += len(found.links) == len(linked)
            agreement.append(
                igraph.compare_communities(planted, list(found.species()["role"]), "adjusted_rand")
            )
        members = f"{np.median(agreement):.2f} ({min(agreement):.2f})" if len(linked) > 1 else ""
        rows.append([name, f"{right} of {len(cases)}", members])
    columns = "planted", "right number of roles", "adjusted Rand index: median (least)"
    return Table("Planted roles, in 20 synthetic webs of 50 species", columns, rows)


def consensus_growth() -> Table:
    times = {webs: _timed(planted_webs(diets(6, 0), webs, 50, 0))[1] for webs in (100, 300, 1000)}
    rows = [[webs, f"{took:.1f}", f"{took / webs / (times[100] / 100):.2f}"] for webs, took in times.items()]
    return Table(
        "A consensus of webs of 50 species", ("webs", "CPU seconds", "time a web, against 100 webs"), rows
    )


def ten_thousand() -> Table:
    code = "from benchmarks.consensus import *; from benchmarks.consensus import _timed\n"
    code += "found, took = _timed(planted_webs(diets(6, 0), 10_000, 50, 0))\n"
    _, peak, output = in_fresh_process(code + "found.species(); print(len(found.roles()), round(took))")
    columns = "roles found, of 6", "CPU seconds", "peak GB"
    return Table("A consensus of 10,000 webs of 50 species", columns, [[*output.split(), f"{peak:.2f}"]])


TABLES = [consensus_fit, consensus_recovery, consensus_growth]

if __name__ == "__main__":
    print_tables([*TABLES, ten_thousand] if sys.argv[1:] else TABLES)
