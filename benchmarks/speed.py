"""Speed, as ratios to peers in the same run, warm and on one core.

Peers get their cost and adjacency matrices free. We pay for everything from the graphs on.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from functools import partial

import igraph
import numpy as np
import ot
from threadpoolctl import threadpool_limits

import igraph_foodalign as fa

from .common import Table, africa, data, gateway, print_tables, seconds

SAMPLE = 32  # webs, so 496 pairs
ROUNDS = 4
Given = tuple[np.ndarray, np.ndarray, np.ndarray]  # costs and two adjacency matrices
LINKED = {"alpha": 0, "cost": "jensen-shannon", "link_reward": 8}
COLUMNS = ["work", "ours", "against", "theirs", "ratio"]


def _row(work: str, ours: float, peer: str, theirs: float) -> list[str]:
    return [work, f"{ours:.3g} s", peer, f"{theirs:.3g} s", f"{theirs / ours:.1f}×"]


def _undirected(web: igraph.Graph) -> np.ndarray:
    return web.as_undirected().simplify().get_adjacency_sparse().toarray().astype(float)


def _fused(cost: np.ndarray, a: np.ndarray, b: np.ndarray) -> None:
    ot.gromov.fused_gromov_wasserstein(cost, a, b, alpha=0.5)


def algorithm_1(cost: np.ndarray, a1: np.ndarray, a2: np.ndarray) -> np.ndarray:
    """1,000 steps of the paper's algorithm at our defaults, line by line, with the rows then scaled back."""
    m, n = cost.shape
    mu, nu, plan = np.full(m, 1 / m), np.full(n, 1 / n), np.full((m, n), 1 / (m * n))
    alpha, epsilon, gamma = 0.5, m * n / 2, 1.0
    for _ in range(1000):
        q = alpha * a1 @ (cost * plan) @ a2 + 0.5 * (1 - alpha) * cost - 0.5 * epsilon * np.outer(mu, nu)
        plan = plan * np.exp(-q / gamma)
        plan = np.minimum(mu / plan.sum(axis=1), 1)[:, None] * plan
        q = alpha * cost * (a1 @ plan @ a2) + 0.5 * (1 - alpha) * cost - 0.5 * epsilon * np.outer(mu, nu)
        plan = plan * np.exp(-q / gamma)
        plan = plan * np.minimum(nu / plan.sum(axis=0), 1)
    return np.minimum(mu / plan.sum(axis=1), 1)[:, None] * plan


def _study(webs: dict[str, igraph.Graph], **options: object) -> fa.Study:
    return fa.align_all(webs, n_jobs=1, progress=False, **options)


def _in_turns(
    ours: list[Callable[[], object]], peers: list[Callable[..., object]], pairs: list[Given]
) -> list[float]:
    """The seconds of each for all pairs. They take turns, so that a change in the machine's pace hits all alike.

    In a round, ours align every pair, and the peers a part of them.
    """
    times = np.zeros(len(ours) + len(peers))
    with threadpool_limits(1):
        for start in range(ROUNDS):
            times[: len(ours)] += [seconds(work) / ROUNDS for work in ours]
            for given in pairs[start::ROUNDS]:
                times[len(ours) :] += [seconds(partial(peer, *given)) for peer in peers]
    return times.tolist()


def _aligned(webs: dict[str, igraph.Graph]) -> tuple[list[Given], list[float]]:
    """What a peer is given for each pair, and our objectives."""
    study, adjacency = _study(webs), {name: _undirected(web) for name, web in webs.items()}
    pairs = list(itertools.combinations(webs, 2))
    given = [(study[a, b].cost.to_numpy(), adjacency[a], adjacency[b]) for a, b in pairs]
    return given, [study[pair].objective for pair in pairs]


def african_pairs() -> Table:
    settings = {
        "all 8,001 African pairs": {},
        'the same, `alpha=0, cost="jensen-shannon", link_reward=8`': LINKED,
        'the same, `preset="links"`': {"preset": "links"},
    }
    for options in settings.values():
        _study(fa.synthetic_webs(2), **options)  # loads the kernels
    studies = [partial(_study, africa(), **options) for options in settings.values()]
    *ours, theirs = _in_turns(studies, [_fused], _aligned(africa())[0])
    return Table(
        "Small webs", COLUMNS, [_row(*own, "POT", theirs) for own in zip(settings, ours, strict=True)]
    )


def the_papers_algorithm() -> Table:
    names = np.random.RandomState(0).choice(sorted(africa()), SAMPLE, replace=False)
    webs, plans = {str(name): africa()[name] for name in names}, {}
    pairs, objectives = _aligned(webs)

    def plain(cost: np.ndarray, a1: np.ndarray, a2: np.ndarray) -> None:
        plans[id(cost)] = algorithm_1(cost, a1, a2)

    _study(fa.synthetic_webs(2), solver="proximal")
    solvers = [partial(_study, webs), partial(_study, webs, solver="proximal")]
    ours, proximal, theirs = _in_turns(solvers, [plain], pairs)
    wins = sum(
        objective <= np.vdot(plans[id(cost)], a1 @ (cost * plans[id(cost)]) @ a2 + cost - 1) / 2
        for (cost, a1, a2), objective in zip(pairs, objectives, strict=True)
    )
    rows = [
        _row(f"{len(pairs)} of those pairs (objective no worse on {wins})", ours, "Algorithm 1", theirs),
        _row('the same, `solver="proximal"`', proximal, "Algorithm 1", theirs),
    ]
    return Table("Against Algorithm 1 in NumPy", COLUMNS, rows)


def large_webs() -> Table:
    tetra = fa.read_web(data() / "large" / "tetra_eu.graphml.gz")
    rows = []
    for work, g, h in (
        ("Weddell Sea × Chesapeake Bay", gateway()["Weddell Sea"], gateway()["Chesapeake Bay"]),
        ("Tetra-EU × every second species of it", tetra, tetra.induced_subgraph(range(0, tetra.vcount(), 2))),
    ):
        given = g.align(h).cost.to_numpy(), _undirected(g), _undirected(h)
        with threadpool_limits(1):
            rows.append(
                _row(work, seconds(partial(g.align, h), 3), "POT", seconds(partial(_fused, *given), 3))
            )
    theirs = seconds(partial(tetra.copy().simplify().motifs_randesu, 3), 3)
    rows.append(_row("roles of Tetra-EU", seconds(tetra.motif_roles, 3), "igraph's `motifs_randesu`", theirs))
    return Table("Large webs", COLUMNS, rows)


def two_cores() -> Table:
    rows = []
    for work, options in (("the African study", {}), ('the same, `preset="links"`', {"preset": "links"})):
        runs = [partial(fa.align_all, africa(), n_jobs=jobs, progress=False, **options) for jobs in (2, 1)]
        two, one = np.min([[seconds(run) for run in runs] for _ in range(4)], axis=0)
        rows.append(_row(f"{work}, on two cores", two, "one core", one))
    return Table("Two cores", COLUMNS, rows)


TABLES = [african_pairs, the_papers_algorithm, large_webs, two_cores]

if __name__ == "__main__":
    print_tables(TABLES)
