import numpy as np
import pytest

import igraph_foodalign as fa


def links(graph):
    return {(graph.vs[a]["name"], graph.vs[b]["name"]) for a, b in graph.get_edgelist()}


def test_webs_are_seeded_and_come_from_one_pool():
    g, h = fa.synthetic_webs(2).values()
    assert (
        links(g)
        == links(fa.synthetic_webs(2)["synthetic_1"])
        != links(fa.synthetic_webs(2, seed=1)["synthetic_1"])
    )
    shared = set(g.vs["name"]) & set(h.vs["name"])
    assert links(g.induced_subgraph(shared)) == links(h.induced_subgraph(shared)) != set()


def test_connectance_is_as_asked_and_diets_are_intervals():
    [web] = fa.synthetic_webs(1, species=400, connectance=0.2).values()
    assert web.ecount() / 400**2 == pytest.approx(0.2, abs=0.02)
    assert all((np.diff(sorted(diet)) == 1).all() for diet in web.get_adjlist("in"))


def test_a_planted_module_is_shared_but_for_a_tenth_of_its_links():
    webs = fa.synthetic_webs(10, species=30, planted=12).values()
    modules = [web.induced_subgraph(web.vs.select(planted=True)) for web in webs]
    assert {
        (web.vcount(), part.vcount(), part.ecount()) for web, part in zip(webs, modules, strict=True)
    } == {(30, 12, 30)}
    assert len(set().union(*map(links, modules))) == 33 and all(part.is_dag() for part in modules)
    assert set.intersection(*map(links, webs)) <= links(modules[0])


@pytest.mark.parametrize(("species", "planted"), [(2, 2), (3, 2), (12, 12), (13, 12)])
def test_a_module_may_fill_its_web(species, planted):
    [web] = fa.synthetic_webs(1, species=species, planted=planted).values()
    assert (web.vcount(), sum(web.vs["planted"])) == (species, planted) and web.is_connected("weak")


def test_a_module_must_fit():
    with pytest.raises(fa.FoodAlignError, match="from 2 to the 10 species"):
        fa.synthetic_webs(species=10, planted=12)


def test_planted_webs_leave_no_species_without_a_link():
    assert all(min(web.degree(loops=False)) for web in fa.synthetic_webs(40, planted=12).values())


def test_streams_are_food_webs_with_one_core():
    order = ["producer", "grazer", "predator", "top predator"]
    for web in fa.synthetic_webs(40, model="streams", seed=3).values():
        level = [order.index(group) for group in web.vs["group"]]
        assert sum(web.vs["planted"]) == 12 and web.is_dag() and min(web.degree()) > 0
        assert [not diet for diet in web.indegree()] == [each == 0 for each in level]
        assert all(level[resource] <= level[consumer] for resource, consumer in web.get_edgelist())
        assert ("peat mayfly" in web.vs["name"]) != ("chalk mayfly" in web.vs["name"])


def test_ph_shapes_the_streams_and_altitude_does_not():
    webs = fa.synthetic_webs(model="streams")
    table = fa.describe(webs).assign(
        **{key: [web[key] for web in webs.values()] for key in ("pH", "altitude")}
    )
    strength = table[["max_trophic_level", "mean_generality", "pH", "altitude"]].corr("spearman")
    assert strength["pH"]["max_trophic_level"] > 0.7 and strength["pH"]["mean_generality"] < -0.7
    assert (strength["altitude"].iloc[:3].abs() < 0.5).all()  # chance reaches 0.58 with 12 webs
    parts = fa.turnover(webs)
    assert (parts["rewiring"] > 0).all() and (parts["species_turnover"] > parts["rewiring"]).all()


def test_streams_are_seeded_and_take_no_sizes():
    first, again, other = (
        fa.synthetic_webs(1, model="streams", seed=seed)["synthetic_1"] for seed in (0, 0, 1)
    )
    assert links(first) == links(again) != links(other)
    with pytest.raises(fa.FoodAlignError, match="Leave out species"):
        fa.synthetic_webs(model="streams", species=10)
    with pytest.raises(fa.FoodAlignError, match="'niche', 'streams'"):
        fa.synthetic_webs(model="lakes")
