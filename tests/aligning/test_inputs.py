import pickle

import igraph
import numpy as np
import pandas as pd
import pytest

import igraph_foodalign as fa
from tests.webs import assert_feasible, assert_same, random_web, shuffled, web

CHAIN = web("a>b b>c")


def named(*names):
    return igraph.Graph([(0, 1), (1, 2)], directed=True, vertex_attrs={"name": list(names)})


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (igraph.Graph([(0, 1)]), "undirected"),
        (igraph.Graph(directed=True), "empty"),
        (named("a", "b", "a"), "repeated species names: 'a'"),
        (named(1, "1", 2), "repeated species names: '1'"),
        (named("a", None, "c"), "missing or unusable name, at vertices '1'"),
        (named("a", "b", float("nan")), "missing or unusable name"),
        (np.eye(2), "ndarray, not an igraph.Graph"),
    ],
)
def test_bad_graphs(graph, message):
    with pytest.raises(fa.FoodAlignError, match=f"Web 'B'.*{message}"):
        CHAIN.align(graph)
    with pytest.raises(fa.FoodAlignError, match=message):
        fa.motif_roles(graph)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"alpha": 1.5}, "alpha.*between 0 and 1"),
        ({"alpha": float("nan")}, "alpha"),
        ({"alpha": "0.5"}, "alpha"),
        ({"epsilon": -1}, "epsilon"),
        ({"epsilon": float("inf")}, "epsilon"),
        ({"link_reward": -1}, "link_reward"),
        ({"cost": "person"}, "Unknown cost 'person'.*'pearson'"),
        ({"profile": "x"}, "'motifs'"),
        ({"weights": 3}, "'uniform'"),
        ({"weights": [1, 2, 3]}, "one vector for each of the 2 webs"),
        ({"weights": {"a": 1}}, "no entry for web 'A'"),
        ({"solver": 3}, "'frank-wolfe'"),
        ({"solver_options": {"gamma": 1}}, "'gamma'.*takes 'max_iter', 'tol'"),
        ({"solver_options": {"max_iter": 0}}, "max_iter"),
        ({"solver_options": "fast"}, "must be a dict"),
        ({"solver": "proximal", "solver_options": {"gamma": 0}}, "gamma"),
        ({"weight_options": {"log": True}}, "takes no options"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(fa.FoodAlignError, match=message):
        CHAIN.align(CHAIN, **options)


def test_integer_names_are_names_and_no_names_are_vertex_numbers():
    matrix = named(2, 0, 1).align(igraph.Graph([(0, 1), (1, 2)], directed=True)).matrix
    assert list(matrix.index) == [2, 0, 1] and list(matrix.columns) == [0, 1, 2]
    assert matrix.idxmax(axis=1).to_dict() == {2: 0, 0: 1, 1: 2}


@pytest.mark.filterwarnings("ignore:The alignment is empty")
@pytest.mark.parametrize("links", [[], [(0, 0)]])
@pytest.mark.parametrize("size", [1, 4])
@pytest.mark.filterwarnings("ignore:.*in no motif:igraph_foodalign.FoodAlignWarning")
def test_webs_without_links(size, links):
    bare = igraph.Graph(n=size, edges=links, directed=True)
    assert bare.align(bare).dissimilarity == 0
    assert np.isnan(bare.align(bare).conserved_links)
    assert_feasible(bare.align(CHAIN))
    assert len(bare.align(CHAIN).species()) == size + 3


def test_the_graph_is_never_changed_and_later_changes_do_not_reach_the_result():
    def vandal(graph):
        roles = graph.motif_roles()
        graph.delete_vertices(0)
        return roles

    g, h = web("a>b b>c a>b c>c", isolated="d"), random_web(1)
    before = pickle.dumps(g)
    alignment = g.align(h, profile=vandal, weights="degree")
    assert pickle.dumps(g) == before
    pairs = alignment.pairs()
    g.delete_vertices([0, 1])
    pd.testing.assert_frame_equal(alignment.pairs(), pairs)


def test_a_subclass_with_its_own_constructor():
    class Pond(igraph.Graph):
        def __init__(self, depth):
            super().__init__(edges=[(0, 1), (1, 2)], directed=True, vertex_attrs={"biomass": [depth, 1, 1]})

    assert Pond(2).align(Pond(2), weights="biomass").matrix.loc[0, 0] == 0.5
    assert Pond(2).motif_roles().loc[2, "S1_0_1"] == 1


def test_own_tables_are_matched_by_species_and_by_feature():
    g, h = random_web(1, 8, 0.3), random_web(2, 9, 0.3)
    tables = g.motif_roles().iloc[::-1], h.motif_roles().iloc[:, ::-1]
    assert_same(g.align(h, profile=tables).cost, g.align(h).cost, 1e-12)
    with pytest.raises(fa.FoodAlignError, match="different features: only one has 'S1_0_1'"):
        g.align(h, profile=(tables[0], tables[1].drop(columns="S1_0_1")))


def test_a_plugins_rounding_noise_does_not_split_equivalent_species():
    def noisy(graph):
        return 1 + 1e-15 * np.arange(graph.vcount())

    g, h = web("a>x b>x c>x x>y"), web("p>q q>r")
    matrix = g.align(h, weights=noisy).matrix
    assert matrix.loc["a", "p"] == matrix.loc["c", "p"] > 0
    assert_same(matrix, shuffled(g).align(h, weights=noisy).matrix)
