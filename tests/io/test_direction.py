import pandas as pd
import pytest

import igraph_foodalign as fa
from igraph_foodalign.io import inspect_file
from igraph_foodalign.io.direction import check_directions
from igraph_foodalign.io.raw_web import RawWeb
from tests.io.helpers import delimited, kept_warnings, quietly, silently, warning

ANIMALS = ["mite", "midge", "spider", "shrew", "stoat", "owl"]
CASCADE = [(prey, predator) for at, prey in enumerate(ANIMALS) for predator in ANIMALS[at + 1 :]]


def listed(links, reverse=False):
    return delimited([("from", "to"), *(link[::-1] if reverse else link for link in links)])


def test_body_mass_tells_where_shape_cannot(save):
    masses = pd.DataFrame({"Body mass (g)": range(1, 7)}, index=ANIMALS)
    silently(fa.read_web, save(listed(CASCADE, reverse=True)))
    silently(fa.read_web, save(listed(CASCADE)), species_table=masses)
    warning("lighter in 15 of 15", fa.read_web, save(listed(CASCADE, reverse=True)), species_table=masses)


@pytest.mark.parametrize("options", [{}, {"direction": "resource-consumer"}])
@pytest.mark.parametrize(
    ("links", "example"),
    [(CASCADE, "midge / mite"), ([("rose", "wasp"), ("sage", "wasp"), ("sage", "moth")], "'moth'")],
)
def test_one_web_against_the_rest(save, links, example, options):
    paths = [save(listed(links, reverse=name == "b"), f"{name}.csv") for name in "abc"]
    webs = warning(f"b.csv: .*against the others.*{example}", fa.read_webs, paths, **options)
    assert [name for name, web in webs.items() if kept_warnings(web)] == ["b"]


def test_of_two_webs_the_one_that_states_its_direction_is_believed(save):
    paths = [save(listed(CASCADE, True), "a.csv"), save(delimited([("prey", "predator"), *CASCADE]), "b.csv")]
    assert [bool(kept_warnings(web)) for web in quietly(fa.read_webs, paths).values()] == [True, False]


def test_numbered_species_are_not_shared(save):
    chain = [(f"sp{at}", f"sp{at + 1}") for at in range(5)]
    silently(fa.read_webs, [save(listed(chain, name == "b"), f"{name}.csv") for name in "abc"])


def test_webs_that_agree_share_their_evidence(save):
    fed = [*CASCADE, ("algae", "mite")]
    paths = [save(listed(CASCADE, True), "a.csv"), save(listed(fed, True), "b.csv")]
    warning("a.csv: The web looks reversed", fa.read_webs, paths)


def test_a_direction_is_assumed_only_where_nothing_states_it(save, tmp_path):
    path = save(listed(CASCADE))
    fa.write_web(fa.read_web(path), tmp_path / "ours.graphml")
    assert inspect_file(path)[0].assumed
    assert not inspect_file(path, direction="resource-consumer")[0].assumed
    assert not inspect_file(tmp_path / "ours.graphml")[0].assumed


@pytest.mark.slow
def test_real_webs_without_names_or_masses(data, africa):
    webs = [*africa.values(), *quietly(fa.read_webs, data / "large" / "gateway_links.csv.gz").values()]

    def doubted(step):
        raws = [
            RawWeb("", "", list(map(str, range(web.vcount()))), [link[::step] for link in web.get_edgelist()])
            for web in webs
        ]
        check_directions(raws)
        return sum(bool(raw.warnings) for raw in raws) / len(webs)

    assert doubted(-1) >= 0.8
    assert doubted(1) <= 0.05


@pytest.mark.parametrize("name", ["Safariland", "memmott1999", "junker2013"])
def test_plants_in_rows_are_resources(data, name):
    frame = pd.read_csv(data / "bipartite" / f"{name}.csv", index_col=0)
    web = quietly(fa.web_from_matrix, frame)
    assert (web.outdegree()[: len(frame)], "direction" in kept_warnings(web)) == (
        list((frame > 0).sum(axis=1)),
        False,
    )
    warning("taken as the resources", fa.web_from_matrix, frame.T)
