import numpy as np
import pytest

import igraph_foodalign as fa
from tests.webs import assert_feasible, objective

G, H = fa.synthetic_webs(2, species=10).values()


def filled(value):
    return lambda a, b: np.full((len(a), len(b)), value)


@pytest.mark.parametrize(
    ("kind", "returns", "message"),
    [
        ("cost", lambda a, b: np.ones(3), "shape"),
        ("cost", filled(np.nan), "NaN"),
        ("cost", filled(-0.1), "negative"),
        ("cost", filled(1j), "real numbers"),
        ("cost", lambda a, b: a["no such feature"], "KeyError"),
        ("profile", lambda graph: None, "not a DataFrame"),
        ("profile", lambda graph: graph.motif_roles()[1:], "nothing for the species"),
        ("profile", lambda graph: graph.motif_roles().assign(kind="fish"), "real numbers"),
        ("profile", lambda graph: graph.motif_roles() * np.nan, "NaN"),
        ("weights", lambda graph: 1, "shape"),
        ("weights", lambda graph: [-1] * graph.vcount(), "negative"),
        ("solver", lambda problem: None, "shape"),
        ("solver", lambda problem: np.ones(problem.cost.shape), "infeasible"),
        ("solver", lambda problem: fa.Solution(-problem.reward), "negative"),
        ("solver", lambda problem: fa.Solution(0 * problem.cost, converged="no"), "True or False"),
        ("solver", lambda problem: problem.neighbours_a.fill(0), "read-only"),
    ],
)
def test_a_bad_return_names_the_plugin(kind, returns, message):
    def culprit(*arguments):
        return returns(*arguments)

    with pytest.raises(fa.FoodAlignError, match=f"{kind} 'culprit'.*{message}"):
        G.align(H, **{kind: culprit})


@pytest.mark.filterwarnings("ignore:.*joins a basal species")
def test_the_core_rates_a_strangers_plan_itself():
    alignment = G.align(
        H, link_reward=1, solver=lambda problem: np.outer(problem.weights_a, problem.weights_b)
    )
    np.testing.assert_allclose(alignment.matrix, 0.01)
    assert_feasible(alignment)
    assert alignment.objective == pytest.approx(objective(alignment, G, H)) and alignment.gap > 0.01


@pytest.mark.filterwarnings("ignore:.*joins a basal species")
def test_an_asymmetric_cost_is_never_silently_turned_round():
    def surplus(a, b):
        return np.tanh(np.maximum(np.subtract.outer(a["S1_0_1"].to_numpy(), b["S1_0_1"].to_numpy()), 0))

    for g, h in ((G, H), (H, G)):
        np.testing.assert_allclose(g.align(h, cost=surplus).cost, surplus(g.motif_roles(), h.motif_roles()))
