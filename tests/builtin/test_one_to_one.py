import itertools

import numpy as np
import pandas as pd
import pytest

import igraph_foodalign as fa
from tests.webs import assert_same, random_web, shuffled, undirected, web

pytestmark = pytest.mark.filterwarnings("ignore:The alignment is empty")


def match(g, h, alpha=0.5, **options):
    return g.align(h, solver="one-to-one", alpha=alpha, solver_options=options)


def energies(plans, g, h, cost, alpha, u):
    a1, a2 = undirected(g), undirected(h)
    d1, d2, total = a1.sum(axis=1), a2.sum(axis=1), lambda terms: terms.sum(axis=(-2, -1))
    e0 = total(cost * plans) + u * (sum(cost.shape) - 2 * total(plans))
    e1 = total(plans * (a1 @ ((cost - u) * plans) @ a2 - u * np.minimum.outer(d1, d2))) + u * (
        d1.sum() + d2.sum()
    )
    return (1 - alpha) * e0 + alpha * e1


def every_matching(m, n):
    plans = []
    for size in range(min(m, n) + 1):
        for rows in itertools.combinations(range(m), size):
            for columns in itertools.permutations(range(n), size):
                plans.append(np.zeros((m, n)))
                plans[-1][rows, columns] = 1
    return np.array(plans)


@pytest.mark.filterwarnings("ignore:.*are in no motif")
@pytest.mark.parametrize("seed", range(90))
def test_equals_exhaustive_search(seed):
    random = np.random.default_rng(seed)
    m, n = random.choice([2, 3, 4, 5, 5, 6, 6, 6], 2)
    g, h = random_web(seed, m, 0.35), random_web(seed + 1000, n, 0.35)
    alpha, u, fixed = (0, 0.5, 1)[seed % 3], random.choice([0.2, 0.5, 1, 1, 2]), seed % 4 == 0
    alignment = match(g, h, alpha, unaligned_cost=u, fixed=[("s0", "s1")] * fixed)
    plan, cost, plans = alignment.matrix.to_numpy(), alignment.cost.to_numpy(), every_matching(m, n)
    plans = plans[plans[:, 0, 1] == 1] if fixed else plans
    assert (plans == plan).all(axis=(1, 2)).any()
    assert alignment.objective == pytest.approx(energies(plan, g, h, cost, alpha, u), abs=1e-9)
    assert alignment.objective == pytest.approx(energies(plans, g, h, cost, alpha, u).min(), abs=1e-9)


def test_the_search_for_larger_webs_nearly_always_finds_the_optimum():
    plans, found = every_matching(4, 10), 0
    for seed in range(40):
        g, h, alpha = random_web(seed, 4, 0.4), random_web(seed + 1000, 10, 0.25), (0.5, 1)[seed % 2]
        alignment = match(g, h, alpha, fixed=[("s0", "s1")] * (seed % 5 == 0))
        allowed = plans[plans[:, 0, 1] == 1] if seed % 5 == 0 else plans
        found += alignment.objective == pytest.approx(
            energies(allowed, g, h, alignment.cost.to_numpy(), alpha, 1).min()
        )
    assert found >= 39


def test_no_worse_than_muritz(data, africa):
    for a, b, energy, _ in pd.read_csv(data / "expected" / "muritz.csv").itertuples(index=False):
        assert (
            float(f"{match(africa[a], africa[b], alpha=1).objective:.6g}") <= energy
        )  # it prints six digits


@pytest.mark.filterwarnings("ignore:.*are in no motif")
def test_order_changes_nothing():
    g, h = fa.synthetic_webs(2, species=20).values()
    pairs = [(g.vs[0]["name"], h.vs[5]["name"])]
    alignment = match(g, h, fixed=pairs)
    assert alignment.matrix.loc[pairs[0]] == 1
    assert_same(alignment.matrix, match(shuffled(h), shuffled(g), fixed=[pairs[0][::-1]]).matrix.T, 0)
    itself = match(g, shuffled(g))
    assert (itself.objective, itself.dissimilarity, itself.conserved_links) == (0, 0, 1)


def test_dissimilarity_charges_unaligned_species_of_both_webs():
    assert match(web("a>b b>c"), web("a>b b>c", isolated="xy")).dissimilarity == pytest.approx(2 / 8)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"epsilon": 5}, "epsilon does not apply"),
        ({"link_reward": 1}, "link_reward does not apply"),
        ({"weights": "degree"}, "weights does not apply"),
        ({"solver_options": {"gamma": 1}}, "'gamma'.*does not take"),
        ({"solver_options": {"starts": 0}}, "starts must be"),
        ({"solver_options": {"fixed": [("x", "a")]}}, "'x', which is not in the first web"),
        ({"solver_options": {"fixed": {"a": "x", "b": "x"}}}, "'x' of the second web two partners"),
        ({"solver_options": {"fixed": ("ax", "by")}}, "pairs of species names"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(fa.FoodAlignError, match=message):
        web("a>b b>c").align(web("x>y"), solver="one-to-one", **options)
