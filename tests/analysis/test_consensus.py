"""The consensus web, against formulas in loops, planted roles and colSBM's recorded fit."""

import itertools
import math
import warnings

import igraph
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import igraph_foodalign as fa
from benchmarks.consensus import diets, planted_webs
from igraph_foodalign.analysis.consensus.model import Blocks, Stack, classes_of
from igraph_foodalign.core.web import Web
from tests.viz.helpers import ODD, assert_legible, part
from tests.webs import directed, random_web, shuffled, web


def roles_of(found):
    return [rows["role"].to_numpy() for _, rows in found.species().groupby("web", sort=False)]


def agreement(graphs, roles):
    planted = [role for graph in graphs for role in graph.vs["role"]]
    return igraph.compare_communities(planted, list(roles), "adjusted_rand")


def counted(graphs, roles, k):
    """Role × role: the links, and the ordered pairs of species."""
    links, pairs = np.zeros((2, k, k))
    for graph, own in zip(graphs, roles, strict=True):
        matrix = directed(graph)
        for a, b in itertools.permutations(range(len(own)), 2):
            links[own[a], own[b]] += matrix[a, b]
            pairs[own[a], own[b]] += 1
    return links, pairs


def log_likelihood(graph, roles, chance):
    """Of a web's links and roles, with its shares of the roles summed out, up to a constant."""
    links, pairs = counted([graph], [roles], len(chance))
    prior = sum(math.lgamma(n + 0.5) for n in np.bincount(roles, minlength=len(chance)))
    return (links * np.log(chance) + (pairs - links) * np.log(1 - chance)).sum() + prior


def pollination(seed, rows=14, columns=22):
    """Three generalists on each side, which are linked to most of the other side."""
    chance = np.full((rows, columns), 0.08)
    chance[:3], chance[:, :3] = 0.85, 0.85
    links = np.argwhere(np.random.default_rng(seed).random(chance.shape) < chance) + np.array([0, rows])
    graph = igraph.Graph.Bipartite([False] * rows + [True] * columns, links.tolist())
    graph.vs["name"] = [f"plant {at}" for at in range(rows)] + [f"bee {at}" for at in range(columns)]
    return graph


@pytest.fixture(scope="module")
def graphs():
    return fa.synthetic_webs(6, species=20)


@pytest.fixture(scope="module")
def found(graphs):
    return fa.consensus(graphs, roles=4)


@pytest.fixture(scope="module")
def streams(data):
    return fa.read_webs(data / "cheddar" / "pHWebs")


@pytest.fixture(scope="module")
def savanna(africa):
    return fa.consensus(africa, seed=1)  # a search that stops early finds only four roles with this seed


@pytest.mark.parametrize("seed", range(4))
def test_links_deviance_and_icl_equal_their_formulas(seed):
    graphs = [random_web(10 * seed + at) for at in range(4)] + [web("a>d b>d c>d d>e e>d")]
    found = fa.consensus(graphs, roles=3)
    roles = [own - 1 for own in roles_of(found)]
    links, pairs = counted(graphs, roles, 3)
    assert np.allclose(found.links * pairs, links)

    def fit(links, pairs):
        return sum(n * math.log(n / pairs) for n in (links, pairs - links) if n)

    ours = sum(map(fit, links.ravel(), pairs.ravel()))
    assert found.deviance_explained == pytest.approx(1 - ours / fit(links.sum(), pairs.sum()))

    def evidence(counts):
        """The chance of a sequence under Jeffreys' prior, one draw at a time."""
        draws = sum(math.log(at + 0.5) for n in counts for at in range(int(n)))
        return draws - sum(math.log(at + len(counts) / 2) for at in range(int(sum(counts))))

    icl = sum(evidence([n, total - n]) for n, total in zip(links.ravel(), pairs.ravel(), strict=True))
    icl += sum(evidence(np.bincount(own, minlength=3)) for own in roles)
    assert found._fit.blocks.icl == pytest.approx(icl)


