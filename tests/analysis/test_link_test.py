import itertools
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import igraph_foodalign as fa
from igraph_foodalign.analysis import link_test
from igraph_foodalign.analysis.null_webs import rewired_cohorts
from tests.analysis.test_rewiring import rewire
from tests.studies import diagonal_solver, mixed_webs, quiet_study
from tests.webs import directed, random_web, shuffled, web

pytestmark = pytest.mark.filterwarnings("ignore::igraph_foodalign.FoodAlignWarning")


def by_link(table):
    return table.sort_values(["web", "resource", "consumer"]).reset_index(drop=True)


def support(graph, other, links, options):
    shares = graph.align(other, **options).matrix * graph.vcount()
    return [
        sum(shares.loc[u].iloc[x] * shares.loc[v].iloc[y] for x, y in np.argwhere(directed(other)))
        for u, v in links
    ]


@pytest.mark.parametrize("options", [{}, {"preset": "links"}], ids=str)
def test_the_link_test_equals_its_definition(options):
    webs = mixed_webs(count=4)
    study = quiet_study(webs, **options)
    table = study.link_test(samples=3, seed=5, n_jobs=1)
    assert " ".join(table.columns) == "web resource consumer support null_support p_value q_value"
    assert table.attrs == {"samples": 3, "seed": 5} and table.iloc[:, :4].equals(study.links().iloc[:, :4])
    versions = [study._cohort, *rewired_cohorts(study._cohort, 3, 5)]
    for name, found in table.groupby("web"):
        links = list(zip(found["resource"], found["consumer"], strict=True))
        values = np.array(
            [
                [support(webs[name], version.webs[p].graph(), links, options) for version in versions]
                for p, other in enumerate(webs)
                if other != name
            ]
        )
        sums = np.array([sum(picked) for picked in itertools.product(*values)])
        p = (sums >= values[:, 0].sum(axis=0) - 1e-9).mean(axis=0)
        q = [min(larger * len(p) / (p <= larger).sum() for larger in p[p >= own]) for own in p]
        np.testing.assert_allclose(found["null_support"], values[:, 1:].mean(axis=(0, 1)), atol=1e-12)
        np.testing.assert_allclose(found[["p_value", "q_value"]].T, [p, q])


def test_sampled_picks_estimate_the_exact_p_value_and_never_give_zero():
    values = np.zeros((12, 10, 41))
    values[:, 1:4] = 1
    for link in range(41):
        values[: link % 13, [0, 1], link] = 1, 0  # so the null is binomial
    values[:, 0, 40] = 2
    p = link_test.p_values(values, np.random.RandomState(0))
    np.testing.assert_allclose(p[:40], stats.binom.sf(np.arange(40) % 13 - 1, 12, 0.3), atol=0.02)
    assert p[40] == 1 / link_test.PICKS


def test_order_workers_groups_and_saving_change_no_bit(monkeypatch, tmp_path):
    webs = mixed_webs(count=7)
    study = quiet_study(webs, preset="links")
    table = by_link(study.link_test(4, n_jobs=1))
    study.save(tmp_path / "s")
    other = quiet_study({name: shuffled(g, 2) for name, g in reversed(webs.items())}, preset="links")
    with ThreadPoolExecutor(2) as executor:
        tables = [other.link_test(4, executor=executor)]
    monkeypatch.setattr(link_test, "_HELD", 1000)
    tables.append(fa.load(tmp_path / "s").link_test(4, n_jobs=2))
    for found in tables:
        pd.testing.assert_frame_equal(by_link(found), table, check_exact=True)
    assert not by_link(study.link_test(4, seed=1)).equals(table)


@pytest.mark.slow
def test_few_links_of_rewired_webs_have_small_p_values():
    """Supports are mostly 0 or 1, and ties count against a link, so with few webs the share is below 5%."""
    webs = fa.synthetic_webs(12, species=18, connectance=0.15)
    studies = (
        quiet_study([rewire(graph, (trial, name)) for name, graph in webs.items()], preset="links")
        for trial in range(4)
    )
    p = pd.concat(study.link_test(4, seed) for seed, study in enumerate(studies))["p_value"]
    assert 0.01 < (p <= 0.05).mean() < 0.06 and 0.35 < (p <= 0.5).mean() < 0.55


