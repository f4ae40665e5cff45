import math
import os
import subprocess
import sys

import igraph
import numpy as np
import pandas as pd
import pytest

import igraph_foodalign as fa
from igraph_foodalign.builtin.solvers import increments, soft
from igraph_foodalign.testing import check_solver
from tests.webs import assert_same, directed, random_web, shuffled, web, weights_of

pytestmark = pytest.mark.filterwarnings("ignore:.*in no motif:igraph_foodalign.FoodAlignWarning")
G, H = fa.synthetic_webs(2, species=14, connectance=0.2).values()
LAKE = web(" ".join(f"alga{at}>flea" for at in range(9)) + " flea>perch", name="lake")
SHORE = web("weed>snail weed>limpet weed>worm snail>crab limpet>crab worm>crab", name="shore")


def align(g, h, **options):
    return fa.align(g, h, preset="counterparts", **options)


def levels(links):
    found = np.ones(len(links))
    for _ in range(500):
        found = np.array([1 + (found[diet > 0].mean() if diet.any() else 0) for diet in links.T])
    return found


def mismatches(alignment, g, h):
    gap = np.log2(levels(directed(g)))[:, None] - np.log2(levels(directed(h)))
    return alignment.cost.to_numpy() + abs(gap) / 2


def plan_by_species(mismatch, d1, d2, mu, nu):
    """docs/method.md in loops, with no classes."""
    plan, v = np.outer(mu, nu), np.ones(len(nu))
    quality = np.clip(4 * (1 - mismatch), 0, 1)
    for epsilon in np.geomspace(0.15, 0.06, 6):
        r, c, likeness = plan.sum(axis=1), plan.sum(axis=0), np.zeros(plan.shape)
        for i, j in np.ndindex(plan.shape):
            for one, other in ((d1[:, i] > 0, d2[:, j] > 0), (d1[i] > 0, d2[j] > 0)):
                if not one.any() and not other.any():
                    likeness[i, j] += 0.5
                elif scale := math.sqrt(r[one].sum() * c[other].sum()):
                    likeness[i, j] += plan[one][:, other].sum() / scale
        kernel, f = quality * np.exp((likeness - mismatch) / epsilon), 0.5 / (0.5 + epsilon)
        for _ in range(4):
            u = np.array([total**-f if total else 0 for total in kernel @ (v * nu)])
            v = np.array([total**-f if total else 0 for total in kernel.T @ (u * mu)])
        plan = kernel * np.outer(u * mu, v * nu)
        plan /= plan.sum()
    return plan


def fed(seed):
    """A random web with loops, in which a basal species feeds every other, and some have a double."""
    graph = random_web(seed, 6 + seed % 4, 0.25)
    graph.delete_edges(graph.es.select(_target=0))
    graph.add_edges(
        (0, vertex) for vertex in range(1, len(graph.vs)) if graph.distances(0, vertex)[0][0] == math.inf
    )
    graph.simplify()
    for number, vertex in enumerate((0, 0, 3)):
        double = graph.add_vertex(f"double{number}", biomass=graph.vs[vertex]["biomass"]).index
        graph.add_edges([(double, each) for each in graph.successors(vertex)])
        graph.add_edges([(each, double) for each in graph.predecessors(vertex)])
    return graph


@pytest.mark.parametrize("weights", ["uniform", "biomass"])
@pytest.mark.parametrize("seed", range(4))
def test_classes_give_the_plan_of_the_formula_on_species(seed, weights, monkeypatch):
    monkeypatch.setattr(soft, "TRACE", 0)
    g, h = fed(seed), fed(seed + 5)
    alignment = align(g, h, weights=weights)
    given = mismatches(alignment, g, h), directed(g), directed(h), *weights_of(alignment)
    turned = plan_by_species(given[0].T, given[2], given[1], given[4], given[3]).T
    # Which web is the rows depends on their structure. Levels are rounded to six decimals.
    assert (
        min(abs(alignment.matrix.to_numpy() - plan).max() for plan in (plan_by_species(*given), turned))
        < 1e-5
    )