def test_the_kernel_gives_the_likelihood_and_stops_where_no_class_can_raise_it(found):
    model = found._fit.blocks
    for seed, graph in enumerate([web("a>d b>d c>d d>e e>d d>f e>f"), *map(random_web, range(5))]):
        classes = classes_of(Web.from_graph(graph), None)
        stack = Stack.of([classes], False)
        roles, [fit] = model.assign(stack, np.random.default_rng(seed).integers(4, size=len(stack)))
        assert fit == pytest.approx(log_likelihood(graph, roles[classes.member], model.chance))
        for at, role in itertools.product(range(len(stack)), range(4)):
            moved = np.where(np.arange(len(stack)) == at, role, roles)
            assert log_likelihood(graph, moved[classes.member], model.chance) <= fit + 1e-8
        coarse, first, _ = stack.grouped(roles)
        assert Blocks(coarse, roles[first], model.sides).icl == pytest.approx(
            Blocks(stack, roles, model.sides).icl
        )


def test_the_probability_of_a_role_is_its_share_of_the_likelihood(found):
    graph = random_web(3, 9, 0.2)
    table, chance = found.place(graph), found._fit.blocks.chance
    roles = table["role"].to_numpy() - 1
    for at in range(9):
        odds = np.exp(
            [log_likelihood(graph, np.where(np.arange(9) == at, q, roles), chance) for q in range(4)]
        )
        assert table["probability"][at] == pytest.approx(odds[roles[at]] / odds.sum())


@pytest.mark.parametrize("linked", [np.eye(3, k=1), np.eye(5, k=1), diets(4, 0), diets(8, 0)], ids=len)
def test_planted_roles_are_recovered(linked):
    """No two of these roles mirror each other. A chain that lacks an end would fit as well one step along."""
    graphs = [g for g in planted_webs(linked, 12, 50, seed=1) if len(set(g.vs["role"])) == len(linked)]
    found = fa.consensus(graphs)
    assert len(found.links) == len(linked)
    assert agreement(graphs, found.species()["role"]) > 0.9
    [new] = planted_webs(linked, 1, 50, seed=2)
    assert agreement([*graphs, new], [*found.species()["role"], *found.place(new)["role"]]) > 0.9


@pytest.mark.parametrize(
    ("webs", "species", "density"), [(1, 30, 0.1), (5, 15, 0.3), (20, 50, 0.05), (60, 20, 0.15)]
)
def test_random_webs_have_one_role(webs, species, density):
    found = fa.consensus([random_web(seed, species, density) for seed in range(webs)])
    assert (len(found.links), found.deviance_explained) == (1, pytest.approx(0))
    assert "near to random" in found.summary()[1]


def test_it_explains_as_much_as_colsbm_did(streams, africa):
    assert fa.consensus(streams, roles=6).deviance_explained >= 0.842
    assert fa.consensus(dict(sorted(africa.items())[:10]), roles=5).deviance_explained >= 0.662


@pytest.mark.parametrize("kind", ["random", "synthetic", "two-sided"])
def test_neither_order_nor_names_matter(graphs, kind):
    graphs = {
        "random": {str(at): random_web(at % 5) for at in range(7)},  # with copies
        "synthetic": graphs,
        "two-sided": {str(at): pollination(at) for at in range(4)},
    }[kind]
    others = {f"web {name[::-1]}": shuffled(graphs[name], 1) for name in reversed(graphs)}
    for graph in others.values():
        graph.vs["name"] = [name[::-1] for name in graph.vs["name"]]
    first, second = fa.consensus(graphs, roles=4), fa.consensus(others, roles=4)
    assert first.links.equals(second.links)
    rows = {(name[:3:-1], species[::-1], *rest) for name, species, *rest in second.species().to_numpy()}
    assert rows == set(map(tuple, first.species().to_numpy()))


def test_roles_and_their_graph_sum_up_the_species(graphs, found):
    species, roles, graph = found.species(), found.roles(), found.graph()
    species["mass"] = [mass for each in graphs.values() for mass in each.vs["body_mass"]]
    for role in roles.itertuples():
        own = species[species["role"] == role.role]
        assert (role.webs, role.species, role.core) == (
            own["web"].nunique(),
            len(own),
            own["web"].nunique() == 6,
        )
        assert role.share == pytest.approx(len(own) / (20 * role.webs))
        assert role.median_body_mass == pytest.approx(own["mass"].median())
        assert set(role.commonest_species.split("; ")) <= set(own["species"])
    assert roles["trophic_level"].is_monotonic_increasing
    each = [counted([g], [own - 1], 4)[0] for g, own in zip(graphs.values(), roles_of(found), strict=True)]
    for key, expected in {
        "links": sum(each),
        "webs": np.count_nonzero(each, axis=0),
        "probability": found.links,
    }.items():
        assert np.allclose(graph.get_adjacency(attribute=key).data, expected)
    assert graph.es["core"] == [webs == 6 for webs in graph.es["webs"]]


