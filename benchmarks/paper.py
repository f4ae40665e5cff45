"""The paper's backbone analysis of the African webs, by its route and by our defaults.

The tables are those of docs/paper.md. Each takes minutes: the 8,001 pairs are aligned three times by the
proximal solver, and again by the default one for each rewiring.
"""

from __future__ import annotations

import warnings
from functools import cache

import pandas as pd

import igraph_foodalign as fa

from .common import Table, africa, print_tables

RAW = {"solver": "proximal", "solver_options": {"repair": False}}
ROUTES = {
    "raw": RAW,
    "backwards": RAW,
    "repaired": {"solver": "proximal"},
    "default": {},
    "links": {"preset": "links"},
}
REWIRINGS = 39


@cache
def study(route: str) -> fa.Study:
    # The proximal solver stops at 1,000 steps, and its raw iterate is infeasible.
    with warnings.catch_warnings(action="ignore", category=fa.FoodAlignWarning):
        return fa.align_all(dict(sorted(africa().items(), reverse=route == "backwards")), **ROUTES[route])


def _cells(test: pd.DataFrame) -> list[str]:
    row = test.set_index("statistic")
    return [
        f"{row['observed']['relative_connectance']:.2f}",
        f"{row['observed']['path_likelihood']:.2f}",
        f"{row['observed']['transitivity'] / row['null_mean']['transitivity']:.2f}",
    ]


def routes() -> Table:
    null = study("default").backbone_test(6).set_index("statistic")["null_mean"]
    rows = [
        [
            "six random species",
            "",
            f"{null['relative_connectance']:.2f}",
            f"{null['path_likelihood']:.2f}",
            "1",
        ]
    ]
    for label, route, rank_by in (
        ("`proximal`, raw (the paper's route)", "raw", "role_similarity"),
        ("the same, with the webs listed Z to A", "backwards", "role_similarity"),
        ("`proximal`, rows scaled back", "repaired", "role_similarity"),
        ("`frank-wolfe`", "default", "role_similarity"),
        ("`frank-wolfe` (the default)", "default", "link_support"),
        ('`preset="links"`', "links", "excess"),
    ):
        rows.append([label, f"`{rank_by}`", *_cells(study(route).backbone_test(6, rank_by=rank_by))])
    columns = ["alignments", "ranked by", "relative connectance", "path likelihood", "transitivity ÷ null"]
    with warnings.catch_warnings(action="ignore", category=fa.FoodAlignWarning):  # ties at the cut
        chosen = {name: study("default").backbone(name, rank_by="role_similarity") for name in africa()}
    basal = sum(not any(africa()[name].indegree(part.vs["name"])) for name, part in chosen.items())
    note = f"Under Frank-Wolfe, role similarity picks only basal species in {basal} webs."
    return Table("Backbones of six species", columns, rows, f"{note} {study('raw').warnings[-1]}")


def sizes() -> Table:
    ks = [2, 4, 10, 20]
    paper, ours = (
        study("raw").backbone_test(ks, rank_by="role_similarity"),
        study("default").backbone_test(ks),
    )
    rows = []
    for k in ks:
        connected = ours[(ours["k"] == k) & (ours["statistic"] == "path_likelihood")].iloc[0]
        cells = (", ".join(_cells(test[test["k"] == k])) for test in (paper, ours))
        rows.append([k, connected["webs_used"], *cells, f"{connected['null_mean']:.2f}"])
    return Table(
        "Backbones of other sizes",
        ["k", "webs", "the paper's route", "the default", "path likelihood of random species"],
        rows,
        "Each cell has relative connectance, path likelihood, and transitivity ÷ that of random species.",
    )


def rewired() -> Table:
    test = study("default").backbone_test([4, 6, 10], null="rewired", samples=REWIRINGS)
    rows = [
        [
            row.k,
            row.statistic.replace("_", " "),
            f"{row.observed:.4g}",
            f"{row.null_mean:.4g}",
            f"{row.null_low:.4g} to {row.null_high:.4g}",
            f"{row.p_value:.3f}",
        ]
        for row in test.itertuples()
    ]
    return Table(
        "The default backbones against rewired webs",
        ["k", "statistic", "observed", "null mean", "middle 95%", "p"],
        rows,
        f"{REWIRINGS} rewirings, so the smallest possible p is {1 / (REWIRINGS + 1):.3f}.",
    )


TABLES = [routes, sizes, rewired]

if __name__ == "__main__":
    print_tables(TABLES)
