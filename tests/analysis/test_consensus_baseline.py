"""Consensus.test, against its definition, on planted and random webs, and wherever it runs."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import igraph
import numpy as np
import pytest

import igraph_foodalign as fa
from benchmarks.consensus import planted_webs
from igraph_foodalign.analysis.consensus import baseline
from igraph_foodalign.running import tasks
from tests.analysis.test_consensus import counted
from tests.webs import shuffled


@pytest.fixture
def graphs():
    return fa.synthetic_webs(4, species=14)


@pytest.fixture
def refits(monkeypatch):
    """The webs of each rewiring that is fitted."""
    seen, fit = [], baseline.fit

    def spy(webs, *args, **options):
        seen.append({web.name: web.graph() for web in webs})
        return fit(webs, *args, **options)

    monkeypatch.setattr(baseline, "fit", spy)
    return seen


def statistics(graphs, roles, seed):
    species = fa.consensus(graphs, roles, seed).species()
    own = [rows["role"].to_numpy() - 1 for _, rows in species.groupby("web", sort=False)]
    links, pairs = counted(graphs.values(), own, roles)

    def likelihood(links, pairs):
        return sum(n * np.log(n / of) for k, of in zip(links, pairs, strict=True) for n in (k, of - k) if n)

    agreeing = [
        np.mean([a == b for a, b in itertools.combinations(rows["role"], 2)])
        for _, rows in species.groupby("species")
        if len(rows) > 1
    ]
    deviance = 1 - likelihood(links.ravel(), pairs.ravel()) / likelihood([links.sum()], [pairs.sum()])
    return deviance, np.mean(agreeing)


def degrees(graph):
    graph = graph.copy().simplify()
    return sorted(zip(graph.vs["name"], graph.indegree(), graph.outdegree(), strict=True))


def test_the_test_equals_its_definition(graphs, refits):
    table = fa.consensus(graphs, 3, seed=2).test(5, n_jobs=1)
    assert list(table) == ["statistic", "observed", "null_mean", "p_value"] and len(refits) == 5
    for draw in refits:
        assert all(degrees(draw[name]) == degrees(graph) for name, graph in graphs.items())
    observed, null = statistics(graphs, 3, 2), np.array([statistics(draw, 3, 2) for draw in refits])
    assert len(set(null[:, 0])) > 1
    assert np.allclose(table["observed"], observed) and np.allclose(table["null_mean"], null.mean(axis=0))
    assert np.allclose(table["p_value"], (1 + (null >= np.array(observed) - 1e-9).sum(axis=0)) / 6)


def test_compartments_beat_rewiring_and_nested_webs_do_not():
    found = fa.consensus(planted_webs(np.eye(2, dtype=bool), 3, 20, 0))
    assert "not tested" in found.summary()[0]
    table = found.test(n_jobs=1)
    assert table["p_value"][0] == 0.05 and table["observed"][0] > 3 * table["null_mean"][0]
    assert table.iloc[1, 1:].isna().all()  # the species have no names
    assert "(p = 0.05): roles say more than" in found.summary()[0]
    assert found.summary()[-1] == table.attrs["assumes"]

    nested = fa.consensus([igraph.Graph.Biadjacency(np.tri(12, dtype=int).tolist())] * 3)
    assert nested.test(3, n_jobs=1)["p_value"][0] == 1
    assert nested.summary()[0].endswith("species' numbers of links account for all of it.")


def test_species_without_links_keep_their_side(refits):
    graph = igraph.Graph.Bipartite([False] * 3 + [True] * 4, [(0, 3), (0, 4), (1, 4), (2, 5)])
    found = fa.consensus([graph, graph], roles=2)
    assert found.test(2, n_jobs=1)["p_value"][0] == 1
    assert all(sum(web.vs["type"]) == 4 for draw in refits for web in draw.values())


def test_the_order_of_webs_and_species_does_not_matter(graphs):
    others = {name: shuffled(graph, 1) for name, graph in reversed(graphs.items())}
    assert fa.consensus(others, 3).test(3, n_jobs=1).equals(fa.consensus(graphs, 3).test(3, n_jobs=1))


def test_no_rewiring_is_fitted_twice_and_the_test_is_saved(graphs, refits, tmp_path):
    found = fa.consensus(graphs, 3)
    assert "p =" not in found.summary()[0] and len(refits) == 3
    table = found.test(5, n_jobs=1)
    found.save(tmp_path / "roles")
    loaded = fa.load(tmp_path / "roles")
    assert loaded.summary() == found.summary() and "p =" in loaded.summary()[0]
    assert loaded.test(5).equals(table) and len(refits) == 5
    assert loaded.test(6, n_jobs=1).equals(fa.consensus(graphs, 3).test(6, n_jobs=1))
    assert not loaded.test(5, seed=1, n_jobs=1).equals(table)


@pytest.mark.slow
def test_processes_and_executors_give_the_same(graphs, refits, monkeypatch):
    expected = fa.consensus(graphs, 3).test(5, n_jobs=1)
    with ThreadPoolExecutor(2) as threads:
        assert fa.consensus(graphs, 3).test(5, executor=threads).equals(expected)
    with pytest.raises(fa.FoodAlignError, match="The executor stopped working"):
        fa.consensus(graphs, 3).test(5, executor=threads)
    monkeypatch.setattr(tasks, "ALONE", 0)
    refits.clear()
    assert fa.consensus(graphs, 3).test(5, n_jobs=2).equals(expected)
    assert len(refits) == 2  # the others were fitted elsewhere


@pytest.mark.parametrize("options", [{"samples": 0}, {"seed": -1}, {"n_jobs": 0}, {"executor": 2}])
def test_bad_options_are_refused(graphs, options):
    with pytest.raises(fa.FoodAlignError, match=f"{next(iter(options))} must be"):
        fa.consensus(graphs, 2).test(**options)
