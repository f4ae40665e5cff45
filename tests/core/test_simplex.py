"""The transportation simplex against POT and SciPy, and the invariant that keeps it from cycling."""

import numba
import numpy as np
import ot
import pytest
from scipy.optimize import linprog

from igraph_foodalign.core.simplex import add_vertex, first_tree, optimise, transport

WEIGHTS = {
    "equal": lambda random, n: np.ones(n),
    "whole": lambda random, n: random.integers(1, 4, n) * 1.0,
    "wide": lambda random, n: 10 ** random.permutation(np.linspace(-15, 0, n)),
    "zeros": lambda random, n: np.r_[1.0, random.integers(0, 2, n - 1)],
}
COSTS = {
    "equal": lambda random, shape: -np.ones(shape),
    "whole": lambda random, shape: random.integers(-3, 2, shape) * 1.0,
    "real": lambda random, shape: random.normal(size=shape),
    "wide": lambda random, shape: -(10 ** random.uniform(-8, 7, shape)),
}
SHAPES = [(1, 1), (1, 9), (9, 1), (2, 2), (7, 7), (8, 16), (23, 11), (40, 40)]


def problems(weights, costs):
    for seed, shape in enumerate(SHAPES):
        random = np.random.default_rng(seed)
        a, b = (WEIGHTS[weights](random, n) for n in shape)
        yield np.array([COSTS[costs](random, shape) for _ in range(5)]), a / a.sum(), b / b.sum()


def by_scipy(gradient, a, b):
    sums = np.vstack([np.kron(np.eye(len(a)), np.ones(len(b))), np.kron(np.ones(len(a)), np.eye(len(b)))])
    tight = {"dual_feasibility_tolerance": 1e-10, "primal_feasibility_tolerance": 1e-10, "presolve": False}
    return linprog(gradient.ravel(), A_ub=sums, b_ub=np.concatenate([a, b]), options=tight).fun


def by_pot(gradient, a, b):
    clipped = np.minimum(gradient, 0)
    return (ot.emd(a, b, clipped - clipped.min()) * clipped).sum()


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("weights", WEIGHTS)
def test_the_optimum_is_that_of_pot_and_scipy(weights, costs):
    for (gradient, *_), a, b in problems(weights, costs):
        plan, scale = transport(gradient, a, b), np.abs(gradient).max() or 1.0
        assert (plan * gradient).sum() / scale == pytest.approx(by_pot(gradient / scale, a, b), abs=1e-12)
        assert (plan * gradient).sum() / scale == pytest.approx(by_scipy(gradient / scale, a, b), abs=1e-9)
        assert (plan >= 0).all() and not plan[gradient >= 0].any()
        for totals, limits in ((plan.sum(axis=1), a), (plan.sum(axis=0), b)):
            assert (totals <= limits * (1 + 1e-13)).all()
            if (gradient < 0).all():  # the lightest class too is aligned whole
                np.testing.assert_allclose(totals, limits, rtol=1e-10)


@numba.njit
def with_one_tree(gradients, a, b, plans):
    """Also counts the edges with no flow whose child is a column, which would allow a cycle."""
    tree, weak = first_tree(gradients[0], a, b), 0
    for at in range(len(gradients)):
        optimise(tree, gradients[at], 1.0)
        add_vertex(tree, gradients[at], a, b, plans[at])
        for flow in tree.flow[len(a) :]:
            weak += flow <= 0
    return weak


@pytest.mark.slow
def test_a_kept_tree_stays_strongly_feasible_and_finds_every_optimum():
    for weights in WEIGHTS:
        for gradients, a, b in (problem for costs in COSTS for problem in problems(weights, costs)):
            gradients, plans = gradients / max(np.abs(gradients).max(), 1), np.zeros(gradients.shape)
            assert with_one_tree(gradients, a, b, plans) == 0
            for gradient, plan in zip(gradients, plans, strict=True):
                assert (plan * gradient).sum() == pytest.approx(by_pot(gradient, a, b), abs=1e-12)