@pytest.mark.parametrize("weights", ["uniform", "biomass"])
def test_every_score_follows_its_definition(weights):
    g, h = fed(1), fed(2)
    alignment = align(g, h, weights=weights)
    plan, cost, mismatch = alignment.matrix.to_numpy(), alignment.cost.to_numpy(), mismatches(alignment, g, h)
    counted = plan * np.clip(4 * (1 - mismatch), 0, 1)
    assert (counted < 0.9 * plan).any()
    shares = [
        (each.T / (all_.sum(axis=1) + 1e-300)).T for each, all_ in ((counted, plan), (counted.T, plan.T))
    ]
    listed = alignment.pairs().pivot(index="species_a", columns="species_b", values="share")
    assert_same(listed.fillna(0), pd.DataFrame(shares[0], g.vs["name"], h.vs["name"]), 1e-5)
    rows = [*shares[0], *shares[1]]
    species, spread = alignment.species(), [row[row > 0] / row.sum() for row in rows]
    np.testing.assert_allclose(species["unaligned"], [1 - row.sum() for row in rows], atol=1e-5)
    np.testing.assert_allclose(species["entropy"].fillna(0), [-p @ np.log(p) for p in spread], atol=1e-5)
    paid = [row @ costs + 1 - row.sum() for row, costs in zip(rows, [*cost, *cost.T], strict=True)]
    assert alignment.dissimilarity == pytest.approx(species["weight"] @ paid / 2, abs=1e-5)
    support = [
        (p @ directed(other) @ p.T)[directed(own) > 0]
        for p, own, other in zip(shares, (g, h), (h, g), strict=True)
    ]
    assert alignment.conserved_links == pytest.approx(np.concatenate(support).mean(), abs=1e-5)
    assert alignment.objective == pytest.approx((plan * mismatch).sum(), abs=1e-5)
    assert plan.sum() == pytest.approx(1) and alignment.violation == 0 and math.isnan(alignment.gap)


def test_many_algae_stand_where_one_weed_does():
    alignment = align(LAKE, SHORE)
    species = alignment.species().set_index("species")
    assert species.loc[["alga0", "alga8", "flea", "perch"], "best_match"].tolist() == [
        "weed",
        "weed",
        "limpet",
        "crab",
    ]
    assert species.loc["alga0", "unaligned"] < 0.25


def test_a_species_with_no_good_counterpart_is_unaligned():
    tall = web("grass>vole vole>stoat stoat>fox fox>tick tick>mite", ["stray"])
    species = align(tall, web("alga>flea alga>snail")).species().set_index("species")
    assert (species.loc[["tick", "mite", "stray"], "unaligned"] == 1).all()
    assert species.loc[["tick", "mite", "stray"], "best_match"].isna().all()
    assert species.loc["grass", "best_match"] == "alga"


def test_names_vertex_order_and_the_order_of_webs_change_nothing():
    for seed in range(6):
        g, h = random_web(seed, 12), random_web(seed + 9, 12)
        one, other = align(g, h), align(shuffled(h), shuffled(g, 1))
        assert_same(one.matrix, other.matrix.T, 1e-12)
        assert one.dissimilarity == other.dissimilarity


def test_a_study_gives_each_pair_its_own_result_whatever_is_beside_it(tmp_path):
    webs = {f"web{seed}": random_web(seed, 7 + seed) for seed in range(8)}
    webs["copy"] = shuffled(webs["web5"])
    with pytest.warns(fa.FoodAlignWarning, match="identical"):
        study = fa.align_all(webs, preset="counterparts", n_jobs=2, store=tmp_path / "soft.foodalign")
    assert study.dissimilarity().loc["copy", "web5"] == 0
    for name, graph in webs.items():
        if name != "web3":
            assert_same(study[name, "web3"].matrix, align(graph, webs["web3"]).matrix, 1e-12)
    pd.testing.assert_frame_equal(fa.load(tmp_path / "soft.foodalign").species(), study.species())


def test_the_scores_of_a_study_are_those_of_its_pairs():
    study, alignment = fa.align_all([G, H], preset="counterparts"), align(G, H)
    for column in ("unaligned", "entropy"):
        np.testing.assert_allclose(study.species()[column], alignment.species()[column], atol=1e-12)
    assert study.links()["support"].mean() == pytest.approx(alignment.conserved_links)
    listed = study.counterparts(G["name"], top=None)
    np.testing.assert_allclose(np.sort(listed["share"]), np.sort(alignment.pairs()["share"]))


def test_traces_are_dropped_and_counted(monkeypatch):
    kept = align(G, H)
    monkeypatch.setattr(soft, "TRACE", 0)
    whole = align(G, H).matrix.to_numpy()
    dropped = whole[kept.matrix.to_numpy() == 0].sum()
    assert 0 < dropped < 0.1 and kept.details == {"dropped": pytest.approx(dropped, abs=1e-6)}
    np.testing.assert_allclose(kept.matrix * (1 - dropped), whole * (kept.matrix > 0))