def test_a_role_is_named_by_its_commonest_typical_species():
    """All visitors share a role. Apis is in every web, with five links where the others have one."""
    graphs = []
    for at in range(3):
        visitors = ["Syrphus", "Zygaena" if at else "Bombus", *(f"fly {at} {n}" for n in range(6))]
        links = [(f"plant {n}", "Apis") for n in range(5)] + ([] if at else [("plant 0", "Bombus")])
        links += [(f"plant {n % 5}", name) for n, name in enumerate(visitors)]
        graphs.append(igraph.Graph.TupleList(links, directed=True))
    assert fa.consensus(graphs, roles=2).roles()["commonest_species"][1] == "Syrphus; Zygaena; fly 0 0"


def test_a_chain_has_its_trophic_levels():
    found = fa.consensus([web("a>c b>c c>d"), web("a>c a>e c>d e>d")], roles=3)
    assert found.roles()["trophic_level"].tolist() == [1, 2, 3]
    assert found.links.to_numpy().tolist() == np.eye(3, k=1).tolist()
    assert found.deviance_explained == 1


def test_fidelity_and_chance_equal_counts_over_pairs_of_webs(found):
    species = found.species()
    shares = pd.crosstab(species["web"], species["role"], normalize="index")
    table = found.fidelity().set_index("species")
    assert len(table) == (species["species"].value_counts() > 1).sum() > 5
    for name, row in table.iterrows():
        own = species[species["species"] == name].set_index("web")["role"]
        pairs = list(itertools.combinations(own.index, 2))
        assert row["fidelity"] == pytest.approx(np.mean([own[a] == own[b] for a, b in pairs]))
        assert row["chance"] == pytest.approx(np.mean([shares.loc[a] @ shares.loc[b] for a, b in pairs]))
        assert (row["role"], row["share"]) == (own.mode()[0], (own == own.mode()[0]).mean())


def test_vertex_numbers_are_not_species():
    found = fa.consensus(planted_webs(np.eye(3, k=1), 3, 20, 0))
    assert found.fidelity().empty
    assert set(found.roles()["commonest_species"]) == {""}


def test_a_fitted_web_is_placed_as_it_was_fitted(graphs, found):
    placed = found.place(shuffled(graphs["synthetic_2"])).set_index("species").sort_index()
    fitted = found.species().query("web == 'synthetic_2'").set_index("species").sort_index()
    pd.testing.assert_frame_equal(placed, fitted)


@pytest.mark.slow
def test_a_savanna_that_loses_its_large_carnivores_lacks_their_roles(africa, savanna):
    before = savanna.place(africa["SNP"]).set_index("species")["role"]
    lost = ["Panthera_leo", "Panthera_pardus", "Crocuta_crocuta"]
    after = savanna.place(africa["SNP"].subgraph(before.index.drop(lost)))
    assert after.attrs["missing_roles"] == sorted(set(before[lost]))
    now, then = after["role"].to_numpy(), before[after["species"]].to_numpy()
    level = savanna.roles()["trophic_level"].round().to_numpy()
    assert (now == then).mean() > 0.8  # the others have lost links that set them apart
    assert (level[now - 1] == level[then - 1]).all()
    assert savanna.deviance_explained > 0.73
    assert savanna.fidelity()["fidelity"].mean() > 0.8 > 0.45 > savanna.fidelity()["chance"].mean()


def test_sides_never_share_a_role():
    graphs = [pollination(seed) for seed in range(5)]
    for roles in (None, 2, 7):
        found = fa.consensus(graphs, roles)
        table = pd.concat([found.species(), found.place(pollination(9))]).merge(found.roles(), on="role")
        assert (table["species_x"].str.startswith("bee") == (table["side"] == "columns")).all()
        assert len(found.links) == (roles or 4)
    assert fa.consensus(graphs, 2).deviance_explained == 0  # the sides alone explain nothing
    words = assert_legible(found.plot(ax=Figure))
    assert {"Rows", "Columns"} <= set(words)
    assert not any(
        word in " ".join(words + found.summary()).lower() for word in ("trophic", "consumer", "eats")
    )
    with pytest.raises(fa.FoodAlignError, match="'b' on both sides"):
        found.place(web("a>b b>c"))
    with pytest.raises(fa.FoodAlignError, match=r"a role for each side.*roles=2"):
        fa.consensus(graphs, 1)
    graphs[0].vs["type"] = [not column for column in graphs[0].vs["type"]]
    for work in (lambda: found.place(graphs[0]), lambda: fa.consensus(graphs)):
        with pytest.warns(fa.FoodAlignWarning, match="looks transposed"):
            work()


