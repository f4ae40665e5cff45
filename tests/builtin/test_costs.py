import numpy as np
import pytest
from scipy import stats

import igraph_foodalign as fa
from igraph_foodalign.builtin import foodalign_costs
from tests.webs import random_web

COSTS = foodalign_costs()


def jensen_shannon(x, y):
    p, q = x / x.sum(), y / y.sum()
    entropy = [stats.entropy(shares, base=2) for shares in ((p + q) / 2, p, q)]
    return np.sqrt(max(entropy[0] - (entropy[1] + entropy[2]) / 2, 0))


FORMULAS = {
    "pearson": lambda x, y: 1 - np.corrcoef(x, y)[0, 1],
    "log-pearson": lambda x, y: 1 - np.corrcoef(np.log(1 + x), np.log(1 + y))[0, 1],
    "spearman": lambda x, y: 1 - stats.spearmanr(x, y).statistic,
    "cosine": lambda x, y: 1 - x @ y / np.sqrt((x @ x) * (y @ y)),
    "bray-curtis": lambda x, y: abs(x - y).sum() / (x + y).sum(),
    "jensen-shannon": jensen_shannon,
    "hellinger": lambda x, y: np.sqrt(((np.sqrt(x / x.sum()) - np.sqrt(y / y.sum())) ** 2).sum() / 2),
    "euclidean": lambda x, y: np.sqrt(((x / x.sum() - y / y.sum()) ** 2).sum()),
}


@pytest.mark.parametrize("name", COSTS)
def test_cost_equals_its_formula(name):
    g, h = random_web(1, 9, 0.35), random_web(2, 7, 0.35)
    expected = [
        [FORMULAS[name](x, y) for y in h.motif_roles().to_numpy()] for x in g.motif_roles().to_numpy()
    ]
    np.testing.assert_allclose(
        g.align(h, cost=name).cost, expected, atol=1e-7 if name == "hellinger" else 1e-12
    )


@pytest.mark.parametrize("name", COSTS)
def test_empty_profiles_cost_nothing_together_and_one_otherwise(name):
    rows = np.array([[0, 0, 0], [1, 5, 2]])
    assert COSTS[name](rows, rows).tolist() == [[0, 1], [1, 0]]


@pytest.mark.parametrize("name", ["pearson", "log-pearson", "spearman"])
def test_constant_profiles(name):
    rows = np.array([[0.1] * 7, [0.7] * 7, range(7)])
    assert COSTS[name](rows, rows).tolist() == (1 - np.eye(3)).tolist()


@pytest.mark.parametrize("name", COSTS)
def test_cost_stays_on_the_scale_for_extreme_and_proportional_profiles(name):
    rows = np.random.default_rng(0).random((20, 5))
    rows = np.concatenate([rows, rows * 3, rows * 1e200, rows * 1e-200, np.eye(5)])
    cost = COSTS[name](rows, rows)
    assert ((cost >= 0) & (cost <= 2)).all() and not cost.diagonal().any()


@pytest.mark.parametrize("name", ["log-pearson", "bray-curtis", "jensen-shannon", "hellinger", "euclidean"])
def test_costs_of_counts_refuse_negative_features(name):
    graph = random_web(0, 4)
    with pytest.raises(fa.FoodAlignError, match=f"'{name}'.*0 or more"):
        graph.align(graph, cost=name, profile=lambda web: web.motif_roles() - 1)