@pytest.mark.parametrize("huge", [50, 1e6, 1e14])
def test_costly_pairs_get_no_mass(huge):
    def cost(a, b):
        return huge * (a.to_numpy()[:, :1] + b.to_numpy()[:, 0])

    marks = [pd.DataFrame({"odd": [1.0] + [0.0] * 13}, graph.vs["name"]) for graph in (G, H)]
    alignment = align(G, H, profile=marks, cost=cost)
    assert not alignment.matrix.iloc[0].any() and not alignment.matrix.iloc[:, 0].any()
    assert alignment.matrix.to_numpy().sum() == pytest.approx(1)
    with pytest.warns(fa.FoodAlignWarning, match="empty.*no two species are alike"):
        empty = align(G, H, cost=lambda a, b: np.full((len(a), len(b)), huge))
    assert empty.dissimilarity == 1 and empty.pairs().empty and (empty.species()["unaligned"] == 1).all()


def test_zero_and_tiny_weights():
    weights = np.array([0, 1e-300, 1e-150, 1e-30, *range(1, 11)])
    alignment = align(G, H, weights=[weights, weights[::-1]])
    assert np.isfinite(alignment.matrix).all(axis=None) and 0 < alignment.dissimilarity < 1
    assert alignment.species()["unaligned"].iloc[[0, -1]].tolist() == [1, 1]
    assert alignment.pairs().groupby("species_a")["share"].sum().max() <= 1 + 1e-9


def test_webs_with_no_basal_species_or_no_links():
    ring, bare = web("a>b b>c c>a c>d"), igraph.Graph(3, directed=True)
    assert align(ring, web("w>x x>y y>w y>z y>v")).species()["best_match"][:4].tolist() == [
        "w",
        "x",
        "y",
        "v",
    ]
    assert align(bare, igraph.Graph(1, directed=True)).dissimilarity == 0
    with pytest.warns(fa.FoodAlignWarning, match="empty"):
        assert align(bare, ring).dissimilarity == 1


def test_two_sided_webs_keep_to_their_sides():
    g, h = web("p>x p>y q>y q>z r>z"), web("s>u s>v t>v t>w s>w")
    pairs = align(g, h, profile="bipartite-motifs", cost=lambda a, b: np.zeros((len(a), len(b)))).pairs()
    assert set(pairs["species_a"]) == set("pqrxyz")
    assert (pairs["species_a"].isin(list("pqr")) == pairs["species_b"].isin(list("st"))).all()


@pytest.mark.parametrize("name", ["alpha", "epsilon", "link_reward"])
def test_options_that_mean_nothing_to_it_are_refused(name):
    with pytest.raises(fa.FoodAlignError, match=f"^{name} does not apply to the solver 'soft'"):
        align(G, H, **{name: 0.5})


def test_its_settings_repeat_the_run_and_it_keeps_the_contract():
    alignment = G.align(H, solver="soft")
    assert G.align(H, **alignment.settings).matrix.equals(alignment.matrix)
    with pytest.raises(fa.FoodAlignError, match="link_reward, which the preset 'links' sets"):
        G.align(H, preset="links", solver="soft")
    check_solver("soft")


def test_increments_give_the_products_of_large_webs(monkeypatch):
    g, h = fa.synthetic_webs(2, species=90, connectance=0.25).values()
    plain = align(g, h).matrix
    for name, value in {"LARGE": 1, "_SPARSE": 1, "_BLOCK": 16, "_STRIP": 16}.items():
        monkeypatch.setattr(increments, name, value)
    assert len(increments.for_products(directed(g))._parents) > 45
    assert_same(align(g, h).matrix, plain, 1e-12)


@pytest.mark.slow
def test_a_first_call_compiles_nothing(tmp_path):
    code = """if True:
        import igraph_foodalign as fa, numba.core.event
        with numba.core.event.install_recorder("numba:compile") as compiled:
            alignment = fa.align(*fa.synthetic_webs(2, species=200).values(), preset="counterparts")
            alignment.pairs(), alignment.species(), alignment.replacements(), alignment.conserved_links
        assert not compiled.buffer"""
    subprocess.run(
        [sys.executable, "-c", code], check=True, env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    )
