import itertools

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import igraph_foodalign as fa
from igraph_foodalign import motif_census, plot_census
from tests.builtin.test_bipartite import brute_force, graph_of
from tests.viz.helpers import assert_legible
from tests.webs import random_web, shuffled, web

MATRIX = np.array([[1, 1, 1, 0, 0], [1, 1, 0, 1, 0], [0, 0, 1, 0, 1], [1, 0, 0, 0, 0]], dtype=bool)


def test_the_null_is_that_of_all_matrices_with_these_totals():
    choices = [
        [np.isin(range(5), c) for c in itertools.combinations(range(5), n)] for n in MATRIX.sum(axis=1)
    ]
    alike = [
        np.array(rows) for rows in itertools.product(*choices) if (sum(rows) == MATRIX.sum(axis=0)).all()
    ]
    exact, observed = np.array([brute_force(matrix)[1] for matrix in alike]), brute_force(MATRIX)[1]
    table = motif_census(graph_of(MATRIX), samples=999)
    assert list(table) == ["motif", "count", "null_mean", "null_sd", "z", "p_value", "note"]
    assert (table["motif"].tolist(), table["count"].tolist()) == (list(range(1, 45)), observed.tolist())
    mean, sd = exact.mean(axis=0), exact.std(axis=0)
    assert (abs(table["null_mean"] - mean) <= 4 * sd / 999**0.5).all()
    np.testing.assert_allclose(table["null_sd"], sd, rtol=0.25)
    np.testing.assert_allclose(table["z"], (table["count"] - table["null_mean"]) / table["null_sd"])
    tails = np.minimum((exact >= observed).mean(axis=0), (exact <= observed).mean(axis=0))
    np.testing.assert_allclose(table["p_value"], np.minimum(2 * tails, 1), atol=0.1)
    assert table["note"].str.startswith("does not vary").tolist() == (sd == 0).tolist()


def test_a_motif_that_no_rewiring_has_gets_a_p_value_but_no_z():
    pairs = " ".join(f"x{at}>y{at} y{at}>x{at}" for at in range(40))
    table = motif_census(web(f"a>b b>a b>c c>b a>c c>a {pairs}"), samples=39).set_index("motif")
    assert table.loc["D6", ["count", "null_mean", "null_sd", "p_value"]].tolist() == [1, 0, 0, 0.05]
    assert np.isnan(table.loc["D6", "z"]) and "other count" in table.loc["D6", "note"]


def test_a_seed_sets_the_census_whatever_the_vertex_order():
    graph = random_web(1, size=14, density=0.25)
    table = motif_census(graph, 19)
    pd.testing.assert_frame_equal(table, motif_census(shuffled(graph), 19), check_exact=True)
    assert not table.equals(motif_census(graph, 19, seed=1))


def test_the_options_choose_the_motifs():
    graph, chain = graph_of(MATRIX), web("a>b b>c")
    assert [len(motif_census(graph, 2, size=size)) for size in (3, 4, 5)] == [3, 7, 17]
    assert len(motif_census(graph, 2, profile="motifs")) == len(motif_census(chain, 2)) == 13
    for options, message in (
        ({"size": 5}, "'b' is on both sides"),
        ({"size": 5, "profile": "motifs"}, "Leave size out"),
        ({"samples": 1}, "at least 2"),
    ):
        with pytest.raises(fa.FoodAlignError, match=message):
            motif_census(chain, **options)


@pytest.mark.parametrize(("webs", "two_sided"), [(1, True), (3, False), (8, False)])
def test_the_figure_has_a_dot_for_each_z(webs, two_sided):
    graphs = [graph_of(MATRIX)] if two_sided else [random_web(at, size=12, density=0.3) for at in range(webs)]
    tables = {f"web {at}": motif_census(graph, 9) for at, graph in enumerate(graphs)}
    joined = pd.concat(tables, names=["web"]).reset_index("web")
    ax = plot_census(joined if webs == 3 else tables, ax=Figure)
    dots = np.ma.concatenate([panel.collections[1].get_offsets() for panel in ax.child_axes])
    heights, z = np.sort(np.ma.compress_rows(dots)[:, 1]), np.sort(joined["z"].dropna())
    np.testing.assert_allclose(heights[abs(z) <= 2], z[abs(z) <= 2] / 2)
    assert_legible(ax)


def test_the_figure_refuses_other_tables():
    tables = [motif_census(graph, 2) for graph in (graph_of(MATRIX), web("a>b b>c"))]
    with pytest.raises(fa.FoodAlignError, match="different motifs"):
        plot_census(tables)
    for wrong in ([], tables[0].drop(columns="z"), web("a>b")):
        with pytest.raises(fa.FoodAlignError, match="a table from motif_census"):
            plot_census(wrong)