@pytest.fixture(scope="module")
def alike():
    """Copies of a web, each less two links."""
    shared = random_web(3, size=14, density=0.2).simplify()
    return {str(n): shared - shared.es.select([n, n + 8]) for n in range(8)}


def test_a_backbone_by_fdr_is_the_links_that_pass(alike):
    study = quiet_study(alike, preset="links")
    backbone = study.backbone("2", fdr=0.2, samples=4)
    assert study._link_tests_run() == []
    links = quiet_study(alike, preset="links").link_test(4).query("web == '2'")
    passed = links[links["q_value"] <= 0.2]
    assert 0 < len(passed) < len(links) and min(backbone.degree()) > 0 and backbone["fdr"] == 0.2
    found = {(*backbone.vs[edge.tuple]["name"], edge["p_value"], edge["q_value"]) for edge in backbone.es}
    assert found == set(passed[["resource", "consumer", "p_value", "q_value"]].itertuples(index=False))


def test_a_test_is_run_once_and_shows_progress(alike, capsys):
    calls = []
    study = quiet_study(alike, solver=lambda problem: calls.append(1) or diagonal_solver(problem))
    table = study.link_test(2, n_jobs=1, progress=True)
    assert "112/112" in capsys.readouterr().err
    calls.clear()
    table["p_value"] = 9.0
    study.backbone("1", fdr=0.5, samples=2)
    assert study.link_test(2)["p_value"].max() <= 1 and not calls and study._link_tests_run() == [(2, 0)]


def test_without_a_significant_link_the_backbone_is_empty_and_says_so():
    study = quiet_study([web("a>b b>c"), web("x>y y>z x>z"), web("", isolated="q")])
    for name in ("web_1", "web_3"):
        with pytest.warns(fa.FoodAlignWarning, match="No link .* passes .* backbone is empty"):
            assert study.backbone(name, fdr=0.05).vcount() == 0


def test_pairs_that_failed_are_left_out_and_a_failed_rewiring_is_an_error():
    def solver(problem):
        if broken or 6 in problem.cost.shape:
            raise ValueError("no luck")
        return diagonal_solver(problem)

    webs, broken = {f"w{size}": random_web(size, size=size, density=0.4) for size in (6, 9, 10)}, False
    study = quiet_study(webs, solver=solver)
    table = study.link_test(2, n_jobs=1)
    assert table["p_value"].isna().tolist() == table["q_value"].isna().tolist() == list(table["web"] == "w6")
    broken = True
    with pytest.raises(fa.FoodAlignError, match="no luck"):
        study.link_test(3, n_jobs=1)


def test_identical_webs_are_named_wherever_they_matter():
    webs = mixed_webs()
    webs["copy"], webs["renamed"] = shuffled(webs["w3"]), shuffled(webs["w3"], 1)
    webs["renamed"].vs["name"] = [f"other {name}" for name in webs["renamed"].vs["name"]]
    named = "identical in their links: 'copy', 'renamed', 'w3'\\. "
    with pytest.warns(fa.FoodAlignWarning, match=named):
        study = quiet_study(webs)
    for call in (lambda: study.link_test(1), lambda: study.backbone_test(3, null="rewired", samples=1)):
        with pytest.warns(fa.FoodAlignWarning, match=named):
            call()
    with warnings.catch_warnings(action="error"):
        study.backbone_test(3)


def test_tiny_webs_are_copies_only_with_the_same_species():
    notes = quiet_study([web("a>b b>c"), web("x>y y>z"), web("b>c a>b")]).warnings
    assert "links: 'web_1', 'web_3'. " in " ".join(notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fdr": 5}, "between 0 and 1"),
        ({"fdr": 0.05, "k": 4}, "fdr chooses links by itself"),
        ({"fdr": 0.05, "min_support": 0.5}, "fdr chooses links by itself"),
        ({"fdr": 0.05, "samples": 0}, "samples must be"),
        ({"fdr": 0.05, "samples": 10**12}, "GB of memory"),
    ],
)
def test_bad_options(study, options, message):
    with pytest.raises(fa.FoodAlignError, match=message):
        study.backbone(study.names[0], **options)
