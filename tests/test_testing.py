import igraph
import numpy as np
import pytest
from scipy.spatial.distance import cdist

import igraph_foodalign as fa
from igraph_foodalign import builtin, testing

NOISE = np.random.default_rng(0)


@pytest.mark.parametrize(
    ("check", "name"),
    [
        *[(testing.check_profile, name) for name in builtin.foodalign_profiles()],
        *[(testing.check_cost, name) for name in builtin.foodalign_costs()],
        *[(testing.check_weights, name) for name in builtin.foodalign_weights()],
        *[(testing.check_solver, name) for name in builtin.foodalign_solvers()],
    ],
)
def test_the_built_ins_keep_the_contract(check, name):
    two_sided = [igraph.Graph.Full_Bipartite(3, n, directed=True, mode="out") for n in (2, 4)]
    for web in two_sided:
        web.delete_edges([0])
    assert check(name, webs=two_sided if name == "bipartite-motifs" else None) is None


def relative_to_the_largest(a, b):
    distances = cdist(a, b)
    return distances / max(distances.max(), 1)


@pytest.mark.parametrize(
    ("check", "plugin", "message"),
    [
        (testing.check_profile, lambda graph: np.arange(graph.vcount())[:, None], "vertex order"),
        (testing.check_profile, lambda graph: np.eye(graph.vcount()), "different features"),
        (testing.check_weights, lambda graph: range(1, graph.vcount() + 1), "vertex order"),
        (testing.check_cost, cdist, "above 2"),
        (testing.check_cost, lambda a, b: np.ones((len(a), len(b))), "equal rows"),
        (testing.check_cost, lambda a, b: cdist(a, b, "correlation"), "NaN"),
        (testing.check_cost, lambda a, b: np.tanh(cdist(2 * a, b)), "symmetric"),
        (testing.check_cost, relative_to_the_largest, "other rows"),
        (testing.check_solver, lambda problem: 0 * problem.cost, "aligns nothing"),
        (testing.check_solver, lambda p: np.outer(p.weights_a, p.weights_b) * NOISE.random(), "run again"),
    ],
)
def test_breaches_are_found(check, plugin, message):
    with pytest.raises(fa.FoodAlignError, match=message):
        check(plugin)
