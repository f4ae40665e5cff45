"""Studies for tests, and their scores written out in loops from the public alignments."""

import itertools
import math

import numpy as np
import pandas as pd

import igraph_foodalign as fa
from tests.webs import directed, random_web, web


def mixed_webs(seed=0, count=5):
    """Random webs, and one with equivalent species."""
    webs = {f"w{n}": random_web(100 * seed + n, size=6 + n, density=0.25) for n in range(count - 1)}
    twins = web("a>x b>x c>x a>y b>y c>y x>top y>top d>top", isolated=["alone"])
    twins.vs["biomass"] = [1] * twins.vcount()
    return webs | {"twins": twins}


def quiet_study(webs, **options):
    return fa.align_all(webs, **{"n_jobs": 1} | options)


def assert_identical(study, other):
    """The same bits in every alignment and score."""
    assert sorted(study.names) == sorted(other.names) and not study.failed and not other.failed
    for pair in itertools.islice(itertools.combinations(study.names, 2), 200):
        assert_same_alignment(study[pair], other[pair])
    tables = [s.dissimilarity().loc[study.names, study.names] for s in (study, other)]
    pd.testing.assert_frame_equal(*tables, check_exact=True)
    pd.testing.assert_frame_equal(by_name(study.species()), by_name(other.species()), check_exact=True)


def assert_same_alignment(a, b):
    assert np.array_equal(a.matrix, b.matrix.loc[a.matrix.index, a.matrix.columns])
    for field in ("objective", "converged", "iterations", "gap", "violation", "dissimilarity", "details"):
        assert getattr(a, field) == getattr(b, field), field


def by_name(table):
    return table.sort_values(list(table.columns[:2]), kind="stable").reset_index(drop=True)


def _mean(values):
    return sum(values) / len(values) if values else math.nan


def scores_in_loops(study, references=None):
    """The species table and the support of each link, by the definitions."""
    names = study.names
    pairs = [(a, b) for a, b in itertools.permutations(names, 2) if not {(a, b), (b, a)} & set(study.failed)]
    plan = {pair: study[pair].matrix.to_numpy() for pair in pairs}
    cost = {pair: study[pair].cost.to_numpy() for pair in pairs}
    links = {name: directed(study.web(name)) for name in names}
    weight = {a: study[a, b].species()["weight"].to_numpy()[: len(links[a])] for a, b in pairs}
    rows, supports = [], {}
    for i in names:
        others, species = [p for p in names if (i, p) in plan], study.web(i).vs["name"]
        share = {p: plan[i, p] / np.where(weight[i] > 0, weight[i], np.inf)[:, None] for p in others}
        support = np.zeros(links[i].shape)
        for u, v in np.argwhere(links[i]):
            support[u, v] = supports[i, species[u], species[v]] = _mean(
                [sum(share[p][u, x] * share[p][v, y] for x, y in np.argwhere(links[p])) for p in others]
            )
        for j, name in enumerate(species):
            literal = scaled = every = 0.0
            for p, q in itertools.combinations([p for p in others if p in (references or names)], 2):
                for x, y in itertools.product(np.flatnonzero(plan[i, p][j]), np.flatnonzero(plan[i, q][j])):
                    if (p, q) in plan:
                        both = plan[i, p][j, x] * plan[i, q][j, y]
                        every += both
                        literal += both * plan[p, q][x, y]
                        scaled += both * plan[p, q][x, y] / min(weight[p][x], weight[q][y])
            spreads = [row[row > 0] / row.sum() for row in (plan[i, p][j] for p in others) if row.any()]
            rows.append(
                {
                    "web": i,
                    "species": name,
                    "role_similarity": sum((1 - cost[i, p][j]) @ plan[i, p][j] for p in others),
                    "link_support": support[j].sum() + support[:, j].sum(),
                    "transitivity": literal / every if every else math.nan,
                    "transitivity_scaled": scaled / every if every else math.nan,
                    "entropy": _mean([-(spread * np.log(spread)).sum() for spread in spreads]),
                    "unaligned": _mean([max(1 - share[p][j].sum(), 0) for p in others]),
                }
            )
    return pd.DataFrame(rows), supports


def assert_scores_by_definition(study, references=None):
    species, supports = scores_in_loops(study, references)
    pd.testing.assert_frame_equal(study.species(), species, rtol=1e-9, atol=1e-11)
    found = {(row.web, row.resource, row.consumer): row.support for row in study.links().itertuples()}
    assert found.keys() == supports.keys()
    np.testing.assert_allclose([found[link] for link in supports], list(supports.values()), atol=1e-11)


def plain_cost(a, b, scale=1.0):
    a, b = np.log1p(a.to_numpy()), np.log1p(b.to_numpy())
    return scale * np.abs(a[:, None] - b[None]).mean(axis=2)


def diagonal_solver(problem):
    plan = np.zeros(problem.cost.shape)
    for at in range(min(plan.shape)):
        plan[at, at] = min(problem.weights_a[at], problem.weights_b[at])
    return plan
