"""The time of `describe` and `turnover`, and how close the search for modules comes to Leiden's."""

from __future__ import annotations

import random
import time
from collections.abc import Callable
from functools import partial

import igraph
import numpy as np

import igraph_foodalign as fa

from .common import Table, africa, gateway, print_tables


def _cpu_seconds(work: Callable[[], object]) -> str:
    start = time.process_time()
    work()
    return f"{time.process_time() - start:.1f} s"


def differences() -> Table:
    studies = {
        "127 African webs": africa(),
        "GATEWAy, 290 webs": gateway(),
        "1,000 synthetic webs of 50 species": fa.synthetic_webs(1000, species=50),
    }
    rows = [
        [name, *(_cpu_seconds(partial(work, webs)) for work in (fa.describe, fa.turnover))]
        for name, webs in studies.items()
    ]
    return Table("Descriptors and turnover, on one core", ["webs", "describe", "turnover"], rows)


def _leiden(web: igraph.Graph) -> float:
    plain = web.as_undirected().simplify()
    return max(plain.modularity(plain.community_leiden("modularity", n_iterations=3)) for _ in range(10))


def modularity() -> Table:
    random.seed(0)
    webs = africa() | gateway()
    short = np.array([_leiden(web) for web in webs.values()]) - fa.describe(webs)["modularity"]
    return Table(
        "Modularity: how far below the best of ten runs of Leiden",
        ["webs", "mean", "95th percentile", "most"],
        [[len(webs), *(f"{value:.3f}" for value in (short.mean(), short.quantile(0.95), short.max()))]],
    )


TABLES = [differences, modularity]

if __name__ == "__main__":
    print_tables(TABLES)
