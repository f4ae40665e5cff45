"""Figures and reports show the links that pass the link test, and how much of a backbone is just degree."""

import numpy as np
import pytest

import igraph_foodalign as fa
from tests.viz.helpers import assert_legible, part

pytestmark = pytest.mark.filterwarnings("ignore::igraph_foodalign.FoodAlignWarning")


def passing(study, web, fdr):
    table = study.link_test()
    rows = table[(table["web"] == web) & (table["q_value"] <= fdr)]
    return set(zip(rows["resource"], rows["consumer"], strict=True))


def test_solid_arrows_pass_and_dashed_ones_fail(planted):
    web, fdr = planted.names[3], 0.05
    graph = planted.backbone(web, 7)
    inside = {tuple(graph.vs[edge.tuple]["name"]) for edge in graph.es if not edge.is_loop()}
    passed = passing(planted, web, fdr)
    assert inside & passed and inside - passed and passed - inside
    for options in ({"fdr": fdr}, {}):  # a test that was run is shown unasked
        ax = planted.plot("backbone", web=web, k=7, **options)
        (arrows,), (others,) = part(ax, "backbone links"), part(ax, "passing links")
        assert sum(dashes is None for _, dashes in arrows.get_linestyles()) == len(inside & passed)
        assert len(arrows.get_paths()) == len(inside)
        assert len(others.get_segments()) == len(passed - inside)
    said = " ".join(assert_legible(ax))
    assert f"{len(passed)} of the web's" in said
    assert "shared species are enough" in said


def test_fdr_alone_chooses_the_backbone(planted, read):
    web = planted.names[1]
    ax = planted.plot("backbone", web=web, fdr=0.1)
    assert len(part(ax, "backbone links")[0].get_paths()) == len(passing(planted, web, 0.1)) > 0
    assert not part(ax, "passing links")[0].get_segments()
    page, q = read(planted, fdr=0.1), planted.link_test()["q_value"]
    assert "its links that pass the link test at a false discovery rate of 0.1" in page["findings"]
    assert f"{(q <= 0.1).sum()} of the {len(q):,} links pass" in page["findings"]
    assert "What the link test can and cannot show" in page["findings"]
    assert "9 rewirings" in page["methods"]
    assert "preset “links”" in page["methods"]


def test_empty_backbones_are_said_plainly(planted, read):
    said = " ".join(assert_legible(planted.plot("backbone", web=planted.names[0], fdr=1e-9)))
    assert "The backbone is empty. No link passes the link test" in said
    findings = read(planted, fdr=1e-9)["findings"]
    assert "every backbone is empty" in findings
    assert "The top 6 species of each web score above" in findings


def test_a_test_is_never_run_unasked(webs, read):
    study = fa.align_all(webs, preset="links", n_jobs=1)
    findings = read(study, language="cli")["findings"]
    assert "top 6 species by excess support" in findings
    assert "No link was tested" in findings
    assert "--fdr 0.05" in findings
    assert not study._link_tests_run()
    assert (
        "2 rewirings of every other web, which keep each species' degrees, with seed 3"
        in (read(study, link_samples=2, seed=3)["methods"])
    )
    assert study._link_tests_run() == [(2, 3)]


def test_a_backbone_of_hubs_names_the_preset(streams, read):
    share = np.mean([streams.backbone(web)["best_connected_share"] for web in streams.names])
    findings = read(streams)["findings"]
    assert f"{share:.0%} are simply the best-connected" in findings
    assert "preset='links'" in findings
