import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

import igraph_foodalign as fa
from tests import webs
from tests.webs import assert_feasible, assert_same, objective, random_web, shuffled, web, weights_of

pytestmark = pytest.mark.filterwarnings("ignore:The alignment is empty")

SETTINGS = [
    {},
    {"alpha": 0},
    {"alpha": 0.9, "epsilon": 40},
    {"weights": "biomass"},
    {"alpha": 0, "cost": "log-pearson", "link_reward": 2},
    {"link_reward": 5, "weights": "biomass", "cost": "spearman", "profile": "motifs-2-3"},
]


def best_linear(gradient, mu, nu):
    sums = np.vstack([np.kron(np.eye(len(mu)), np.ones(len(nu))), np.kron(np.ones(len(mu)), np.eye(len(nu)))])
    tight = {"dual_feasibility_tolerance": 1e-10, "primal_feasibility_tolerance": 1e-10}
    return linprog(gradient.ravel(), A_ub=sums, b_ub=np.concatenate([mu, nu]), options=tight).fun


def check_invariants(g, h, **options):
    alignment = g.align(h, **options)
    assert_feasible(alignment)
    assert alignment.objective == pytest.approx(objective(alignment, g, h), abs=1e-9)
    assert_same(alignment.matrix, shuffled(g, 1).align(shuffled(h, 2), **options).matrix, 0)
    assert_same(alignment.matrix, h.align(g, **options).matrix.T, 0)
    assert g.align(shuffled(g), **options).dissimilarity == pytest.approx(0, abs=1e-9)

    plan, cost, settings = alignment.matrix.to_numpy(), alignment.cost.to_numpy(), alignment.settings
    (mu, nu), d1, d2 = weights_of(alignment), webs.directed(g), webs.directed(h)
    for i, j in itertools.combinations(range(len(mu)), 2):
        if mu[i] == mu[j] and (d1[i] == d1[j]).all() and (d1[:, i] == d1[:, j]).all():
            assert (plan[i] == plan[j]).all()

    # The gap that is reported for the classes is the true gap between the species.
    a1, a2, alpha = webs.undirected(g), webs.undirected(h), settings["alpha"]
    gradient = alpha * (a1 @ (cost * plan) @ a2 + cost * (a1 @ plan @ a2)) + (1 - alpha) * cost
    gradient -= webs.reward(alignment) + settings["link_reward"] * (d1 @ plan @ d2.T + d1.T @ plan @ d2)
    assert alignment.gap == pytest.approx(np.sum(gradient * plan) - best_linear(gradient, mu, nu), abs=1e-9)
    if alpha == 0 and not settings["link_reward"]:
        assert alignment.objective == pytest.approx(best_linear(gradient, mu, nu), abs=1e-9)


@pytest.mark.filterwarnings("ignore:.*did not converge")
@pytest.mark.filterwarnings("ignore:.*are in no motif", "ignore:.*joins a basal species")
@pytest.mark.parametrize("options", SETTINGS)
def test_invariants_on_random_webs(options):
    for seed in range(25):
        check_invariants(random_web(seed), random_web(seed + 100), **options)


@pytest.mark.parametrize("options", [{}, {"alpha": 0}, {"weights": "degree"}, SETTINGS[4]])
def test_invariants_on_real_webs(africa, options):
    for a, b in np.random.default_rng(0).choice(sorted(africa), (5, 2), replace=False):
        check_invariants(africa[a], africa[b], **options)


def test_mutual_links_split_classes_that_degrees_do_not():
    """Every species has one resource, one consumer and one profile, but not one number of neighbours."""
    g, h = web("a>b b>a c>d d>e e>c"), random_web(4, 6, 0.4)
    check_invariants(
        g,
        h,
        profile=lambda graph: np.tile([1.0, 2, 4], (graph.vcount(), 1)),
        cost=lambda a, b: np.full((len(a), len(b)), 0.0),
        link_reward=1,
    )
    flat = g.align(
        h,
        profile=lambda graph: np.ones((graph.vcount(), 1)),
        cost=lambda a, b: np.ones((len(a), len(b))),
        alpha=1,
    )
    assert flat.objective == pytest.approx(objective(flat, g, h), abs=1e-12)
    assert flat.matrix.loc["a"].tolist() != flat.matrix.loc["c"].tolist()


def test_a_species_is_split_evenly_between_equivalent_counterparts():
    matrix = web("A>B B>C").align(web("a>b b>c e>d d>c")).matrix
    assert matrix.loc["A", "a"] == matrix.loc["A", "e"] == pytest.approx(1 / 6)
    assert matrix.loc["B", "b"] == matrix.loc["B", "d"] == pytest.approx(1 / 6)


def test_gap_is_small_on_the_african_pairs(africa):
    names = sorted(africa)
    assert max(africa[a].align(africa[b]).gap for a, b in itertools.pairwise(names)) <= 1e-6


def test_not_converging_is_a_flag_and_a_warning():
    g, h = fa.synthetic_webs(2).values()
    with pytest.warns(fa.FoodAlignWarning, match="did not converge.*max_iter"):
        alignment = g.align(h, alpha=1, solver_options={"max_iter": 1})
    assert not alignment.converged and alignment.gap > 1e-6 and "NOT converged" in repr(alignment)
    assert_feasible(alignment)


@pytest.mark.parametrize("solver", ["frank-wolfe", "proximal"])
def test_epsilon_zero_gives_the_empty_alignment_and_says_why(solver):
    graph = random_web(1, 8)
    with pytest.warns(fa.FoodAlignWarning, match="empty.*epsilon = 0"):
        alignment = graph.align(graph, epsilon=0, solver=solver)
    assert not alignment.matrix.to_numpy().any() and alignment.pairs().empty
    assert (alignment.objective, alignment.dissimilarity) == (0, 1)


def test_a_link_reward_conserves_more_links_even_at_epsilon_zero():
    g, h = fa.synthetic_webs(2).values()
    assert g.align(h, alpha=0, link_reward=8).conserved_links > g.align(h, alpha=0).conserved_links + 0.05
    assert g.align(h, alpha=0, epsilon=0, link_reward=8).objective < -0.1


def test_large_webs_take_the_sparse_products_to_the_same_objective():
    g, h = fa.synthetic_webs(2, species=220).values()
    alignment = g.align(h, link_reward=1)
    assert alignment.objective == pytest.approx(objective(alignment, g, h), abs=1e-9)