@pytest.mark.parametrize(
    ("webs", "roles", "message"),
    [
        ([web("a>a")], None, "needs links"),
        ([web("a>b b>c")], 4, "only 3 role.*roles=3"),
        ([web("a>b b>c")], 0, "roles must be a whole number"),
        (web("a>b b>c"), None, "list of graphs"),
    ],
)
def test_what_cannot_be_fitted_is_refused(webs, roles, message):
    with pytest.raises(fa.FoodAlignError, match=message):
        fa.consensus(webs, roles)


@pytest.mark.filterwarnings("ignore:.*in no motif")
def test_a_study_serves_as_its_webs(graphs, found):
    assert fa.consensus(fa.align_all(graphs, n_jobs=1), roles=4).species().equals(found.species())


@pytest.mark.parametrize("two_sided", [False, True])
def test_a_saved_consensus_is_the_same(found, two_sided, tmp_path):
    found = fa.consensus([pollination(0), pollination(1)], seed=3) if two_sided else found
    path, new = tmp_path / "roles.foodalign", pollination(5) if two_sided else random_web(1)
    found.save(path)
    loaded = fa.load(path)
    for table in ("species", "roles", "fidelity"):
        assert getattr(loaded, table)().equals(getattr(found, table)())
    assert (loaded.summary(), loaded.links.equals(found.links)) == (found.summary(), True)
    assert loaded.place(new).equals(found.place(new))
    saved = path.read_bytes()
    with pytest.raises(fa.FoodAlignError, match="already exists"):
        found.save(path)
    with pytest.raises(fa.FoodAlignError, match="holds a consensus"):
        fa.align_all(fa.synthetic_webs(2, species=8), store=path)
    assert path.read_bytes() == saved


def test_the_figures_draw_the_tables(found):
    ax, roles = found.plot(ax=Figure), found.roles()
    [discs], [lines] = part(ax, "roles"), part(ax, "links")
    assert (np.diff(discs.get_offsets()[:, 1]) >= 0).all()
    assert np.ptp(discs.get_widths() ** 2 / roles["share"]) < 1e-6
    thickest = np.sort(lines.get_linewidths())[-3:] / np.sort(found.links.to_numpy().ravel())[-3:]
    assert np.ptp(thickest) < 1e-9
    [bars] = part(found.plot("webs", ax=Figure).child_axes[0], "shares")
    counts = found.species().groupby(["web", "role"]).size()
    assert np.allclose(
        sorted(path.get_extents().width for path in bars.get_paths()), sorted(counts * 100 / 20)
    )
    with pytest.raises(fa.FoodAlignError, match="Choose from 'roles', 'webs'"):
        found.plot("heatmap")


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["roles", "webs"])
def test_the_figures_are_legible(savanna, streams, kind):
    with warnings.catch_warnings(action="ignore", category=fa.FoodAlignWarning):
        odd = [fa.consensus(ODD, roles) for roles in (1, 5)]
    for found in (savanna, fa.consensus(streams), fa.consensus(streams, 20), *odd):
        assert "Role 1" in assert_legible(found.plot(kind, ax=Figure))
    assert_legible(savanna.plot(kind, ax=Figure(figsize=(4, 3)).add_subplot()))


def test_real_roles_are_named_as_an_ecologist_would(streams, data):
    assert fa.consensus(streams).roles()["commonest_species"].iloc[-1].startswith("Salmo trutta")
    meadows = fa.consensus(fa.read_webs(data / "bipartite" / "vazquez_sites.csv"), roles=3)
    visitors = meadows.roles()["commonest_species"].iloc[-1]  # most have one link, and the bumblebee four
    assert visitors.startswith("Syrphus") and "Bombus" not in visitors
