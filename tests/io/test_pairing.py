"""Each web gets its own species' attributes, from species tables or from a presence table."""

import pandas as pd
import pytest

import igraph_foodalign as fa
from tests.io.helpers import POND, quietly, refused, silently, warning

LINKS = "prey,predator\n1,2\n2,3\n"
METAWEB = pd.DataFrame(POND, columns=["prey", "predator"])
COUNTS = pd.DataFrame(
    {
        "site": list("aaaaabbbb"),
        "year": [1, 1, 2, 2, 2, 1, 1, 2, 2],
        "species": ["algae", "snail", "algae", "mayfly", "pike", "snail", "perch", "snail", "algae"],
        "count": [9, 2, 4, 3, 0, 5, 1, 6, 7],
    }
)


def nodes(mass, **more):
    return pd.DataFrame({"id": [1, 2, 3], "mass": mass, **more})


def masses(webs):
    return {name: web.vs["mass"][0] for name, web in webs.items()}


def values(web, key):
    return dict(zip(web.vs["name"], web.vs[key], strict=True))


@pytest.mark.parametrize("pattern", ["{}_nodes", "Nodes-{}", "{}Nodes", "species of {} (2020)"])
def test_tables_are_paired_by_file_name(save, pattern):
    names = {"bay": 10.5, "north_bay": 20.5, "site1": 30.5, "site11": 40.5}
    paths = [save(LINKS, f"{name}_links.csv") for name in names]
    tables = [
        save(nodes(mass).to_csv(index=False), pattern.format(name) + ".csv") for name, mass in names.items()
    ]
    webs = silently(fa.read_webs, paths, species_table=tables[::-1])
    assert masses(webs) == {f"{name}_links": mass for name, mass in names.items()}
    assert masses(silently(fa.read_webs, paths, species_table=tables, web="bay_links")) == {"bay_links": 10.5}
    refused("table of the web 'site11_links' was not found", fa.read_webs, paths, species_table=tables[:3])
    refused("could belong to", fa.read_webs, paths[:3], species_table=[tables[0], *tables[2:]])
    warning("belong to no web", fa.read_webs, paths[:3], species_table=tables)


def test_tables_are_paired_by_a_column_or_a_dict(save):
    paths = [save(LINKS, f"{name}.csv") for name in ("bay", "cove")]
    bay, cove = nodes(10.5, estuary="Bay"), nodes(20.5, estuary="Cove")
    for given in ([cove, bay], pd.concat([cove, bay]), {"cove": nodes(20.5), "bay": nodes(10.5)}):
        assert masses(silently(fa.read_webs, paths, species_table=given)) == {"bay": 10.5, "cove": 20.5}
    refused("was not found", fa.read_webs, paths, species_table=[nodes(10.5), nodes(20.5)])
    refused("could be any of", fa.read_webs, paths, species_table=[bay, bay, cove])
    refused("only the web 'bay'", fa.read_webs, paths, species_table=bay)
    assert masses(silently(fa.read_webs, paths, species_table=nodes(5.5))) == {"bay": 5.5, "cove": 5.5}


def test_one_table_is_split_by_the_columns_that_split_the_links():
    keys = [{"plot": plot, "year": year} for plot in (1, 2) for year in (1, 2)]
    links = pd.concat([METAWEB.assign(**key) for key in keys])
    species = pd.DataFrame({"species": ["algae", "snail", "mayfly", "perch", "pike"]})
    table = pd.concat([species.assign(**key, mass=10 * key["plot"] + key["year"]) for key in keys])
    webs = silently(fa.read_webs, links, web_column=["plot", "year"], species_table=table)
    assert masses(webs) == {"1 1": 11, "1 2": 12, "2 1": 21, "2 2": 22}
    by_plot = table[table["year"] == 1].drop(columns="year")
    assert masses(fa.read_webs(links, web_column=["plot", "year"], species_table=by_plot))["2 2"] == 21


def test_names_in_place_of_ids(save):
    path, table = save(LINKS), nodes(1.5, name=["algae", "", "perch"])
    assert fa.read_web(path, species_table=table).vs["name"] == ["1", "2", "3"]
    web = silently(fa.read_web, path, species_table=table, name_column="name", not_species="perch")
    assert (web.vs["name"], web.vs["id"], web.vs.attributes()) == (
        ["algae", "2"],
        ["1", "2"],
        ["name", "mass", "id"],
    )
    refused("repeated labels", fa.read_web, path, species_table=nodes(1.5, name="fly"), name_column="name")
    refused("no column 'x'", fa.read_web, path, species_table=table, name_column="x")
    refused("needs species_table", fa.read_web, path, name_column="name")


def test_a_header_that_puts_plants_on_top_is_doubted_until_confirmed():
    frame = METAWEB.set_axis(["predator", "prey"], axis=1)
    warning("'algae' eat and are not eaten", fa.web_from_links, frame)
    silently(fa.web_from_links, frame, direction="consumer-resource")


def test_amounts_by_site_and_year_from_a_list_or_a_matrix(save):
    counts = COUNTS.assign(soil=COUNTS["site"].map({"a": "sand", "b": "clay"}))
    matrix = counts.pivot_table("count", ["site", "year", "soil"], "species", fill_value=0)
    for presence in (counts, matrix, matrix.reset_index(), save(matrix.to_csv())):
        webs = silently(fa.webs_from_metaweb, METAWEB, presence, web_column=["site", "year"])
        assert list(webs) == ["a 1", "a 2", "b 1", "b 2"]
        assert values(webs["a 2"], "abundance") == {"algae": 4, "mayfly": 3}
        assert (webs["b 1"]["site"], webs["b 1"]["year"], webs["b 1"]["soil"]) == ("b", 1, "clay")
        pooled = quietly(fa.webs_from_metaweb, METAWEB, presence, web_column=["site", ""])
        assert values(pooled["b"], "abundance") == {"algae": 7, "snail": 11, "perch": 1}
    warning("'year' has 2 values", fa.webs_from_metaweb, METAWEB, counts)
    refused("repeated sites.*web_column", fa.webs_from_metaweb, METAWEB, matrix)


def test_biomass_by_site_and_sites_under_any_header():
    rows = COUNTS[COUNTS["year"] == 1].drop(columns="year").set_axis(["pond", "taxon", "Biomass (g)"], axis=1)
    assert values(silently(fa.webs_from_metaweb, METAWEB, rows)["b"], "biomass") == {"snail": 5, "perch": 1}
    unclear = COUNTS.rename(columns={"site": "pond"}).assign(observer="x")
    refused("each row's site with web_column", fa.webs_from_metaweb, METAWEB, unclear)


def test_presences_are_no_abundances_and_replaced_values_are_told_of():
    presence = pd.DataFrame({"north": [1, 1], "south": [1, 0]}, index=["algae", "snail"])
    assert fa.webs_from_metaweb(METAWEB, presence)["north"].vs.attributes() == ["name"]
    metaweb = fa.web_from_links(METAWEB)
    metaweb.vs["abundance"] = 100
    webs = warning("place of the metaweb's 'abundance'", fa.webs_from_metaweb, metaweb, presence * 3)
    assert webs["north"].vs["abundance"] == [3, 3]


def test_web_column_may_pick_the_metaweb():
    metawebs = pd.concat([METAWEB.assign(region="east"), METAWEB[:1].assign(region="west")])
    presence = COUNTS[COUNTS["year"] == 1].assign(region="west")
    webs = quietly(fa.webs_from_metaweb, metawebs, presence, web_column="region", web="west")
    assert {name: web.ecount() for name, web in webs.items()} == {"a": 1, "b": 0}
